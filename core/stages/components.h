/* On a mesh of several connected components, each has a mean pressure of its own: the same steps as
 * in pressure.c, with sums by component. */
#ifndef PANTA_STAGES_COMPONENTS_H
#define PANTA_STAGES_COMPONENTS_H

#include "stages/stages.h"

/* Collective. */
panta_status panta_declare_components(panta_solver *solver, panta_error *error);

/* The component of a boundary face. */
static inline int panta_face_component(const panta_solver *solver, panta_index face) {
  return panta_component_of(&solver->components,
                            solver->step.cell_vertex[0][solver->mesh->boundary_cell[face]]);
}

/* Room for two sums for each component, zeroed; valid until the next call. */
double (*panta_component_sums(const panta_solver *solver))[2];

/* Before the vertices' own terms join the right-hand side: sets the elements' aside, whose rounding
 * would swamp them at low Mach. */
void panta_components_begin_pass(panta_solver *solver);
/* Collective, before and after the solve. */
void panta_components_remove_means(panta_solver *solver);
void panta_components_add_means(panta_solver *solver);

#endif
