/* panta converge: one run for each value of a parameter, and the orders of their errors. */
#include "base/log.h"
#include "cli/commands.h"
#include "cli/run.h"
#include "output/results.h"
#include "output/study.h"
#include "output/together.h"

#include <stdlib.h>
#include <string.h>

typedef struct series {
  panta_options options;
  panta_registry *registry;
  int varied, count;                        /* which assignment, and how many values it has */
  const char *assignments[PANTA_MOST_RUNS]; /* such as "n=8" */
  panta_study *study;
  panta_path path;
  panta_folder folder;
  panta_pool pool;
} series;

static panta_status find_list(series *self, panta_error *error) {
  const char **given = self->options.assignments;
  self->varied = -1;
  for (int n = 0; n < self->options.assignment_count; n++)
    if (strchr(strchr(given[n], '='), ',')) {
      PANTA_REQUIRE(self->varied < 0, error, PANTA_BAD_INPUT,
                    "both %s and %s are lists; only one parameter can vary", given[self->varied],
                    given[n]);
      self->varied = n;
    }
  PANTA_REQUIRE(self->varied >= 0, error, PANTA_BAD_INPUT,
                "give one parameter two or more values, as in: panta converge %s n=8,16,32",
                self->options.case_path);
  return PANTA_OK;
}

static panta_status split_list(series *self, panta_error *error) {
  const char *list = self->options.assignments[self->varied], *mark = strchr(list, '=');
  panta_study *study = self->study;
  study->parameter = panta_pool_format(&self->pool, "%.*s", (int)(mark - list), list);
  for (; *mark; self->count++) {
    const char *text = mark + 1;
    char *end = NULL;
    const double value = strtod(text, &end);
    mark = text + strcspn(text, ",");
    PANTA_REQUIRE(end == mark && end > text && isfinite(value), error, PANTA_BAD_INPUT,
                  "%s: '%.*s' is not a number", list, (int)(mark - text), text);
    PANTA_REQUIRE(self->count < PANTA_MOST_RUNS, error, PANTA_BAD_INPUT,
                  "%s: give at most %d values", list, PANTA_MOST_RUNS);
    for (int n = 0; n < self->count; n++)
      PANTA_REQUIRE(study->value[n] != value, error, PANTA_BAD_INPUT, "%s: %g comes twice", list,
                    value);
    study->value[self->count] = value;
    self->assignments[self->count] = panta_pool_format(
        &self->pool, "%.*s=%.*s", (int)strcspn(list, "="), list, (int)(mark - text), text);
  }
  return panta_ranks_check_pool(&self->pool, "the list of values", error);
}

static bool has_errors(const panta_case *setup) {
  for (int n = 0; n < setup->output.line_count; n++)
    if (setup->output.lines[n].reference)
      return true;
  return setup->exact.width != 0;
}

static panta_status check_case(series *self, panta_error *error) {
  const panta_options *options = &self->options;
  panta_case *setup = NULL;
  PANTA_TRY(panta_case_load(options->case_path, options->assignment_count, options->assignments,
                            self->registry, &setup, error));
  self->path = panta_run_folder(options, setup);
  const panta_status status =
      has_errors(setup)
          ? panta_results_check(setup, error)
          : PANTA_FAIL(error, PANTA_BAD_INPUT,
                       "%s has no errors to measure; give it `exact`, or a line with a `reference`",
                       options->case_path);
  panta_case_free(setup);
  return status;
}

static void add_to_study(const panta_outcome *outcome, void *study) {
  panta_study_add(study, outcome);
}

static panta_status run_case(series *self, panta_error *error) {
  panta_options options = self->options;
  options.out =
      panta_pool_format(&self->pool, "%s/%s", self->path.text, options.assignments[self->varied]);
  PANTA_TRY(panta_ranks_check_pool(&self->pool, "a folder's name", error));
  return panta_run(&options, self->registry, add_to_study, self->study, error);
}

static panta_status for_each_value(series *self, panta_status (*act)(series *, panta_error *),
                                   panta_error *error) {
  for (int n = 0; n < self->count; n++) {
    self->options.assignments[self->varied] = self->assignments[n];
    const panta_status status = act(self, error);
    if (status != PANTA_OK) {
      panta_error_prefix(error, "with %s: ", self->assignments[n]);
      return status;
    }
  }
  return PANTA_OK;
}

static panta_status converge(series *self, panta_error *error) {
  self->study = PANTA_ARRAY(&self->pool, panta_study, 1);
  PANTA_TRY(panta_ranks_check_pool(&self->pool, "the table", error));
  PANTA_TRY(find_list(self, error));
  PANTA_TRY(split_list(self, error));
  PANTA_TRY(panta_ranks_agree(panta_registry_open(&self->registry, error), error));
  PANTA_TRY(for_each_value(self, check_case, error));
  PANTA_TRY(panta_folder_open(self->path.text, &self->folder, error));
  PANTA_TRY(PANTA_ON_ROOT(panta_study_begin(&self->folder, error), error));
  const panta_status status = for_each_value(self, run_case, error);
  /* The runs that finished are worth their table even if a later one did not. */
  if (panta_is_root())
    panta_study_print(self->study, stdout);
  PANTA_TRY(status);
  PANTA_TRY(PANTA_ON_ROOT(panta_study_write(self->study, &self->folder, error), error));
  panta_notice("the table and its plot are in %s: converge.csv, converge.html", self->path.text);
  return PANTA_OK;
}

panta_status panta_command_converge(int argc, char **argv, panta_error *error) {
  series self = {0};
  PANTA_TRY(panta_options_parse("converge", PANTA_TAKES_OUT | PANTA_TAKES_RESTART, argc, argv,
                                &self.options, error));
  const panta_status status = converge(&self, error);
  panta_folder_close(&self.folder);
  if (self.registry)
    panta_registry_close(self.registry);
  panta_pool_free(&self.pool);
  return status;
}
