libpanta_a_SOURCES += core/model/layout.c core/model/point.c
