/* The step resolves sound where sound is the signal.
 *
 * A water hammer and the impulsive start of a slow flow begin alike; only the run's length tells
 * which is meant. So a run of a few acoustic crossings follows any change of pressure that the flow
 * cannot explain. A longer one follows sound only where it is all the motion that there is. */
#include "stages/boundary/waves.h"
#include "stages/control/control.h"
#include "stages/diffusion/diffusion.h"

enum { VOLUME, SUM_P, SUM_DP };
enum { LARGEST_P, LARGEST_DP };

typedef struct pressure_change {
  const double *mass, *p, *old_p;
  double mean;
} pressure_change;

static void tally_change(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const pressure_change *job = context;
  double volume = 0, sum_p = 0, sum_dp = 0, largest_p = 0, largest_dp = 0;
#pragma omp simd reduction(+ : volume, sum_p, sum_dp) reduction(max : largest_p, largest_dp)
  for (panta_index v = begin; v < end; v++) {
    const double dp = job->p[v] - job->old_p[v] - job->mean;
    volume += job->mass[v];
    sum_p += job->mass[v] * job->p[v];
    sum_dp += job->mass[v] * dp;
    largest_p = panta_max(largest_p, fabs(job->p[v]));
    largest_dp = panta_max(largest_dp, fabs(dp));
  }
  *tally = (panta_tally){.sum = {volume, sum_p, sum_dp}, .max = {largest_p, largest_dp}};
}

double panta_sound_step(const panta_solver *solver) {
  return PANTA_SOUND_COURANT / solver->cells.max[PANTA_MAX_SOUND_RATE];
}

/* The speeds that the case gives: an impulsive start makes sound of their size. */
static double given_speed(const panta_solver *solver) {
  const panta_step *step = &solver->step;
  double speed = 0;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    speed = panta_max(speed,
                      sqrt(panta_dot(solver->boundary[f].velocity, solver->boundary[f].velocity)));
  panta_ranks_max(&speed, 1);
  speed = panta_max(speed, panta_diffusion_expansion_rate(solver) * solver->control->extent);
  const double fall = sqrt(sqrt(panta_dot(step->gravity, step->gravity)) /
                           solver->cells.max[PANTA_MAX_INVERSE_SIZE]);
  return panta_max(panta_max(speed, solver->control->old_speed),
                   panta_max(fall, step->material.cs));
}

/* The velocity that the sound of this step amounts to in a crossing, or 0 if it is not the signal.
 * A change that is the same everywhere is no sound, unless an opening made it at the start. */
static double measure_sound(const panta_solver *solver, bool follows, double *crossing) {
  const panta_step_control *control = solver->control;
  const double dt = solver->step.dt, speed = solver->cells.max[PANTA_MAX_SPEED];
  pressure_change job = {solver->step.after.vertex_mass, solver->now.p, solver->next.p, 0};
  const panta_tally whole = panta_tally_vertices(solver, tally_change, &job);
  const double rho = solver->cells.sum[PANTA_SUM_MASS] / whole.sum[VOLUME];
  const double c =
      panta_fluid_at(&solver->step.thermodynamics, rho, whole.sum[SUM_P] / whole.sum[VOLUME]).c;
  *crossing = control->extent / c;
  const bool is_short = solver->problem->limits.stop < PANTA_SHORT_RUN * *crossing;
  const double repeats = panta_max(1, *crossing / dt);
  const double long_step = panta_signal_step(solver, &solver->cells);
  const double least =
      panta_max(PANTA_ROUNDING * whole.max[LARGEST_P],
                is_short ? rho * speed * speed / panta_max(1, panta_min(repeats, long_step / dt))
                         : rho * c * speed / (PANTA_SOUND_MARGIN * (follows ? repeats : 1)));
  if (!(2 * whole.max[LARGEST_DP] > least))
    return 0;
  job.mean = whole.sum[SUM_DP] / whole.sum[VOLUME];
  const double rise = panta_max(panta_tally_vertices(solver, tally_change, &job).max[LARGEST_DP],
                                solver->progress.steps == 0 ? control->first_jump : 0);
  const double velocity = rise / (rho * c);
  if (rise <= least)
    return 0;
  if (is_short)
    return velocity * repeats;
  /* A source may be a force, whose pressure is that of an impulsive start. */
  const bool is_all =
      follows ? velocity * repeats > PANTA_FADED_SOUND * control->memory[PANTA_LOUDEST_SOUND]
              : solver->problem->source_count == 0 && !panta_diffusion_stifles_motion(solver) &&
                    velocity > PANTA_SOUND_MARGIN * given_speed(solver);
  return is_all ? velocity * repeats : 0;
}

panta_status panta_check_sound(panta_solver *solver, double *allowed, panta_error *error) {
  double *memory = solver->control->memory;
  const double time = solver->progress.time, dt = solver->step.dt, limit = panta_sound_step(solver);
  const bool follows = time < memory[PANTA_SOUND_UNTIL];
  double crossing = 0;
  const double sound = follows || dt > limit ? measure_sound(solver, follows, &crossing) : 0;
  /* A standing wave's pressure pauses twice in a period, but never for a crossing. */
  if (sound > 0) {
    memory[PANTA_SOUND_UNTIL] = time + crossing;
    memory[PANTA_LOUDEST_SOUND] = follows ? panta_max(memory[PANTA_LOUDEST_SOUND], sound) : 0;
  }
  if (sound > 0 && !follows && PANTA_OVERRUN_BY_MESH * dt > limit) {
    *allowed = limit;
    return PANTA_FAIL(error, PANTA_FAILED, "the step does not resolve the sound");
  }
  memory[PANTA_LAST_PROJECTION] = solver->step.projection_dt;
  return PANTA_OK;
}
