libpanta_a_SOURCES += \
  core/stages/boundary/characteristics.c \
  core/stages/boundary/mouths.c \
  core/stages/boundary/opening_flux.c \
  core/stages/boundary/opening_pressure.c \
  core/stages/boundary/openings.c \
  core/stages/boundary/sites.c \
  core/stages/control/drives.c \
  core/stages/control/sound.c
dist_cases_DATA += scripts/cases/airfoil.lua scripts/cases/nozzle.lua
dist_cases_geometry_DATA += scripts/cases/geometry/airfoil.geo scripts/cases/geometry/nozzle.geo
VALIDATION_TOPICS += tests/validation/openings.lua tests/validation/step.lua
EXTRA_DIST += tests/validation/scene.lua
