LUA_LOG_COMPILER = $(LUA)
TEST_LUA_PATH = $(abs_srcdir)/tests/cases/?.lua;$(abs_srcdir)/tests/validation/?.lua
AM_LUA_LOG_FLAGS = -e 'package.path = "$(TEST_LUA_PATH);" .. package.path'
LUA_LOG_DRIVER = $(TAP_DRIVER)

TESTS += \
  tests/cases/test_background.lua tests/cases/test_bad_cases.lua tests/cases/test_boundaries.lua \
  tests/cases/test_check.lua tests/cases/test_command.lua tests/cases/test_division.lua \
  tests/cases/test_examples.lua tests/cases/test_features.lua tests/cases/test_harness.lua \
  tests/cases/test_health.lua tests/cases/test_initial_state.lua tests/cases/test_locality.lua \
  tests/cases/test_materials.lua tests/cases/test_mesh.lua tests/cases/test_mesh_motion.lua \
  tests/cases/test_old_checkpoints.lua tests/cases/test_plugin_kit.lua \
  tests/cases/test_ranks_results.lua tests/cases/test_release.lua tests/cases/test_report.lua \
  tests/cases/test_restart.lua tests/cases/test_results.lua tests/cases/test_same_case.lua \
  tests/cases/test_scalars.lua tests/cases/test_shipped.lua tests/cases/test_solids.lua \
  tests/cases/test_sources.lua tests/cases/test_stability.lua
TESTS += \
  tests/cases/test_averages.lua tests/cases/test_boundary_results.lua \
  tests/cases/test_careless_input.lua tests/cases/test_earlier_run.lua \
  tests/cases/test_inner_walls.lua
TESTS += tests/cases/test_diffusion.lua
TESTS += tests/cases/test_steady.lua
TESTS += tests/cases/test_temperature.lua
TESTS += tests/cases/test_launchers.lua
