libpanta_a_SOURCES += \
  core/fem/gmres.c core/fem/inverse.c core/fem/linear.c core/fem/p1.c core/fem/sums.c \
  core/fem/vicinity.c
