/* The viscous force, by the second-order backward difference (BDF2). Its mean over a step is
 *   f' = share F(u') + (1 - share) f,
 * with f that of the last step. Transport has already applied f, so this stage adds f' - f. */
#include "stages/diffusion/diffusion.h"

#include "stages/steady/steady.h"

#include <string.h>

void panta_declare_viscosity(panta_solver *solver) {
  panta_diffusion *diffusion = solver->diffusion;
  panta_viscosity *viscosity = diffusion->viscosity =
      PANTA_ARRAY(&solver->pool, panta_viscosity, 1);
  if (!viscosity)
    return;
  panta_system_declare(solver, "viscous_matrix", solver->mesh->dim, &diffusion->work,
                       &viscosity->system);
  PANTA_DECLARE(solver, "viscous_force", CELLS, EVOLVED, viscosity->now.force,
                .next = viscosity->next.force, .is_optional = true, .is_vector = true);
  PANTA_DECLARE(solver, "viscous_power", CELLS, EVOLVED, &viscosity->now.power,
                .next = &viscosity->next.power, .is_optional = true);
  if (diffusion->varies)
    PANTA_DECLARE(solver, "mu", ELEMENTS, EVOLVED, &viscosity->now.mu, .next = &viscosity->next.mu,
                  .is_optional = true);
  PANTA_DECLARE(solver, "dissipation", CELLS, DERIVED, &viscosity->dissipation);
  PANTA_DECLARE(solver, "viscous_traction", BOUNDARY_FACES, DERIVED, viscosity->traction,
                .is_vector = true);
  PANTA_DECLARE(solver, "trace", VERTICES, DERIVED, viscosity->trace, .is_vector = true,
                .is_rare = true);
  PANTA_DECLARE(solver, "trace_count", VERTICES, DERIVED, &viscosity->trace_count, .is_rare = true);
  PANTA_DECLARE(solver, "predicted_gradient", CELLS, DERIVED, viscosity->push, .is_vector = true,
                .is_rare = true);
  if (solver->step.has_gravity || solver->step.moves)
    PANTA_DECLARE(solver, "body_force", CELLS, DERIVED, solver->body_force, .is_vector = true);
  if (solver->step.moves) {
    PANTA_DECLARE(solver, "applied_force", CELLS, DERIVED, viscosity->applied, .is_vector = true);
  }
  panta_declare_creeping(solver);
}

void panta_viscosity_find_body_force(panta_solver *solver) {
  panta_viscosity *viscosity = solver->diffusion->viscosity;
  const bool has_gravity = solver->step.has_gravity, moves = solver->step.moves;
  for (int k = 0; k < solver->mesh->dim; k++) {
    double *force = viscosity->now.force[k];
    if (moves)
      memcpy(viscosity->applied[k], force, solver->mesh->near.cells * sizeof *force);
    else
      viscosity->applied[k] = force;
    if (!has_gravity && !moves) {
      solver->body_force[k] = force;
      continue;
    }
#pragma omp parallel for simd schedule(static)
    for (panta_index c = 0; c < solver->mesh->near.cells; c++)
      solver->body_force[k][c] = force[c] + (has_gravity ? solver->weight[k][c] : 0);
  }
}

/* In a stiff flow the pressure's gradient and the viscous force all but cancel. On a moving mesh
 * they belong to different places, and what is left would pass for a great acceleration. */
void panta_viscosity_absorb_imbalance(const panta_solver *solver) {
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  const panta_forcing *forcing = &solver->step.forcing;
  const double share =
      1 - PANTA_BALANCED_STIFFNESS / solver->diffusion->numbers[PANTA_LAST_STIFFNESS];
  for (int k = 0; solver->step.moves && share > 0 && k < solver->mesh->dim; k++)
    for (panta_index c = 0; c < solver->mesh->near.cells; c++) {
      const double source =
          forcing->has_sources ? solver->now.cell[0][c] * forcing->rate[1 + k][c] : 0;
      const double change = share * (solver->pressure_gradient[k][c] - source);
      viscosity->applied[k][c] += change;
      solver->body_force[k][c] += change;
      solver->pressure_gradient[k][c] -= change;
    }
}

