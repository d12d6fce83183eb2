/* Everything that a run writes, and when. All is collective but for freeing and the next target. */
#ifndef PANTA_OUTPUT_RESULTS_H
#define PANTA_OUTPUT_RESULTS_H

#include "output/checkpoint/checkpoint.h"
#include "output/files/frames.h"
#include "output/outcome.h"
#include "output/sampling/averages.h"
#include "output/schedule.h"

typedef struct panta_results {
  const panta_case *setup;
  panta_solver *solver;
  panta_solution solution;
  panta_folder folder;
  panta_locator locator;
  panta_monitors monitors;
  panta_vtu_writer frame_writer;
  panta_cut *cuts;
  panta_surface *surfaces;
  panta_averages averages;
  panta_memo memo;
  panta_body_totals initial_body;
  int64_t newest_checkpoint; /* its number; -1 before the first */
  panta_pool pool;
} panta_results;

/* Checks the lines, their references, the probes, the tracers and the exact solution. */
panta_status panta_results_check(const panta_case *setup, panta_error *error);

/* Makes those checks, and writes nothing yet. Free the results after a failure too. */
panta_status panta_results_prepare(const panta_case *setup, panta_results *results,
                                   panta_error *error);
void panta_results_free(panta_results *results);

/* Takes the folder, and either writes the initial state or resumes from a checkpoint. */
panta_status panta_results_open(panta_results *results, panta_solver *solver, const char *folder,
                                bool restart, panta_error *error);

panta_target panta_results_next_target(const panta_results *results);
/* Call it after each step toward `target`. */
panta_status panta_results_record(panta_results *results, panta_target target, panta_error *error);

/* Takes an outcome with its status, cause and cost; completes it, and writes the last files. The
 * first failure stays in the outcome. */
void panta_results_finish(panta_results *results, panta_outcome *outcome);

#endif
