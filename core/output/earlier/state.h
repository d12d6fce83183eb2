/* An earlier run's last state, on its own mesh. Each rank holds all of it. */
#ifndef PANTA_OUTPUT_EARLIER_STATE_H
#define PANTA_OUTPUT_EARLIER_STATE_H

#include "case/case.h"
#include "output/checkpoint/stored_mesh.h"

/* What it lacks is NULL. */
typedef struct panta_earlier_state {
  panta_stored_mesh stored;
  double time;
  const char *checkpoint; /* its name */
  /* The components of a state, with the case's scalars. The pressure is not among them. */
  double *cell[PANTA_MAX_FIELD_WIDTH];
  double *p; /* at the vertices, relative to the case's p_ref */
  /* Of the implicit scheme for solids: the density before any motion, the displacement and the
   * acceleration at the cells, ln(volume ratio) at the vertices, and A0 at the elements. */
  double *first_rho, *displacement[3], *acceleration[3], *expansion, *distortion[9];
  panta_pool pool;
} panta_earlier_state;

/* Collective. Reads the newest whole checkpoint. Free the state after a failure too. */
panta_status panta_earlier_state_read(const panta_case *setup, panta_earlier_state *state,
                                      panta_error *error);
void panta_earlier_state_free(panta_earlier_state *state);

#endif