/* A Maxwell stress obeys lambda df/dt + f = F(u). That is taken at this part of the step: its start
 * for elastic waves that the step resolves, as in the leapfrog scheme, and else its end. */
static double moment(const panta_solver *solver) {
  const double dt = solver->step.dt, viscous = dt / (dt + solver->problem->stress_time);
  const double stiffness = viscous * dt * solver->diffusion->numbers[PANTA_VISCOUS_RATE];
  return panta_max(viscous, panta_min(1, stiffness / PANTA_EXPLICIT_STIFFNESS - 1));
}

/* Elastic waves of a few cells, if they outlive many periods, draw energy from sound. */
double panta_viscosity_damping_speed(const panta_solver *solver) {
  const double cs = solver->problem->material.cs,
               inverse_size = solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  const double lasting = solver->problem->stress_time * cs * inverse_size / 5;
  return panta_min(
      cs * lasting * lasting / (1 + lasting * lasting),
      0.2 / ((solver->step.pace ? solver->search->local.longest : solver->step.dt) * inverse_size));
}

/* f is linear between the middles of the last step and of this one. */
static double new_share(const panta_solver *solver) {
  const double dt = solver->step.dt, lambda = solver->problem->stress_time;
  if (solver->progress.steps == 0)
    return dt / (dt + 2 * lambda);
  const double apart = 0.5 * (dt + solver->progress.dt);
  return apart / (apart + lambda + (moment(solver) - 0.5) * dt);
}

typedef struct viscous_step {
  const panta_solver *solver;
  double *const *cell;
  double share;
  bool is_pushed;
} viscous_step;

/* rho |C'| (u' - u*) / dt = |C'| (f' - f), over the share. */
static void prepare_cells(const void *context, panta_index begin, panta_index end,
                          panta_tally *tally) {
  (void)tally;
  const viscous_step *job = context;
  const panta_step *step = &job->solver->step;
  const panta_viscosity *viscosity = job->solver->diffusion->viscosity;
  const panta_diffusion_system *system = &viscosity->system;
  const double *rho = job->cell[0], *before = panta_unpaced(step, &step->before)->cell_volume,
               *after = panta_unpaced(step, &step->after)->cell_volume;
  const double inverse_share = 1 / job->share, inverse_dt = 1 / step->dt,
               lag = 1 - moment(job->solver);
#pragma omp simd
  for (panta_index c = begin; c < end; c++)
    system->mass[c] = rho[c] * step->after.cell_volume[c] * inverse_share * inverse_dt;
  for (int k = 0; k < system->components; k++)
#pragma omp simd
    for (panta_index c = begin; c < end; c++) {
      const double u = job->cell[1 + k][c] / rho[c];
      system->x[k][c] = u + lag * (job->solver->primitive.velocity[k][c] - u);
      system->load[k][c] = ((1 - job->share) * before[c] * viscosity->now.force[k][c] -
                            after[c] * viscosity->applied[k][c]) *
                           inverse_share;
    }
}

void panta_viscosity_prepare(const panta_solver *solver, double *const *cell) {
  panta_over_owned_cells(
      solver, prepare_cells,
      &(viscous_step){.solver = solver, .cell = cell, .share = new_share(solver)});
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    panta_viscosity_prepare_face(solver, f);
}

