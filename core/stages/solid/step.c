/* A time step by TR-BDF2: a trapezoid stage and a backward difference, which share one matrix. It
 * is second order, hardly damps what it resolves, and removes what it does not. */
#include "base/clock.h"
#include "stages/solid/body.h"

#include <string.h>

/* The second stage starts from the first one's change, extrapolated by this factor. */
static const double REACH = 0.5 * (1 + M_SQRT2);

static void begin_first_stage(panta_solid *solid, double dt) {
  const panta_solid_state *now = &solid->now;
  panta_solid_stage *stage = &solid->stage;
  const double elapsed = stage->elapsed = PANTA_MIDDLE_STAGE * dt, tau = stage->tau = elapsed / 2;
  stage->time = solid->solver->progress.time + elapsed;
  memset(solid->x, 0, (size_t)panta_solid_unknowns(solid) * sizeof *solid->x);
  for (panta_index c = 0; c < solid->mesh->owned.cells; c++) {
    const vec3 velocity = vec_load(now->velocity, c);
    vec_store(stage->increment, c, vec_times(tau, velocity));
    vec_store(stage->velocity, c, vec_add(velocity, tau, vec_load(now->acceleration, c)));
    panta_set_cell_part(solid, solid->x, c, vec_times(elapsed, vec_load(stage->velocity, c)));
  }
  for (panta_index e = 0; solid->relaxes && e < solid->mesh->elements; e++) {
    const mat3 F = mat_shift(panta_solid_gradient(solid, now->displacement, e), 1);
    const mat3 initial = panta_stored_distortion(solid, e);
    const mat3 a = mat_shift(mat_product(initial, mat_inverse(F)), -1);
    solid->relaxation[e] = mat_product(panta_relaxation_rate(&solid->solver->step.material, a), F);
    stage->distortion[e] = mat_add(initial, tau, solid->relaxation[e]);
  }
}

static void begin_second_stage(panta_solid *solid, double dt) {
  const double g = PANTA_MIDDLE_STAGE;
  panta_solid_stage *stage = &solid->stage;
  stage->elapsed = dt;
  stage->time = solid->solver->end_time;
  for (panta_index c = 0; c < solid->mesh->owned.cells; c++) {
    const vec3 increment = panta_cell_part(solid, solid->x, c);
    const vec3 first = vec_load(solid->now.velocity, c),
               middle = vec_load(solid->trial.velocity, c);
    const vec3 change = vec_add(middle, -1, first);
    vec_store(solid->middle_velocity, c, middle);
    vec_store(stage->increment, c, vec_times(REACH, increment));
    vec_store(stage->velocity, c, vec_add(first, REACH, change));
    panta_set_cell_part(solid, solid->x, c, vec_times(dt, vec_add(first, 0.5 / g, change)));
  }
  for (panta_index v = 0; v < solid->mesh->owned.vertices; v++)
    panta_pressure_part(solid, solid->x)[v] /= g;
  for (panta_index e = 0; solid->relaxes && e < solid->mesh->elements; e++) {
    const panta_strained_element *strained = &solid->strained_element[e];
    const mat3 middle = mat_product(mat_shift(strained->a, 1), mat_shift(strained->H, 1));
    stage->distortion[e] =
        mat_add(mat_times(REACH, middle), 1 - REACH, panta_stored_distortion(solid, e));
  }
}

static panta_status solve_stages(panta_solid *solid, double dt, panta_error *error) {
  begin_first_stage(solid, dt);
  PANTA_TRY(panta_solid_move_walls(solid, error));
  PANTA_TRY(panta_solid_solve(solid, error));
  double impulse[6];
  for (int k = 0; k < 6; k++)
    impulse[k] = REACH * solid->stage.tau * solid->numbers[PANTA_SOLID_WRENCH + k];
  panta_solid_add_wrench(solid, REACH * solid->stage.tau, impulse);
  begin_second_stage(solid, dt);
  PANTA_TRY(panta_solid_move_walls(solid, error));
  PANTA_TRY(panta_solid_solve(solid, error));
  panta_solid_add_wrench(solid, solid->stage.tau, impulse);
  panta_solid_keep_spin(solid, impulse);
  return PANTA_OK;
}

