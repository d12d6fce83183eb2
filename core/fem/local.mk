libpanta_a_SOURCES += core/fem/linear.c core/fem/p1.c core/fem/sums.c core/fem/vicinity.c
