libpanta_a_SOURCES += core/model/point.c
