check_PROGRAMS += unit-tests
TESTS += unit-tests
unit_tests_LDADD = libpanta.a $(LIBRARY_LIBS) $(CUNIT_LIBS)
unit_tests_LDFLAGS = -Wl,--as-needed
unit_tests_SOURCES = tests/unit/unit.c
$(unit_tests_OBJECTS): | paths.h test-tools
.PHONY: test-tools
test-tools:
	@test -z '$(strip $(MISSING_TEST_TOOLS))' || { echo 'The tests need CUnit and Lua 5.4; install' \
	  '$(strip $(MISSING_TEST_TOOLS)), and run configure again.' >&2; exit 1; }

unit_tests_SOURCES += tests/unit/test_base.c
unit_tests_SOURCES += tests/unit/test_output.c tests/unit/test_stored_order.c
unit_tests_SOURCES += tests/unit/mesh_checks.c tests/unit/test_mesh.c tests/unit/test_mesh_files.c
unit_tests_SOURCES += tests/unit/test_csv.c tests/unit/test_locate.c
unit_tests_SOURCES += tests/unit/test_plugins.c
unit_tests_SOURCES += tests/unit/test_case.c tests/unit/test_case_reference.c
unit_tests_SOURCES += tests/unit/test_p1.c tests/unit/test_preconditioner.c
unit_tests_SOURCES += tests/unit/test_parts.c
unit_tests_SOURCES += tests/unit/test_model.c
