/* What both schemes need for a material that yields. */
#ifndef PANTA_STAGES_YIELDING_H
#define PANTA_STAGES_YIELDING_H

#include "model/plastic.h"
#include "stages/stages.h"

panta_plasticity panta_plasticity_of(const panta_solver *solver, double dt);

/* Sets a cell's A to I + a. */
void panta_store_strain(const panta_layout *layout, double *const *cell, panta_index c, mat3 a);

/* The explicit scheme's: returns the transported cells, `star`, to their flow stress. */
void panta_stage_yield(const panta_solver *solver);

#endif
