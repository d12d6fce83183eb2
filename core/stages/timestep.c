/* What limits the time step. */
#include "mesh/geometry.h"
#include "stages/boundary/boundary.h"
#include "stages/control/control.h"
#include "stages/diffusion/diffusion.h"
#include "stages/scalars.h"
#include "stages/solid/solid.h"
#include "stages/sources/sources.h"
#include "stages/steady/steady.h"

static void limit_to(panta_outlook *outlook, double dt, const char *reason) {
  if (dt < outlook->dt) {
    outlook->dt = dt;
    outlook->limit = reason;
  }
}

static double weighted_cleaning_speed(const panta_step *step) {
  return PANTA_CLEANING_WEIGHT * panta_max(step->scheme.cleaning_A, step->scheme.cleaning_J);
}

static const char *fastest_signal(const panta_step *step, const double *most) {
  const double flow_rate = most[PANTA_MAX_SPEED] * most[PANTA_MAX_INVERSE_SIZE];
  const double cleaning = weighted_cleaning_speed(step);
  if (cleaning * most[PANTA_MAX_INVERSE_SIZE] > most[PANTA_MAX_FLOW_RATE])
    return "the cleaning speed";
  if (2 * flow_rate >= most[PANTA_MAX_FLOW_RATE])
    return "the flow speed";
  if (2 * step->scheme.c_alpha * most[PANTA_MAX_INVERSE_SIZE] >= most[PANTA_MAX_FLOW_RATE])
    return "scheme.c_alpha";
  if (step->material.cs > 0)
    return step->material.ch > 0 ? "the shear and heat waves (cs, ch)" : "the shear waves (cs)";
  if (step->material.ch > 0)
    return "the heat waves (ch)";
  return step->moves ? "the acceleration, or the mesh's speed" : "the acceleration";
}

/* Shear waves that last need a shorter step than those that relaxation damps. */
static double elastic_share(const panta_material *material, double dt) {
  if (material->cs == 0 || !(dt > 0 && dt < INFINITY))
    return 1;
  const double lasting = material->tau1 / (6 * dt * PANTA_LASTING_WAVE_STEPS) - 1;
  return 1 - (1 - PANTA_ELASTIC_CFL_SHARE) * panta_max(0, panta_min(1, lasting));
}

double panta_signal_step(const panta_solver *solver, const panta_tally *cells) {
  const double *most = cells->max;
  const double cleaning = weighted_cleaning_speed(&solver->step);
  const double dt = solver->problem->limits.cfl /
                    (most[PANTA_MAX_FLOW_RATE] + cleaning * most[PANTA_MAX_INVERSE_SIZE]);
  return dt * elastic_share(&solver->step.material, dt);
}

/* What the velocities that the openings give allow. */
static double inflow_step(const panta_solver *solver) {
  double rate = 0;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    if (face->rule.surface == PANTA_BC_OPEN)
      rate = panta_max(rate, sqrt(panta_dot(face->velocity, face->velocity)) *
                                 solver->step.after.inverse_size[face->cell]);
  }
  panta_ranks_max(&rate, 1);
  return solver->problem->limits.cfl / rate;
}

panta_outlook panta_limit_step(const panta_solver *solver) {
  const panta_step_limits *limits = &solver->problem->limits;
  const double *most = solver->cells.max;
  panta_outlook outlook = {.dt = INFINITY,
                           .limit = "nothing",
                           .max_speed = most[PANTA_MAX_SPEED],
                           .max_mach = most[PANTA_MAX_MACH],
                           .max_sound_speed = most[PANTA_MAX_SOUND_SPEED],
                           .max_sound_rate = most[PANTA_MAX_SOUND_RATE]};
  limit_to(&outlook, panta_signal_step(solver, &solver->cells),
           fastest_signal(&solver->step, most));

  if (solver->solid)
    panta_solid_limit_step(solver->solid, &outlook);
  limit_to(&outlook, limits->acoustic_cfl / most[PANTA_MAX_SOUND_RATE], "time.acoustic_cfl");
  if (solver->progress.steps == 0)
    limit_to(&outlook, solver->control->first_step, "the flow speed");
  limit_to(&outlook, limits->max_dt, "time.max_dt");
  if (solver->search)
    limit_to(&outlook, limits->stop / PANTA_FEWEST_SEARCH_STEPS, "time.stop");
  limit_to(&outlook, panta_sources_longest_step(solver), "the sources");
  limit_to(&outlook, panta_diffusion_longest_step(solver, limits->stop), "the pace of diffusion");
  limit_to(&outlook, panta_scalars_longest_step(solver), "the scalars' diffusivity");
  if (solver->progress.time < solver->control->memory[PANTA_SOUND_UNTIL])
    limit_to(&outlook, panta_sound_step(solver), "the sound");
  return outlook;
}

double panta_longest_local_step(const panta_solver *solver) {
  const panta_step_limits *limits = &solver->problem->limits;
  return panta_min(panta_min(limits->max_dt, limits->stop), panta_sources_longest_step(solver));
}

double panta_plan_step(panta_solver *solver, double target) {
  if (solver->search && panta_search_takes_local_steps(solver))
    return panta_local_steps_plan(solver);
  solver->control->old_speed = solver->cells.max[PANTA_MAX_SPEED];
  const double dt = panta_drive_step(
      solver, panta_min(panta_limit_step(solver).dt, panta_diffusion_longest_step(solver, target)),
      target);
  if (solver->diffusion)
    solver->diffusion->planned_step = dt;
  return dt;
}

/* The last step has left a divergence in proportion to its length. A tiny step that removed it
 * would have that over dt for its pressure; with the old stiffness it leaves it to the next. */
double panta_projection_step(const panta_solver *solver, double allowed) {
  const double last = solver->control->memory[PANTA_LAST_PROJECTION];
  return panta_max(solver->step.dt, PANTA_PROJECTION_DECAY * panta_min(last, allowed));
}

panta_status panta_step_control_create(panta_solver *solver, panta_error *error) {
  solver->control = PANTA_ARRAY(&solver->pool, panta_step_control, 1);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solver", error));
  PANTA_DECLARE(solver, "step_control", RUN, STORED, &solver->control->memory,
                .length = PANTA_CONTROL_NUMBERS, .is_optional = true);
  solver->control->extent = panta_mesh_extent(solver->mesh);
  solver->control->first_step = inflow_step(solver);
  solver->control->first_jump = panta_openings_pressure_jump(solver);
  panta_drives_create(solver);
  return panta_ranks_check_pool(&solver->pool, "the solver", error);
}
