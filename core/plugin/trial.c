#include "plugin/trial.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double mark = -7.25e77;

panta_finding *panta_trial_check(panta_trial *trial, const char *property, bool holds,
                                 const char *format, ...) {
  panta_conformance *result = trial->result;
  int n = 0;
  while (n < result->count && strcmp(result->findings[n].property, property) != 0)
    n++;
  panta_finding *finding = &result->findings[n];
  if (n == result->count)
    result->findings[result->count++].property = property;
  if (holds || finding->failure[0])
    return finding;

  char example[300];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(example, sizeof example, format, arguments);
  va_end(arguments);
  snprintf(finding->failure, sizeof finding->failure, "%s%s%s", example,
           trial->values[0] ? "; with" : "", trial->values);
  return finding;
}

double panta_trial_uniform(panta_trial *trial, double lower, double upper) {
  return lower + (upper - lower) * erand48(trial->seed);
}

void panta_trial_fill(panta_trial *trial, double *row, double lower, double upper) {
  for (int i = 0; i < PANTA_TRIAL_ROW; i++)
    row[i] = panta_trial_uniform(trial, lower, upper);
}

void panta_trial_mark(double *row) {
  for (int i = 0; i < PANTA_TRIAL_ROW; i++)
    row[i] = mark;
}

bool panta_trial_is_marked(double value) {
  return value == mark;
}

void panta_trial_check_extent(panta_trial *trial, const double *row, int count) {
  int i = count;
  while (i < PANTA_TRIAL_ROW && panta_trial_is_marked(row[i]))
    i++;
  panta_trial_check(trial, "it writes nothing beyond the batch", i == PANTA_TRIAL_ROW,
                    "it wrote entry %d of a batch of %d", i, count);
}

void panta_trial_check_alone(panta_trial *trial, double in_batch, double alone, double scale) {
  const bool same = in_batch == alone || fabs(in_batch - alone) <= 1e-10 * scale ||
                    (isnan(in_batch) && isnan(alone));
  panta_trial_check(trial, "a result does not depend on the rest of its batch", same,
                    "%.9g in a batch, %.9g alone", in_batch, alone);
}