/* The power is u.F plus the dissipation, which adds up to the work of the boundaries. */
static void update_cells(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const viscous_step *job = context;
  const panta_step *step = &job->solver->step;
  const panta_viscosity *viscosity = job->solver->diffusion->viscosity;
  const panta_viscous_memory *now = &viscosity->now, *next = &viscosity->next;
  const double *before = panta_unpaced(step, &step->before)->cell_volume,
               *after = panta_unpaced(step, &step->after)->cell_volume;
  const double share = job->share;
  double *power = viscosity->dissipation, dissipation = 0;
#pragma omp simd reduction(+ : dissipation)
  for (panta_index c = begin; c < end; c++)
    dissipation += power[c];
  tally->sum[0] = dissipation;
  for (int k = 0; k < step->mesh->dim; k++) {
    const double *gain = viscosity->system.gain[k], *u = viscosity->system.x[k];
    double *momentum = job->cell[1 + k];
#pragma omp simd
    for (panta_index c = begin; c < end; c++) {
      next->force[k][c] = (share * gain[c] + (1 - share) * before[c] * now->force[k][c]) / after[c];
      momentum[c] += panta_cell_step(step, c) * (next->force[k][c] - viscosity->applied[k][c]);
      power[c] += u[c] * gain[c];
    }
    for (panta_index c = begin; job->is_pushed && c < end; c++)
      momentum[c] -= panta_cell_step(step, c) * viscosity->push[k][c];
  }
  double *energy = job->cell[step->layout.energy];
#pragma omp simd
  for (panta_index c = begin; c < end; c++) {
    next->power[c] = (share * power[c] + (1 - share) * before[c] * now->power[c]) / after[c];
    energy[c] += panta_cell_step(step, c) * next->power[c];
  }
}

/* A boundary takes back what this stage has added in the directions that it holds. */
static void react(const viscous_step *job, panta_index f) {
  const panta_solver *solver = job->solver;
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_index c = face->cell;
  const double dt = panta_cell_step(&solver->step, c),
               volume = panta_unpaced(&solver->step, &solver->step.after)->cell_volume[c];
  double added[3] = {0}, force[3] = {0}, held[3], held_force[3];
  for (int k = 0; k < solver->mesh->dim; k++) {
    force[k] = viscosity->next.force[k][c];
    added[k] = force[k] - viscosity->applied[k][c] - (job->is_pushed ? viscosity->push[k][c] : 0);
  }
  panta_imposed_part(face, added, held);
  panta_imposed_part(face, force, held_force);
  for (int k = 0; k < solver->mesh->dim; k++) {
    job->cell[1 + k][c] -= dt * held[k];
    solver->force[k][f] +=
        volume * (face->rule.surface == PANTA_BC_OPEN ? held_force[k] : held[k]) -
        viscosity->traction[k][f];
  }
  job->cell[solver->step.layout.energy][c] -= dt * panta_dot(held, face->velocity);
}

panta_status panta_viscosity_act(panta_solver *solver, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  panta_viscosity *viscosity = solver->diffusion->viscosity;
  panta_diffusion_system *system = &viscosity->system;
  const viscous_step job = {.solver = solver,
                            .cell = solver->star.cell,
                            .share = new_share(solver),
                            .is_pushed = system->stiffness > PANTA_CREEPING_STIFFNESS &&
                                         solver->step.scheme.theta == 1};
  if (job.is_pushed)
    PANTA_TRY(panta_creeping_predict(solver, job.share, error));
  PANTA_TRY(
      panta_system_solve(solver, system, PANTA_DIFFUSION_TOLERANCE, viscosity->dissipation, error));
  panta_viscosity_add_tractions(solver);
  solver->diffusion->next_numbers[PANTA_LAST_STIFFNESS] = system->stiffness;
  if (viscosity->next.mu)
    memcpy(viscosity->next.mu, system->coefficient, mesh->near.elements * sizeof(double));
  viscosity->total_dissipation = panta_over_domain(mesh->owned.cells, update_cells, &job).sum[0];
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++)
    react(&job, f);
  panta_halo_exchange(mesh->halo.near_cells, &solver->star.cell[1], mesh->dim + 1);
  panta_halo_exchange(mesh->halo.near_cells, viscosity->next.force, mesh->dim);
  return PANTA_OK;
}
