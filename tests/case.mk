libpanta_a_SOURCES += core/stages/boundary/scalars.c
TESTS += tests/cases/test_scalars.lua tests/cases/test_sources.lua
VALIDATION_TOPICS += tests/validation/scalars.lua tests/validation/manufactured.lua
dist_cases_DATA += scripts/cases/dye.lua scripts/cases/manufactured.lua
dist_cases_lib_DATA += scripts/cases/lib/torus.lua
dist_cases_geometry_DATA += scripts/cases/geometry/cube.geo
