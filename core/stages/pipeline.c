/* One time step: five stages, as a transaction that is retried shorter if it fails. */
#include "base/clock.h"
#include "stages/control/control.h"
#include "stages/diffusion/diffusion.h"
#include "stages/motion/motion.h"
#include "stages/solid/solid.h"
#include "stages/sources/sources.h"
#include "stages/steady/steady.h"

static void clock_stage(panta_solver *solver, panta_stage stage, double *since) {
  const double now = panta_clock();
  solver->progress.stage_seconds[stage] += now - *since;
  *since = now;
}

static panta_status check_courant(const panta_solver *solver, const panta_tally *cells,
                                  double overrun, double *allowed, panta_error *error) {
  const double limit =
      panta_min(panta_signal_step(solver, cells), panta_sources_longest_step(solver));
  if (limit >= overrun * solver->step.dt)
    return PANTA_OK;
  *allowed = limit;
  return PANTA_FAIL(error, PANTA_FAILED,
                    "the speed grows without bound, to %.3g; check what the boundaries and the "
                    "sources give at this time",
                    cells->max[PANTA_MAX_RELATIVE_SPEED]);
}

static panta_status run_stages(panta_solver *solver, double *allowed, panta_error *error) {
  double since = panta_clock(), reference = 0;
  if (solver->step.moves) {
    PANTA_TRY(panta_stage_move_mesh(solver, error));
    const panta_recovery_job job = panta_recovery_job_of(solver);
    const panta_tally speeds =
        panta_tally_cells(solver, solver->kernels->measure_signal_speeds, &job);
    PANTA_TRY(check_courant(solver, &speeds, PANTA_OVERRUN_BY_MESH, allowed, error));
    clock_stage(solver, PANTA_STAGE_MOTION, &since);
  }
  PANTA_TRY(panta_stage_transport(solver, error));
  if (solver->diffusion)
    PANTA_TRY(panta_stage_diffuse(solver, error));
  clock_stage(solver, PANTA_STAGE_TRANSPORT, &since);
  for (int pass = 0; pass < solver->problem->scheme.picard; pass++) {
    const double released = panta_stage_interpolate(solver, pass);
    clock_stage(solver, PANTA_STAGE_INTERPOLATE, &since);
    PANTA_TRY(panta_stage_solve_pressure(solver, pass, released, &reference, error));
    clock_stage(solver, PANTA_STAGE_PRESSURE, &since);
  }
  panta_stage_correct(solver);
  clock_stage(solver, PANTA_STAGE_CORRECT, &since);
  return PANTA_OK;
}

static panta_status run_paced_stages(panta_solver *solver, double *allowed, panta_error *error) {
  panta_local_steps_swap_volumes(solver);
  const panta_status status = run_stages(solver, allowed, error);
  panta_local_steps_swap_volumes(solver);
  if (status == PANTA_OK && !solver->openings)
    panta_totals_restore(solver);
  return status;
}

/* Makes the new state the present one, unless it is not physical or has outrun the step. */
static panta_status accept_state(panta_solver *solver, double *allowed, panta_error *error) {
  double since = panta_clock();
  panta_swap_evolved(&solver->fields);
  panta_status status = panta_recover(solver, error);
  if (status == PANTA_OK)
    status = check_courant(solver, &solver->cells, PANTA_OVERRUN_BY_FLOW, allowed, error);
  if (status == PANTA_OK && !solver->step.pace)
    status = panta_check_sound(solver, allowed, error);
  if (status != PANTA_OK)
    panta_swap_evolved(&solver->fields);
  clock_stage(solver, PANTA_STAGE_CORRECT, &since);
  return status;
}

/* On failure all is as it was, and *allowed is the step to try next, if the speeds tell. */
static panta_status attempt_step(panta_solver *solver, double *allowed, panta_error *error) {
  panta_status status = solver->step.pace ? run_paced_stages(solver, allowed, error)
                                          : run_stages(solver, allowed, error);
  if (status == PANTA_OK)
    status = accept_state(solver, allowed, error);
  if (solver->step.moves)
    panta_motion_end_step(solver, status == PANTA_OK);
  panta_error none; /* the old state has been recovered before */
  if (status != PANTA_OK)
    panta_recover_anew(solver, &none);
  return status;
}

