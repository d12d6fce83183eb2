# Sources and tests.
libpanta_a_SOURCES += core/case/agreement.c core/case/traversal.c
libpanta_a_SOURCES += core/health/density.c core/health/entered.c core/health/health.c \
  core/health/tangling.c
TESTS += tests/cases/test_same_case.lua tests/cases/test_harness.lua tests/cases/test_health.lua
TESTS += tests/cases/test_release.lua tests/cases/test_features.lua
TESTS += tests/cases/test_initial_state.lua
VALIDATION_TOPICS += tests/validation/gasdynamics.lua tests/validation/strong_shocks.lua
VALIDATION_TOPICS += tests/validation/sweep.lua
