/* Source terms, by the trapezoid rule: their rates at the step's start, which also drive Hancock's
 * predictor, and those of the predicted state at its end. */
#ifndef PANTA_STAGES_SOURCES_SOURCES_H
#define PANTA_STAGES_SOURCES_SOURCES_H

#include "stages/stages.h"

enum { PANTA_SOURCE_CHUNK = 64 };
typedef double panta_source_row[PANTA_SOURCE_CHUNK];

struct panta_sources {
  /* The cells' nodes, and [source][parameter][component][cell], at one time. A constant parameter
   * has one chunk. */
  double time, *position[3], ****field;
  double *start_rate[PANTA_MAX_VARIABLES]; /* of the conserved variables */
  double step_rate;                        /* 1 / the step that they allow */
};

/* Cells on their way to the plugins. */
typedef struct panta_source_cells {
  panta_index first;
  int count;
  panta_source_row state[PANTA_STATE_WIDTH], scalars[PANTA_MAX_SCALARS];
} panta_source_cells;

/* What all sources together do to those cells. */
typedef struct panta_source_rates {
  panta_source_row primitive[PANTA_MAX_VARIABLES], conserved[PANTA_MAX_VARIABLES];
  panta_source_row scalars[PANTA_MAX_SCALARS];
  double step_rate;
  bool is_physical;  /* the state was; otherwise there are no rates */
  int failed_source; /* the first whose result is not finite, or -1 */
} panta_source_rates;

/* rates.c */
/* Evaluates the parameters on the present mesh, unless they are those of that time already. */
panta_status panta_sources_evaluate_fields(panta_solver *solver, double time, panta_error *error);
/* Fills in the cells' temperature, and asks the plugins. Thread-safe. */
void panta_sources_find_rates(const panta_solver *solver, panta_source_cells *cells,
                              panta_source_rates *rates);

/* sources.c. A failure to allocate shows in the pool. */
void panta_declare_sources(panta_solver *solver);
/* Collective. The rates of `now`, into step.forcing. A state that is not physical is no failure. */
panta_status panta_sources_start(panta_solver *solver, double time, panta_error *error);
/* Collective. Adds the sources to `star`, and to the next scalars. */
panta_status panta_sources_apply(panta_solver *solver, panta_error *error);
/* The step that the present rates allow; INFINITY without sources. */
double panta_sources_longest_step(const panta_solver *solver);

#endif