/* A retried step lumps the mass. If that is not enough, every cell falls back to first order. */
static void fall_back(panta_solver *solver, int halvings) {
  solver->consistent_mass = halvings > 0 || solver->step.pace ? 0 : PANTA_CONSISTENT_MASS;
  solver->step.scheme.second_order =
      solver->problem->scheme.order == 2 && halvings < PANTA_HALVINGS_BEFORE_FIRST_ORDER;
}

/* Each cause brings its own advice. */
static panta_status give_up(const panta_solver *solver, panta_error *error) {
  panta_error_prefix(error, "at t = %.9g, step %lld, even with dt = %.3g: ", solver->progress.time,
                     (long long)solver->progress.steps + 1, solver->step.dt);
  return PANTA_FAILED;
}

/* Even steps up to the target: the pressure suffers from any change of dt. Local steps keep their
 * length, and only the clock is evened. Returns the number of steps that remain. */
static double size_step(panta_solver *solver, double allowed, double target) {
  panta_step *step = &solver->step;
  const double remaining = target - solver->progress.time;
  const double tick =
      step->pace ? panta_min(allowed, solver->problem->limits.stop / PANTA_FEWEST_SEARCH_STEPS)
                 : allowed;
  const double steps = panta_max(1, ceil(remaining / tick * (1 - 1e-12)));
  step->dt = step->pace ? allowed : remaining / steps;
  step->projection_dt = step->pace ? allowed : panta_projection_step(solver, allowed);
  solver->end_time = steps == 1 ? target : solver->progress.time + remaining / steps;
  return steps;
}

panta_status panta_solver_step(panta_solver *solver, double target, panta_error *error) {
  if (solver->solid)
    return panta_solid_step(solver, target, error);
  panta_progress *progress = &solver->progress;
  panta_step *step = &solver->step;
  double allowed = panta_plan_step(solver, target);
  if (solver->step.moves && panta_motion_check_mesh(solver, error) != PANTA_OK)
    return give_up(solver, error);

  progress->iterations = 0;
  for (int attempt = 0, halvings = 0;; attempt++) {
    const double steps = size_step(solver, allowed, target);
    panta_plan_debt(solver);
    fall_back(solver, halvings);
    /* A search need not get there, and diffusion's steps grow; theirs must only move the clock. */
    if (!((solver->search || solver->diffusion ? progress->time / step->dt : steps) <
          PANTA_MOST_STEPS_TO_TARGET)) {
      if (attempt == 0)
        panta_error_set(error,
                        "%s leaves too short a step to reach the next output time; check the units "
                        "of what sets it, and of time.stop",
                        panta_limit_step(solver).limit);
      return give_up(solver, error);
    }
    allowed = 0;
    const panta_status status = attempt_step(solver, &allowed, error);
    if (status == PANTA_OK)
      break;
    if (status != PANTA_FAILED || solver->is_past_retry)
      return status;
    progress->rejected_steps++;
    progress->rejection = *error;
    if (allowed == 0) {
      allowed = 0.5 * step->dt;
      halvings++;
    }
    /* The speeds at the end of a step that was far too long are no guide. */
    allowed =
        panta_min(panta_max(allowed, PANTA_SHORTEST_RETRY * step->dt), panta_limit_step(solver).dt);
    if (halvings > PANTA_MOST_HALVINGS || attempt == PANTA_MOST_ATTEMPTS)
      return give_up(solver, error);
  }
  progress->dt = step->dt;
  progress->time = solver->end_time;
  progress->steps++;
  progress->total_iterations += progress->iterations;
  if (solver->search)
    panta_search_note_step(solver);
  return PANTA_OK;
}
