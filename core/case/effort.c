#include "case/effort.h"

#include "base/log.h"
#include "base/ranks.h"
#include "model/tuning.h"

#include <omp.h>
#include <string.h>

/* Beyond the first, a folder is hard even to list; beyond the second, no file system has room. */
static const double MANY_FILES = 1e6, TOO_MANY_FILES = 1e8;
/* The history alone then has 20 GB. */
static const double MANY_STEPS = 1e8;
/* A fast core's; see docs/performance.md. */
static const double ELEMENT_STEP_SECONDS = 1.5e-7, MANY_DAYS = 30;

/* A steady run may end long before its stop. */
static double steps_of(const panta_case *setup, double dt) {
  return setup->problem.steady > 0 ? 0 : fmin(setup->stop / dt, (double)setup->max_steps);
}

panta_status panta_effort_check_keys(const panta_case *setup, panta_error *error) {
  const panta_output_plan *plan = &setup->output;
  bool has_frames = false;
  for (int field = 0; field < PANTA_MOST_FIELDS; field++)
    has_frames |= plan->fields[field];
  const double frames = has_frames ? steps_of(setup, plan->every) : 0;
  const double files = frames * (panta_rank_count() + (panta_rank_count() > 1));
  PANTA_REQUIRE(files <= TOO_MANY_FILES, error, PANTA_BAD_INPUT,
                "output.every = %g means %.3g files up to time.stop = %g; it is the time between "
                "frames, so raise it, or lower the stop",
                plan->every, files, setup->stop);
  if (files > MANY_FILES)
    panta_warning("%s: output.every = %g means %.3g files up to time.stop = %g; it is the time "
                  "between frames",
                  setup->path, plan->every, files, setup->stop);
  const double checkpoints = steps_of(setup, plan->checkpoint_every);
  if (checkpoints > MANY_FILES)
    panta_warning("%s: output.checkpoint_every = %g means writing %.3g files up to time.stop = %g; "
                  "it is the simulated time between checkpoints",
                  setup->path, plan->checkpoint_every, checkpoints, setup->stop);
  const double max_dt = setup->problem.limits.max_dt, steps = steps_of(setup, max_dt);
  PANTA_REQUIRE(steps < PANTA_MOST_STEPS_TO_TARGET, error, PANTA_BAD_INPUT,
                "time.max_dt = %g means %.3g steps up to time.stop = %g, which would take years; "
                "raise it, or lower the stop",
                max_dt, steps, setup->stop);
  return PANTA_OK;
}

bool panta_effort_warn_of_steps(const panta_case *setup, panta_solver *solver) {
  const panta_progress *now = panta_solver_progress(solver);
  const panta_step_limits *limits = &setup->problem.limits;
  panta_outlook outlook = panta_solver_outlook(solver);
  /* These start short, and then lengthen. */
  const bool diffuses = setup->problem.has_viscosity || setup->problem.has_conduction;
  const bool grows = strstr(outlook.limit, "diffusi") || (now->has_implicit_waves && !diffuses);
  if (now->steps == 0 && strncmp(outlook.limit, "time.", strlen("time.")) != 0 &&
      (grows || strcmp(outlook.limit, "the sound") == 0))
    outlook.dt = limits->max_dt, outlook.limit = "time.max_dt";
  if (setup->output.every < outlook.dt)
    outlook.dt = setup->output.every, outlook.limit = "output.every";
  if (setup->output.checkpoint_every < outlook.dt)
    outlook.dt = setup->output.checkpoint_every, outlook.limit = "output.checkpoint_every";

  const double steps =
      fmin((setup->stop - now->time) / outlook.dt, (double)(setup->max_steps - now->steps));
  double cores = omp_get_max_threads();
  panta_ranks_sum(&cores, 1);
  const double days =
      steps * (double)setup->mesh.whole.elements * ELEMENT_STEP_SECONDS / cores / 86400;
  if (setup->problem.steady > 0 || (steps < MANY_STEPS && days < MANY_DAYS))
    return false;
  const bool blames_cfl = limits->cfl < 0.1 && strncmp(outlook.limit, "the ", strlen("the ")) == 0;
  panta_warning("%s: time.stop = %g is %.2g steps away, which would take %s: the step is %.3g, "
                "limited by %s%s; check both",
                setup->path, setup->stop, steps,
                days < MANY_DAYS ? "days or more, and fill a disk with their history"
                : days < 700     ? "months"
                                 : "years",
                outlook.dt, outlook.limit, blames_cfl ? " and a small time.cfl" : "");
  return true;
}