static void plan_next_step(const panta_solid *solid, double dt, double allowed) {
  double *wanted = &solid->numbers[PANTA_SOLID_WANTED_STEP];
  if (allowed < *wanted || allowed > PANTA_WORTHWHILE_GROWTH * *wanted)
    *wanted = fmin(PANTA_STEP_MARGIN * allowed, fmax(*wanted, 2 * dt));
  *wanted = fmax(*wanted, fmin(solid->shortest_step, 2 * dt));
}

/* On failure *allowed is the step to try next. */
static panta_status attempt_step(panta_solid *solid, double *allowed, panta_error *error) {
  const double dt = solid->solver->step.dt;
  double scales[PANTA_SOLID_NUMBERS - PANTA_SOLID_SCALES];
  *allowed = 0.5 * dt;
  PANTA_TRY(solve_stages(solid, dt, error));
  const double accurate =
      fmax(dt * panta_solid_wanted_phase(solid) / panta_solid_measure_phase(solid, dt, scales),
           solid->shortest_step / PANTA_STEP_MARGIN);
  if (dt > PANTA_PHASE_OVERRUN * accurate) {
    *allowed = fmax(PANTA_STEP_MARGIN * accurate, PANTA_SHORTEST_RETRY * dt);
    return PANTA_FAIL(error, PANTA_FAILED, "the motion changes faster than the step foresaw");
  }
  PANTA_TRY(panta_solid_accept(solid, error));
  memcpy(&solid->numbers[PANTA_SOLID_SCALES], scales, sizeof scales);
  memset(&solid->numbers[PANTA_SOLID_WRENCH], 0, 6 * sizeof(double));
  panta_solid_add_wrench(solid, 1, &solid->numbers[PANTA_SOLID_WRENCH]);
  plan_next_step(solid, dt, accurate);
  return PANTA_OK;
}

static panta_status take_step(panta_solid *solid, double target, panta_error *error) {
  panta_solver *solver = solid->solver;
  panta_progress *progress = &solver->progress;
  const double remaining = target - progress->time;
  double allowed = panta_plan_step(solver, target);
  panta_solid_begin_pressure(solid);
  for (int attempt = 0;; attempt++) {
    const double steps = fmax(1, ceil(remaining / allowed * (1 - 1e-12)));
    const double dt = solver->step.dt = remaining / steps;
    solver->end_time = steps == 1 ? target : progress->time + dt;
    const panta_status status = attempt_step(solid, &allowed, error);
    if (status != PANTA_FAILED || solver->is_past_retry)
      return status;
    progress->rejected_steps++;
    progress->rejection = *error;
    solid->numbers[PANTA_SOLID_WANTED_STEP] = allowed;
    if (allowed < ldexp(solid->shortest_step, -PANTA_MOST_HALVINGS) ||
        attempt == PANTA_MOST_ATTEMPTS)
      return PANTA_FAIL(error, PANTA_FAILED,
                        "at t = %.9g, step %lld, even with dt = %.3g: %s. Check the loads against "
                        "the material's moduli, or try a finer mesh there",
                        progress->time, (long long)progress->steps + 1, dt,
                        progress->rejection.message);
  }
}

panta_status panta_solid_step(panta_solver *solver, double target, panta_error *error) {
  panta_solid *solid = solver->solid;
  panta_progress *progress = &solver->progress;
  const double began = panta_clock(), before = progress->time;
  progress->iterations = 0;
  const panta_status status =
      solid->is_static ? panta_solid_settle(solid, error) : take_step(solid, target, error);
  progress->stage_seconds[PANTA_STAGE_PRESSURE] += panta_clock() - began;
  if (status != PANTA_OK) {
    panta_solid_put_back(solid);
    return status;
  }
  progress->dt = progress->time - before;
  progress->steps++;
  progress->total_iterations += progress->iterations;
  solid->numbers[PANTA_SOLID_STEPS] = (double)progress->steps + 1;
  return PANTA_OK;
}

void panta_solid_limit_step(const panta_solid *solid, panta_outlook *outlook) {
  outlook->dt = solid->numbers[PANTA_SOLID_WANTED_STEP];
  outlook->limit = "the accuracy of the motion";
}
