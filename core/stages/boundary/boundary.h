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

/* openings.c */
void panta_openings_create(panta_solver *solver);
void panta_openings_start(panta_solver *solver);
/* Decides what each face imposes at `time`, the end of the step. */
panta_status panta_opening_choose_laws(panta_solver *solver, const panta_patch *patch, double time,
                                       panta_error *error);

/* Collective: the largest difference between a pressure that they fix and the one inside. */
double panta_openings_pressure_jump(const panta_solver *solver);

/* mouths.c: collective. */
void panta_mouths_create(panta_solver *solver);
void panta_mouths_measure(panta_solver *solver);

/* opening_flux.c: fills batch->outflow, for the patch's faces from `first` on. */
panta_status panta_opening_flux(panta_solver *solver, const panta_patch *patch, panta_index first,
                                panta_boundary_batch *batch, panta_error *error);

/* opening_pressure.c */
/* Sets dp where the openings fix it, and returns its largest size. */
double panta_openings_fix_pressure(panta_solver *solver);
/* Adds their integrals to the pressure equation, and the sums of these to added[]: the right-hand
 * side's, and the diagonal's. */
void panta_openings_add_energy_flux(panta_solver *solver, double added[2]);
/* Follows the correction of the momentum. */
void panta_openings_finish_step(panta_solver *solver);
/* After that: adds the boundary's term to the next debt of volume. */
void panta_openings_add_debt(panta_solver *solver);
/* The volume that an open face's vertex passes in the step, beyond its share of the whole face's.
 */
double panta_opening_beyond_face(const panta_solver *solver, panta_index f, panta_index vertex);

/* transport.c */
void panta_boundary_average_surface_stress(panta_solver *solver);
panta_status panta_boundary_transport(panta_solver *solver, panta_error *error);
void panta_boundary_impose_velocities(panta_solver *solver);

void panta_boundary_add_pressure_force(panta_solver *solver, const double *p);

/* pressure.c */
void panta_boundary_start_pressure(panta_solver *solver);
/* Adds the boundary integrals to the pressure equation, and their sums to `sums`. */
void panta_boundary_add_energy_flux(panta_solver *solver, panta_tally *sums);

/* redistribution.c: before the vertices collect, and after the cells have exchanged. */
void panta_boundary_credit_vertices(panta_solver *solver);
void panta_boundary_fill_cells(panta_solver *solver);
/* The same for rho Y. To keep its bounds, a cell that gives material gives its own Y, which must
 * first join the vertex's mixture. */
void panta_boundary_donate_scalar(const panta_solver *solver, const double *Y, double *donated);
void panta_boundary_fill_scalar(const panta_solver *solver, const double *Y, const double *donated,
                                double *at_cells);

#endif
