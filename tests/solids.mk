# Sources and tests.
libpanta_a_SOURCES += core/fem/gmres.c core/fem/inverse.c core/model/elastic.c \
  core/case/moduli.c \
  core/stages/solid/accept.c \
  core/stages/solid/accuracy.c \
  core/stages/solid/choice.c \
  core/stages/solid/energy.c \
  core/stages/solid/jumps.c \
  core/stages/solid/loads.c \
  core/stages/solid/matrix.c \
  core/stages/solid/newton.c \
  core/stages/solid/observe.c \
  core/stages/solid/pressure.c \
  core/stages/solid/publish.c \
  core/stages/solid/residual.c \
  core/stages/solid/setup.c \
  core/stages/solid/spin.c \
  core/stages/solid/steady.c \
  core/stages/solid/step.c \
  core/stages/solid/two_level.c \
  core/stages/solid/walls.c
TESTS += tests/cases/test_solids.lua
VALIDATION_TOPICS += tests/validation/solids.lua
dist_cases_DATA += scripts/cases/bar.lua scripts/cases/beryllium.lua scripts/cases/column.lua \
  scripts/cases/pipe.lua
dist_cases_geometry_DATA += scripts/cases/geometry/pipe.geo
