libpanta_a_SOURCES +=
libpanta_a_SOURCES += core/fem/linear.c core/fem/p1.c
