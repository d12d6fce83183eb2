LUA_LOG_COMPILER = $(LUA)
AM_LUA_LOG_FLAGS = -e 'package.path = "$(abs_srcdir)/tests/cases/?.lua;" .. package.path'
LUA_LOG_DRIVER = $(TAP_DRIVER)

# One line a test file.
TESTS +=
TESTS += tests/cases/test_mesh.lua
TESTS += tests/cases/test_command.lua
TESTS += tests/cases/test_plugin_kit.lua
