/* How a run ended: what the summary and the report tell. */
#ifndef PANTA_OUTPUT_OUTCOME_H
#define PANTA_OUTPUT_OUTCOME_H

#include "base/ranks.h"
#include "output/sampling/cut.h"
#include "output/sampling/monitors.h"
#include "output/sampling/norms.h"
#include "output/sampling/surface.h"

/* Of this process, and so not of the part before a restart. */
typedef struct panta_cost {
  double started; /* by panta_clock() */
  double step_seconds, loop_seconds;
  int64_t steps;
  int threads;
  double loop_memory;    /* the most bytes that were seen resident in the time loop */
  panta_traffic traffic; /* of the solver's steps */
} panta_cost;

typedef struct panta_outcome {
  const panta_case *setup;
  panta_status status;
  panta_error cause; /* unless the status is PANTA_OK */
  panta_cost cost;
  panta_progress progress;
  panta_totals initial, final;
  panta_body_totals initial_body, final_body;
  panta_range range;
  bool has_norms;
  panta_norms norms;
  int cut_count;
  const panta_cut *cuts;
  int surface_count;
  const panta_surface *surfaces;
  const panta_monitors *monitors;
  int frame_count;
  const double *frame_times; /* NaN for one whose file is gone */
  double average_from;       /* when the averages began; NaN if there are none */
} panta_outcome;

static inline const char *panta_outcome_status(const panta_outcome *outcome) {
  return outcome->status == PANTA_OK        ? "finished"
         : outcome->status == PANTA_STOPPED ? "stopped"
                                            : "failed";
}

/* NaN if no step was taken. */
static inline double panta_outcome_element_step_seconds(const panta_outcome *outcome) {
  const double element_steps =
      (double)outcome->cost.steps * (double)outcome->setup->mesh.whole.elements;
  return element_steps > 0 ? outcome->cost.step_seconds / element_steps : NAN;
}

#endif
