/* Checkpoints. docs/results.md gives the format, which every later release must still read.
 * Both functions are collective. */
#ifndef PANTA_OUTPUT_CHECKPOINT_CHECKPOINT_H
#define PANTA_OUTPUT_CHECKPOINT_CHECKPOINT_H

#include "case/case.h"
#include "health/health.h"
#include "output/files/folder.h"
#include "stages/solver.h"

/* Numbered by step. */
extern const panta_family panta_checkpoint_files;

/* Arrays that a restart takes back only if they are of the same subject. */
typedef struct panta_kept_records {
  const char *subject;
  int count;
  panta_record *records;
  bool is_restored;
} panta_kept_records;

/* What a run must remember besides the solver's state. */
typedef struct panta_memo {
  uint64_t mesh_fingerprint; /* before any motion */
  double reached;            /* the last target met */
  panta_totals initial;
  panta_findings findings;
  int frame_count;
  double *frame_times;       /* from malloc */
  double *first_position[3]; /* of the points, before any motion */
  panta_kept_records *averages;
  /* Whether a restart has found them moved. */
  bool has_other_probes, has_other_tracers, has_other_pivots;
} panta_memo;

panta_status panta_checkpoint_write(panta_folder *folder, const panta_case *setup,
                                    panta_solver *solver, const panta_memo *memo,
                                    panta_error *error);

/* Resumes from the folder's newest whole checkpoint, which must be of the memo's mesh, and gives
 * its number; that is -1 if the folder has none at all. */
panta_status panta_checkpoint_restore(const panta_folder *folder, const panta_case *setup,
                                      panta_solver *solver, panta_memo *memo, int64_t *number,
                                      panta_error *error);

#endif
