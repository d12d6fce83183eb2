/* The implicit scheme for solids, as the rest of the solver sees it. It takes the place of the five
 * stages, and leaves its result in `now` and in the mesh. All of it is collective. */
#ifndef PANTA_STAGES_SOLID_SOLID_H
#define PANTA_STAGES_SOLID_SOLID_H

#include "stages/stages.h"

/* Once the initial state is recovered: settles scheme.waves, and sets solver->solid if the answer
 * is the implicit scheme. */
panta_status panta_choose_waves(panta_solver *solver, panta_error *error);
/* After a restart. A checkpoint of the explicit scheme goes on with that one. */
panta_status panta_resume_waves(panta_solver *solver, panta_error *error);
void panta_solid_free(panta_solid *solid);
/* Gives back what only a linear solve needs. */
void panta_solid_shed_memory(const panta_solid *solid);

panta_status panta_solid_step(panta_solver *solver, double target, panta_error *error);
/* Replaces the explicit scheme's limit. */
void panta_solid_limit_step(const panta_solid *solid, panta_outlook *outlook);
/* Replaces the totals of volume, mass, momentum and energy by those of the material elements. */
void panta_solid_total(const panta_solid *solid, panta_totals *totals);

#endif
