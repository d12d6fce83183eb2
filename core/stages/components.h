/* The mean pressure of each connected component of the mesh. With no Dirichlet vertex, the constant
 * mode is nearly singular at low Mach. It leaves the solve, and follows from the energy balance,
 * whatever the solver's tolerance. */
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
/* Collective, before and after the solve. A connected mesh takes its sums from the kernels, and
 * leaves its mean in the job for advance_pressure to add. */
void panta_components_remove_means(panta_solver *solver, const panta_tally *sums,
                                   panta_vertex_job *job);
void panta_components_add_means(panta_solver *solver, panta_vertex_job *job);

#endif
