/* The solver's present state, as output reads it. */
#ifndef PANTA_OUTPUT_SAMPLING_SOLUTION_H
#define PANTA_OUTPUT_SAMPLING_SOLUTION_H

#include "stages/solver.h"

/* Valid until the next step. */
typedef struct panta_solution {
  const panta_solver *solver;
  const panta_problem *problem;
  const panta_mesh *mesh;
  const double *rho, *momentum[3]; /* [cell]; momentum[2] is NULL in 2D */
  const double *p;                 /* [vertex] */
} panta_solution;

panta_solution panta_solution_of(panta_solver *solver, const panta_problem *problem,
                                 const panta_mesh *mesh);

/* Collective. Brings the far ghosts' cells up to date, which samples need and steps do not leave.
 */
void panta_solution_complete(panta_solver *solver, const panta_mesh *mesh);

enum { PANTA_MOST_TEMPERATURES = 256 };

/* Of that many states at most, with p relative to p_ref. Thread-safe. */
void panta_solution_temperatures(const panta_solution *solution, int count, const double *rho,
                                 const double *p, double *T);

/* Fills the first `width` components of a cell's state, but for its pressure: that lives on the
 * vertices. Density and velocity alone cost a small part of a whole state. */
static inline void panta_solution_cell(const panta_solution *solution, panta_index cell, int width,
                                       double state[PANTA_STATE_WIDTH]) {
  if (width > PANTA_A) {
    panta_solver_cell_state(solution->solver, cell, state);
    return;
  }
  state[PANTA_RHO] = solution->rho[cell];
  state[PANTA_P] = 0;
  for (int k = 0; k < 3; k++)
    state[PANTA_VELOCITY + k] =
        solution->momentum[k] ? solution->momentum[k][cell] / state[PANTA_RHO] : 0;
}

#endif
