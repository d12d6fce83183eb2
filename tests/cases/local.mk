LUA_LOG_COMPILER = $(LUA)
TEST_LUA_PATH = $(abs_srcdir)/tests/cases/?.lua;$(abs_srcdir)/tests/validation/?.lua
AM_LUA_LOG_FLAGS = -e 'package.path = "$(TEST_LUA_PATH);" .. package.path'
LUA_LOG_DRIVER = $(TAP_DRIVER)

TESTS += tests/cases/test_shipped.lua

# One line a test file.
TESTS += tests/cases/test_mesh.lua
TESTS += tests/cases/test_command.lua
TESTS += tests/cases/test_plugin_kit.lua
TESTS += tests/cases/test_bad_cases.lua tests/cases/test_check.lua tests/cases/test_examples.lua
TESTS += tests/cases/test_results.lua tests/cases/test_restart.lua tests/cases/test_report.lua
TESTS += tests/cases/test_old_checkpoints.lua
TESTS += tests/cases/test_division.lua
TESTS += tests/cases/test_ranks_results.lua
TESTS += tests/cases/test_stability.lua tests/cases/test_boundaries.lua
TESTS += tests/cases/test_materials.lua tests/cases/test_mesh_motion.lua
TESTS += tests/cases/test_background.lua
