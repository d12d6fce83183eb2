/* Runs the registered tests and reports them as TAP. */
#include "unit.h"

#include "base/memory.h"
#include "paths.h"

#include <CUnit/TestRun.h>
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TESTS = 4096, OPEN_FOLDERS = 16 };

typedef struct test {
  const char *file, *name;
  void (*run)(void);
} test;

static test tests[MOST_TESTS];
static int test_count;

static struct running_test {
  panta_pool pool;
  char *scratch;
  const char *skipped;
  unsigned short seed[3];
} current;

/* For LeakSanitizer: HDF5 1.10 leaks its own records when it refuses a damaged file. */
const char *__lsan_default_suppressions(void) {
  return "leak:libhdf5";
}

void unit_register(const char *file, const char *name, void (*run)(void)) {
  if (test_count == MOST_TESTS)
    abort();
  tests[test_count++] = (test){basename(file), name, run};
}

void unit_mark_skipped(const char *reason) {
  current.skipped = reason;
}

static void record(bool passed, const char *message, const char *file, int line) {
  CU_assertImplementation(passed, (unsigned)line, message, file, "", CU_FALSE);
}

void unit_abort(const char *message, const char *file, int line) {
  CU_assertImplementation(CU_FALSE, (unsigned)line, message, file, "", CU_TRUE);
  abort();
}

void unit_check_near(double actual, double expected, double tolerance, const char *expression,
                     const char *file, int line) {
  const bool passed = fabs(actual - expected) <= tolerance;
  record(passed,
         passed ? ""
                : panta_pool_format(&current.pool, "%s is %.17g, not within %g of %.17g",
                                    expression, actual, tolerance, expected),
         file, line);
}

void unit_check_contains(const char *text, const char *part, const char *file, int line) {
  record(text && strstr(text, part),
         panta_pool_format(&current.pool, "'%s' lacks '%s'", text ? text : "", part), file, line);
}

const char *unit_source_path(const char *relative) {
  return panta_pool_format(&current.pool, "%s/%s", PANTA_SOURCE_TREE, relative);
}

const char *unit_scratch_path(const char *relative) {
  if (!current.scratch) {
    const char *parent = getenv("TMPDIR");
    current.scratch = panta_pool_format(&current.pool, "%s/panta-XXXXXX", parent ? parent : "/tmp");
    UNIT_REQUIRE(mkdtemp(current.scratch));
  }
  return panta_pool_format(&current.pool, "%s/%s", current.scratch, relative);
}

const char *unit_write_file(const char *relative, const void *bytes, size_t size) {
  const char *path = unit_scratch_path(relative);
  FILE *file = fopen(path, "wb");
  UNIT_REQUIRE(file);
  const size_t written = fwrite(bytes, 1, size, file);
  UNIT_REQUIRE(fclose(file) == 0 && written == size);
  return path;
}

double unit_random(double lower, double upper) {
  return lower + (upper - lower) * erand48(current.seed);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

static bool run_test(CU_pSuite suite, const test *entry, int number) {
  current = (struct running_test){.seed = {1, 2, 3}};
  const char *title = panta_pool_format(&current.pool, "%s: %s", entry->file, entry->name);
  const bool passed = CU_run_test(suite, CU_add_test(suite, title, entry->run)) == CUE_SUCCESS &&
                      CU_get_number_of_failures() == 0;
  printf("%s %d - %s", passed ? "ok" : "not ok", number, title);
  if (passed && current.skipped)
    printf(" # SKIP %s", current.skipped);
  putchar('\n');
  int shown = 0;
  for (CU_pFailureRecord at = CU_get_failure_list(); at && shown++ < 10; at = at->pNext)
    printf("# %s:%u: %s\n", at->strFileName, at->uiLineNumber, at->strCondition);
  if (current.scratch)
    nftw(current.scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
  panta_pool_free(&current.pool);
  return passed;
}

int main(int argc, char **argv) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (CU_initialize_registry() != CUE_SUCCESS)
    return EXIT_FAILURE;
  CU_pSuite suite = CU_add_suite("panta", NULL, NULL);
  const char *word = argc > 1 ? argv[1] : "";
  int ran = 0, failed = 0;
  for (int n = 0; n < test_count; n++)
    if (strstr(tests[n].file, word) || strstr(tests[n].name, word))
      failed += !run_test(suite, &tests[n], ++ran);
  printf("1..%d\n", ran);
  CU_cleanup_registry();
  return failed || !ran ? EXIT_FAILURE : EXIT_SUCCESS;
}
