#include "stages/gravity/gravity.h"

static void declare_potential(panta_solver *solver) {
  panta_potential *potential = &solver->step.potential;
  panta_stratification *layers = &solver->stratification;
  PANTA_DECLARE(solver, "cell_potential", CELLS, DERIVED, &potential->at_cells);
  PANTA_DECLARE(solver, "vertex_potential", VERTICES, DERIVED, &potential->at_vertices);
  PANTA_DECLARE(solver, "rho_by_p", CELLS, DERIVED, &solver->primitive.rho_by_p);
  PANTA_DECLARE(solver, "gruneisen", CELLS, DERIVED, &solver->primitive.gruneisen);
  PANTA_DECLARE(solver, "squared_buoyancy_speed", ELEMENTS, DERIVED, &layers->squared_speed);
  PANTA_DECLARE(solver, "density_slope", ELEMENTS, SCRATCH, &layers->slope,
                .phases = PANTA_IN_RECOVERY);
  PANTA_DECLARE(solver, "density_contrast", ELEMENTS, SCRATCH, &layers->contrast,
                .phases = PANTA_IN_RECOVERY);
  PANTA_DECLARE(solver, "element_potential", ELEMENTS, SCRATCH, &layers->potential,
                .phases = PANTA_IN_RECOVERY);
  PANTA_DECLARE(solver, "sag", ELEMENTS, SCRATCH, layers->sag, .phases = PANTA_IN_RECOVERY,
                .is_vector = true);
  PANTA_DECLARE(solver, "work_of_exchange", VERTICES, SCRATCH, &solver->redistribution.work,
                .phases = PANTA_IN_TRANSPORT | PANTA_IN_PICARD);
}

/* Along a periodic axis gravity has no potential, and is a plain force. */
void panta_declare_gravity(panta_solver *solver) {
  panta_potential *potential = &solver->step.potential;
  for (int k = 0; k < 3; k++)
    potential->g[k] = solver->mesh->period[k] > 0 ? 0 : solver->step.gravity[k];
  potential->exists = panta_dot(potential->g, potential->g) > 0;
  PANTA_DECLARE(solver, "weight", CELLS, DERIVED, solver->weight, .is_vector = true);
  if (potential->exists)
    declare_potential(solver);
}

void panta_gravity_measure_potential(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  const panta_potential *potential = &solver->step.potential;
#pragma omp parallel for schedule(static)
  for (panta_index v = 0; v < mesh->vertices; v++) {
    potential->at_vertices[v] = 0;
    for (int k = 0; k < mesh->dim; k++)
      potential->at_vertices[v] -= potential->g[k] * mesh->position[k][v];
  }
#pragma omp parallel for schedule(static)
  for (panta_index c = 0; c < mesh->near.cells; c++)
    potential->at_cells[c] = panta_face_mean(&solver->step, potential->at_vertices, c);
}

void panta_gravity_weigh(panta_solver *solver) {
  const panta_weight_job job = {
      .step = &solver->step,
      .in = {.rho = solver->now.cell[0], .background = solver->background},
      .out = {.stratification = &solver->stratification, .weight = solver->weight}};
  if (solver->step.potential.exists)
    panta_over_ranges(solver->mesh->near.elements, solver->kernels->measure_stratification, &job);
  panta_over_owned_cells(solver, solver->kernels->weigh_cells, &job);
  panta_halo_exchange(solver->mesh->halo.near_cells, solver->weight, solver->mesh->dim);
  if (solver->step.has_background)
    panta_background_measure_departure(solver);
}

void panta_gravity_lift_with_mesh(panta_solver *solver) {
  const panta_lift_job job = {
      .step = &solver->step,
      .in = {.old_rho = solver->now.cell[0], .new_rho = solver->star.cell[0]},
      .out = {.energy = solver->star.cell[solver->step.layout.energy]}};
  panta_over_owned_cells(solver, solver->kernels->lift_with_mesh, &job);
}

static void add_potential_energy(const void *context, panta_index begin, panta_index end,
                                 panta_tally *tally) {
  const panta_solver *solver = context;
  const panta_step *step = &solver->step;
  for (panta_index c = begin; c < end; c++)
    tally->sum[0] +=
        step->after.cell_volume[c] * solver->now.cell[0][c] * step->potential.at_cells[c];
}

double panta_gravity_potential_energy(const panta_solver *solver) {
  return panta_over_domain(solver->mesh->owned.cells, add_potential_energy, solver).sum[0];
}
