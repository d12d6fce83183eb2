/* The tables that gain a row at every step: history, probes, tracers, forces and fluxes. */
#ifndef PANTA_OUTPUT_SAMPLING_MONITORS_H
#define PANTA_OUTPUT_SAMPLING_MONITORS_H

#include "case/case.h"
#include "output/files/series.h"
#include "output/sampling/sample.h"

enum {
  PANTA_HISTORY,
  PANTA_RESIDUAL,
  PANTA_PROBES,
  PANTA_TRACERS,
  PANTA_FORCES,
  PANTA_FLUXES,
  PANTA_MONITORS
};

/* The columns of history.csv. */
enum {
  PANTA_HISTORY_T,
  PANTA_HISTORY_DT,
  PANTA_HISTORY_STEP,
  PANTA_HISTORY_VOLUME,
  PANTA_HISTORY_MASS,
  PANTA_HISTORY_MOMENTUM,
  PANTA_HISTORY_ENERGY = PANTA_HISTORY_MOMENTUM + 3,
  PANTA_HISTORY_MECHANICAL_ENERGY,
  PANTA_HISTORY_ITERATIONS,
  PANTA_HISTORY_REJECTED_STEPS,
  PANTA_HISTORY_CURL_A,
  PANTA_HISTORY_CURL_J,
  PANTA_HISTORY_COLUMNS
};

/* Those of residual.csv, after the time. */
enum { PANTA_RESIDUAL_STEP = 1, PANTA_RESIDUAL_VALUE, PANTA_RESIDUAL_COLUMNS };

/* After the time, each owner has `width` columns: a probe, a tracer, a force, a moment or a flux.
 */
typedef struct panta_monitor {
  panta_series series;
  int count, width;
  const char **owners;
  const char *const **quantities; /* [owner][column] */
  panta_location *locations;
  panta_index *first_elements; /* where this rank found them before the mesh moved */
} panta_monitor;

typedef struct panta_monitors {
  const panta_case *setup;
  panta_quantities sampled; /* by the probes */
  panta_monitor of[PANTA_MONITORS];
  int *probe_order;           /* by element, which spares the cache */
  double (*tracer_shifts)[3]; /* from a tracer's place in its element to the place given */
} panta_monitors;

/* Collective. Finds the probes and tracers in the mesh, which must not have moved yet. */
panta_status panta_monitors_prepare(const panta_case *setup, panta_locator *locator,
                                    panta_pool *pool, panta_monitors *monitors, panta_error *error);

/* Whether a file of that name is one of the tables, in any case. */
bool panta_is_monitor_file(const char *name);

/* Collective. Before the first step, only probes and tracers get a row. */
panta_status panta_monitors_record(panta_monitors *monitors, const panta_solution *solution,
                                   const panta_totals *totals, panta_locator *locator,
                                   panta_error *error);

#endif
