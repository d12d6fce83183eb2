/* Sampling of the initial state. */
#ifndef PANTA_STAGES_SETUP_INITIAL_H
#define PANTA_STAGES_SETUP_INITIAL_H

#include "stages/stages.h"

enum { PANTA_SAMPLE_CHUNK = 256 };

typedef struct panta_samples {
  int count;
  double position[3][PANTA_SAMPLE_CHUNK];
  double state[PANTA_MAX_FIELD_WIDTH][PANTA_SAMPLE_CHUNK]; /* with the scalars; T is not set */
} panta_samples;

static inline void panta_samples_add(panta_samples *samples, const double x[3]) {
  for (int k = 0; k < 3; k++)
    samples->position[k][samples->count] = x[k];
  samples->count++;
}

/* Fills the states at the positions. */
panta_status panta_samples_take(const panta_solver *solver, panta_samples *samples,
                                panta_error *error);

/* One sample as a cell's conserved variables, without Em. */
void panta_sample_conserved(const panta_step *step, const panta_samples *samples, int i, double *q);

/* The components of the initial state that vary, each on its own. */
typedef struct panta_variation {
  double range[PANTA_MAX_FIELD_WIDTH];     /* over the domain */
  double *at_point[PANTA_MAX_FIELD_WIDTH]; /* NULL for a uniform one */
} panta_variation;

/* Replaces point values by averages where a component of the initial state jumps, which puts the
 * jump in its true place and not at the nearest node. */
panta_status panta_average_across_jumps(panta_solver *solver, const panta_variation *variation,
                                        panta_pool *work, panta_error *error);

#endif
