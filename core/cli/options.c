#include "cli/options.h"

#include "base/log.h"
#include "base/names.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_THREADS = 1024 };

typedef enum flag { OUT, THREADS, RESTART, QUIET, FLAG_COUNT } flag;

static const char *const flag_names[FLAG_COUNT] = {"--out", "--threads", "--restart", "--quiet"};

static panta_status find_flag(const char *command, unsigned takes, const char *argument,
                              flag *found, panta_error *error) {
  const bool taken[FLAG_COUNT] = {takes & PANTA_TAKES_OUT, true, takes & PANTA_TAKES_RESTART, true};
  char name[64];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
  const char *candidates[FLAG_COUNT];
  int count = 0;
  for (flag n = 0; n < FLAG_COUNT; n++) {
    if (strcmp(name, flag_names[n]) == 0) {
      PANTA_REQUIRE(taken[n], error, PANTA_BAD_INPUT, "'panta %s' does not take %s", command, name);
      *found = n;
      return PANTA_OK;
    }
    if (taken[n])
      candidates[count++] = flag_names[n];
  }
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "unknown option '%s'; did you mean '%s'? A case's parameters are written "
                    "name=value, without dashes",
                    name, panta_nearest_name(name, candidates, count));
}

static panta_status set_flag(flag which, const char *value, panta_options *options,
                             panta_error *error) {
  if (which == RESTART || which == QUIET) {
    PANTA_REQUIRE(!value, error, PANTA_BAD_INPUT, "%s takes no value", flag_names[which]);
    *(which == RESTART ? &options->restart : &options->quiet) = true;
    return PANTA_OK;
  }
  PANTA_REQUIRE(value && *value, error, PANTA_BAD_INPUT, "%s needs %s", flag_names[which],
                which == OUT ? "a folder" : "a number");
  if (which == OUT) {
    options->out = value;
    return PANTA_OK;
  }
  char *end = NULL;
  const long threads = strtol(value, &end, 10);
  PANTA_REQUIRE(!*end && threads >= 1 && threads <= MAX_THREADS, error, PANTA_BAD_INPUT,
                "--threads needs a whole number from 1 to %d, not '%s'", MAX_THREADS, value);
  options->threads = (int)threads;
  return PANTA_OK;
}

static bool is_assignment(const char *argument) {
  const size_t length = strcspn(argument, "=/");
  return argument[length] == '=';
}

static bool names_lua_file(const char *argument) {
  const char *suffix = strrchr(argument, '.');
  return suffix && strcmp(suffix, ".lua") == 0;
}

panta_status panta_options_parse(const char *command, unsigned takes, int argc, char **argv,
                                 panta_options *options, panta_error *error) {
  *options = (panta_options){.assignments = (const char **)argv};
  for (int n = 0; n < argc; n++) {
    char *argument = argv[n];
    if (argument[0] == '-') {
      flag which = QUIET;
      PANTA_TRY(find_flag(command, takes, argument, &which, error));
      const char *equals = strchr(argument, '='), *value = equals ? equals + 1 : NULL;
      if (!value && (which == OUT || which == THREADS) && n + 1 < argc &&
          strncmp(argv[n + 1], "--", 2) != 0)
        value = argv[++n];
      PANTA_TRY(set_flag(which, value, options, error));
    } else if (is_assignment(argument) && (options->case_path || !names_lua_file(argument))) {
      argv[options->assignment_count++] = argument;
    } else {
      PANTA_REQUIRE(!options->case_path, error, PANTA_BAD_INPUT,
                    "unexpected argument '%s' after the case '%s'; a parameter is written "
                    "name=value, without spaces",
                    argument, options->case_path);
      options->case_path = argument;
    }
  }
  PANTA_REQUIRE(options->case_path, error, PANTA_BAD_INPUT,
                "no case given; use: panta %s CASE.lua [name=value ...]", command);

  /* The linear solvers' libraries never start threads of their own: see fem/preconditioner.c. */
  options->threads_given = options->threads > 0 || getenv("OMP_NUM_THREADS");
  if (options->threads > 0)
    omp_set_num_threads(options->threads);
  options->threads = omp_get_max_threads();
  panta_log_set_quiet(options->quiet);
  return PANTA_OK;
}
