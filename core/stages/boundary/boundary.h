/* The boundary conditions' part in the stages. */
#ifndef PANTA_STAGES_BOUNDARY_BOUNDARY_H
#define PANTA_STAGES_BOUNDARY_BOUNDARY_H

#include "stages/stages.h"

/* conditions.c: the calls of the plugins. During a step they may fail on some ranks only. */
panta_status panta_patches_create(panta_solver *solver, panta_error *error);
/* Notes the sampled state as the initial one, and imposes the rules on it. */
panta_status panta_patches_start(panta_solver *solver, panta_error *error);
/* Fetches what the rules impose at `time`, the end of the step. */
panta_status panta_patches_impose(panta_solver *solver, double time, panta_error *error);
/* Fills batch->outer at mid-step, for the patch's faces from `first` on. */
panta_status panta_patch_outer_states(const panta_solver *solver, const panta_patch *patch,
                                      panta_index first, panta_boundary_batch *batch,
                                      panta_error *error);

/* transport.c */
void panta_boundary_average_surface_stress(panta_solver *solver);
panta_status panta_boundary_transport(panta_solver *solver, panta_error *error);
void panta_boundary_impose_velocities(panta_solver *solver);

void panta_boundary_add_pressure_force(panta_solver *solver, const double *p);

/* pressure.c */
void panta_boundary_start_pressure(panta_solver *solver);
void panta_boundary_radiate(panta_solver *solver);
/* Adds the boundary integrals to the pressure equation, and their sums to `sums`. */
void panta_boundary_add_energy_flux(panta_solver *solver, panta_tally *sums);

#endif
