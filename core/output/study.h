/* The errors of a series of runs, and their orders of convergence. */
#ifndef PANTA_OUTPUT_STUDY_H
#define PANTA_OUTPUT_STUDY_H

#include "output/outcome.h"

enum { PANTA_MOST_RUNS = 32, PANTA_MOST_MEASURES = 256 };

/* One error, such as rho.l2 or centre.rho.mean. A group shares a table and a plot. */
typedef struct panta_measure {
  panta_name group, name, quantity;
  double error[PANTA_MOST_RUNS];
} panta_measure;

typedef struct panta_study {
  const char *parameter;
  panta_name case_name;
  int runs;
  double value[PANTA_MOST_RUNS]; /* of the parameter */
  double elements[PANTA_MOST_RUNS];
  double h[PANTA_MOST_RUNS]; /* (volume / elements)^(1/dim) */
  int measure_count;
  panta_measure measures[PANTA_MOST_MEASURES];
} panta_study;

/* Adds the run whose value is next. */
void panta_study_add(panta_study *study, const panta_outcome *outcome);

/* Removes the files of an earlier study, and checks that new ones can be written. */
panta_status panta_study_begin(panta_folder *folder, panta_error *error);
void panta_study_print(const panta_study *study, FILE *stream);
panta_status panta_study_write(const panta_study *study, panta_folder *folder, panta_error *error);

#endif
