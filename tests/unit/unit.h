/* Unit tests on CUnit. A file defines tests with UNIT_TEST and is listed in local.mk.
 * `build/unit-tests WORD` runs only the tests whose file or name contains WORD. */
#ifndef PANTA_TESTS_UNIT_H
#define PANTA_TESTS_UNIT_H

#include "base/error.h"

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stddef.h>

#define UNIT_TEST(name)                                                                            \
  static void name(void);                                                                          \
  __attribute__((constructor)) static void register_##name(void) {                                 \
    unit_register(__FILE__, #name, name);                                                          \
  }                                                                                                \
  static void name(void)

#define UNIT_SKIP(reason)                                                                          \
  do {                                                                                             \
    unit_mark_skipped(reason);                                                                     \
    return;                                                                                        \
  } while (0)

/* Ends the test on failure; unlike CU_ASSERT_FATAL, the static analyser knows that. */
#define UNIT_REQUIRE(condition)                                                                    \
  ((condition) ? (void)CU_assertImplementation(CU_TRUE, __LINE__, "", __FILE__, "", CU_FALSE)      \
               : unit_abort(#condition, __FILE__, __LINE__))

/* Ends the test with the error's message unless the call returns PANTA_OK. */
#define UNIT_OK(call, error)                                                                       \
  ((call) == PANTA_OK ? (void)0 : unit_abort((error)->message, __FILE__, __LINE__))

/* These two show the values when they fail. NaN is near nothing. */
#define UNIT_NEAR(actual, expected, tolerance)                                                     \
  unit_check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define UNIT_CONTAINS(text, part) unit_check_contains(text, part, __FILE__, __LINE__)

/* Paths that last until the test ends: in the source tree, and in the test's own empty folder. */
const char *unit_source_path(const char *relative);
const char *unit_scratch_path(const char *relative);
/* Writes a scratch file and returns its path. */
const char *unit_write_file(const char *relative, const void *bytes, size_t size);

/* Uniform in [lower, upper); every test gets the same sequence. */
double unit_random(double lower, double upper);

void unit_register(const char *file, const char *name, void (*run)(void));
void unit_mark_skipped(const char *reason);
_Noreturn void unit_abort(const char *message, const char *file, int line);
void unit_check_near(double actual, double expected, double tolerance, const char *expression,
                     const char *file, int line);
void unit_check_contains(const char *text, const char *part, const char *file, int line);

#endif
