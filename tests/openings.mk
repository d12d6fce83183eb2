libpanta_a_SOURCES += \
  core/stages/boundary/characteristics.c \
  core/stages/boundary/mouths.c \
  core/stages/boundary/opening_flux.c \
  core/stages/boundary/opening_pressure.c \
  core/stages/boundary/openings.c \
  core/stages/boundary/sites.c \
  core/stages/control/drives.c \
  core/stages/control/sound.c
