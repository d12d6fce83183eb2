/* What limits the time step. */
#include "stages/scalars.h"
#include "stages/sources/sources.h"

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

double panta_signal_step(const panta_solver *solver, const panta_tally *cells) {
  const double *most = cells->max;
  const double cleaning = weighted_cleaning_speed(&solver->step);
  const double floor_rate = most[PANTA_MAX_FLOOR] * most[PANTA_MAX_INVERSE_SIZE];
  return solver->problem->limits.cfl / (panta_max(most[PANTA_MAX_FLOW_RATE], floor_rate) +
                                        cleaning * most[PANTA_MAX_INVERSE_SIZE]);
}

panta_outlook panta_limit_step(const panta_solver *solver) {
  const panta_step_limits *limits = &solver->problem->limits;
  const double *most = solver->cells.max;
  panta_outlook outlook = {.dt = INFINITY,
                           .limit = "nothing",
                           .max_speed = most[PANTA_MAX_SPEED],
                           .max_mach = most[PANTA_MAX_MACH],
                           .max_sound_speed = most[PANTA_MAX_SOUND_SPEED]};
  limit_to(&outlook, panta_signal_step(solver, &solver->cells),
           fastest_signal(&solver->step, most));

  limit_to(&outlook, limits->acoustic_cfl / most[PANTA_MAX_SOUND_RATE], "time.acoustic_cfl");
  limit_to(&outlook, limits->max_dt, "time.max_dt");
  limit_to(&outlook, panta_sources_longest_step(solver), "the sources");
  limit_to(&outlook, panta_scalars_longest_step(solver), "the scalars' diffusivity");
  if (solver->first_waiting_step > 0)
    limit_to(&outlook,
             panta_max(solver->first_waiting_step, PANTA_WAITING_STEP * solver->progress.time),
             "the wait for the boundaries to set the material going");
  return outlook;
}

static bool has_function(const panta_instance *instance) {
  for (int n = 0; instance->is && n < instance->param_count; n++)
    if (instance->fields[n].function)
      return true;
  return false;
}

/* Nothing limits the step of a fluid at rest, so it could leap over whatever was to drive it. */
double panta_first_waiting_step(const panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  bool is_driven = has_function(&problem->motion);
  for (int n = 0; n < problem->boundary_count; n++)
    is_driven |= has_function(&problem->boundaries[n].condition) ||
                 problem->boundaries[n].mesh_velocity.function;
  const double *most = solver->cells.max;
  const bool is_at_rest =
      most[PANTA_MAX_SPEED] == 0 && problem->material.cs == 0 && problem->material.ch == 0;
  return is_driven && is_at_rest ? 1 / most[PANTA_MAX_SOUND_RATE] : 0;
}
