/* Gravity: the cells' weight, and the potential whose energy the scheme conserves. */
#ifndef PANTA_STAGES_GRAVITY_GRAVITY_H
#define PANTA_STAGES_GRAVITY_GRAVITY_H

#include "stages/stages.h"

/* gravity.c. A failure to allocate shows in the pool. */
void panta_declare_gravity(panta_solver *solver);
/* Fills step.potential from the positions. */
void panta_gravity_measure_potential(panta_solver *solver);
/* Collective. Fills `stratification` and `weight` from `now`. */
void panta_gravity_weigh(panta_solver *solver);
/* After the fluxes, and before the redistribution: adds to Em*. */
void panta_gravity_lift_with_mesh(panta_solver *solver);
/* Collective. */
double panta_gravity_potential_energy(const panta_solver *solver);

/* background.c. Collective. Checks the problem's background, and fills solver->background. Leaves
 * `now` undefined. */
panta_status panta_background_create(panta_solver *solver, panta_error *error);

/* Collective. From `now`. */
void panta_background_measure_departure(const panta_solver *solver);

/* balance.c. Collective. Refuses a background that is not hydrostatic. */
panta_status panta_background_check_balance(const panta_solver *solver, panta_error *error);

#endif
