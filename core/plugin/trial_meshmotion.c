/* The conformance suite of a mesh-motion model, with a stand-in for the core's solver. */
#include "plugin/trial.h"

typedef struct solver {
  panta_trial *trial;
  bool succeeds, called;
} solver;

static bool smooth(const panta_motion_task *task, double mass, double diffusion) {
  solver *stand_in = task->core;
  stand_in->called = true;
  panta_trial_check(stand_in->trial, "it gives smooth() a positive definite problem",
                    mass >= 0 && diffusion >= 0 && mass + diffusion > 0 &&
                        isfinite(mass + diffusion),
                    "mass = %g, diffusion = %g", mass, diffusion);
  return stand_in->succeeds;
}

static bool move(panta_motion_task task, solver *stand_in, panta_trial_row *velocity) {
  for (int k = 0; k < task.dim; k++) {
    panta_trial_mark(velocity[k]);
    for (int i = 0; i < task.count; i++)
      velocity[k][i] = 0;
    task.velocity[k] = velocity[k];
  }
  task.core = stand_in;
  const panta_instance *instance = &stand_in->trial->instance;
  return instance->is->meshmotion.move(instance->self, &task);
}

static void check_dimension(panta_trial *trial, int dim, const double *const *const *fields) {
  panta_trial_row position[3], flow[3], velocity[3], again[3];
  panta_motion_task task = {.dim = dim,
                            .count = PANTA_TRIAL_COUNT,
                            .time = 0.3,
                            .dt = 0.01,
                            .field = fields,
                            .smooth = smooth};
  for (int k = 0; k < dim; k++) {
    panta_trial_fill(trial, position[k], -1, 1);
    panta_trial_fill(trial, flow[k], -1, 1);
    task.position[k] = position[k];
    if (trial->instance.is->meshmotion.flags & PANTA_MOTION_USES_FLOW)
      task.material_velocity[k] = flow[k];
  }
  solver working = {trial, true, false}, failing = {trial, false, false};
  panta_trial_check(trial, "it succeeds in 2D and 3D", move(task, &working, velocity),
                    "it returns false in %dD", dim);
  move(task, &working, again);
  for (int k = 0; k < dim; k++) {
    panta_trial_check_extent(trial, velocity[k], task.count);
    for (int i = 0; i < task.count; i++) {
      panta_trial_check(trial, "every velocity is finite", isfinite(velocity[k][i]),
                        "one is %g in %dD", velocity[k][i], dim);
      panta_trial_check(trial, "it keeps no history, so a step can be retried or restarted",
                        !(fabs(velocity[k][i] - again[k][i]) > 0), "%.9g, and then %.9g",
                        velocity[k][i], again[k][i]);
    }
  }
  const bool moved = move(task, &failing, again);
  panta_trial_check(trial, "it fails when smooth() does", !(moved && failing.called),
                    "it returns true after a failed solve");
}

void panta_trial_meshmotion(panta_trial *trial, const double *const *const *fields) {
  check_dimension(trial, 2, fields);
  check_dimension(trial, 3, fields);
}
