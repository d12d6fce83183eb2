/* Means in time, and RMS fluctuations, of the frames' fields and of the cuts. All is collective. */
#ifndef PANTA_OUTPUT_SAMPLING_AVERAGES_H
#define PANTA_OUTPUT_SAMPLING_AVERAGES_H

#include "output/checkpoint/checkpoint.h"
#include "output/files/vtu.h"
#include "output/sampling/cut.h"

/* Of one component of a field, or of all of a cut. */
typedef struct panta_average {
  size_t count;
  double *mean, *squares; /* the second is the integral of (value - mean)^2 */
  double *last;           /* the values at the start of the step */
} panta_average;

typedef struct panta_averages {
  const panta_case *setup;
  panta_cut *cuts;
  panta_average *of_field[PANTA_MOST_FIELDS]; /* [component]; NULL if the field has none */
  panta_average *of_cut;
  double span[2]; /* the times that they cover so far */
  bool has_last;
  panta_kept_records kept; /* what a checkpoint needs of them */
} panta_averages;

/* Without output.average_from, this and the next two do nothing. */
panta_status panta_averages_prepare(const panta_case *setup, panta_cut *cuts, panta_pool *pool,
                                    panta_averages *averages, panta_error *error);

/* At the start of a run, or once its checkpoint has been read. */
void panta_averages_begin(panta_averages *averages, const panta_solution *solution,
                          panta_locator *locator);

/* After each step. The solution must be complete where there are cuts. */
void panta_averages_record(panta_averages *averages, const panta_solution *solution,
                           panta_locator *locator);

static inline bool panta_averages_exist(const panta_averages *averages) {
  return averages->span[1] > averages->span[0];
}

#define PANTA_AVERAGES "averages"
panta_name panta_average_cut_name(const panta_cut *cut);

/* Writes the files, if the averages exist. No step may follow. */
panta_status panta_averages_write(panta_averages *averages, const panta_solution *solution,
                                  panta_folder *folder, panta_vtu_writer *writer,
                                  panta_error *error);

#endif
