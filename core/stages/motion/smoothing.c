/* The P1 solver that the core lends to mesh-motion plugins. */
#include "stages/motion/motion.h"

/* It tightens twice as fast as the pressure's, for runs that are to be compared. */
double panta_smoothing_tolerance(const panta_solver *solver) {
  const double tolerance = solver->problem->scheme.tolerance,
               ratio = tolerance / PANTA_USUAL_TOLERANCE;
  return panta_min(PANTA_SMOOTHING_RESIDUAL,
                   panta_max(tolerance, PANTA_SMOOTHING_RESIDUAL * ratio * ratio));
}

static panta_status smooth(panta_solver *solver, double mass, double diffusion) {
  panta_motion *motion = solver->motion;
  const panta_step *step = &solver->step;
  const panta_index vertices = solver->mesh->owned.vertices;
  const double tolerance =
      panta_min(panta_smoothing_tolerance(solver),
                solver->progress.steps ? PANTA_SMOOTHING_RESIDUAL : PANTA_FIRST_SMOOTHING_RESIDUAL);
  const double inverse_dt = solver->progress.steps ? 1 / solver->progress.dt : 0;
  motion->keeps_curves = mass == 0;
  for (int k = 0; k < solver->mesh->dim; k++) {
#pragma omp parallel for simd schedule(static)
    for (panta_index v = 0; v < vertices; v++) {
      motion->smoother_mass[v] = mass / diffusion * step->after.vertex_mass[v];
      motion->source[k][v] = motion->smoother_mass[v] * motion->velocity[k][v];
      motion->velocity[k][v] =
          inverse_dt > 0 ? step->ale.displacement[k][v] * inverse_dt : motion->velocity[k][v];
    }
  }
  panta_constraints_impose(solver, motion->velocity);
  panta_over_blocks(solver, solver->kernels->assemble_laplacian,
                    &(panta_laplacian_job){step, .out = {&motion->smoother_weights}});
  panta_p1_add_spills(&solver->p1, &motion->smoother_weights);

  for (int k = 0; k < solver->mesh->dim; k++) {
    panta_system *system = &motion->smoother[k].system;
    system->mass = motion->smoother_mass;
    system->weight = motion->smoother_weights.sum;
    system->is_free = motion->is_free[k];
    system->rhs = motion->source[k];
    system->x = motion->velocity[k];
    double reference = -1; /* the right-hand side would hide a shock in a fast stream */
    PANTA_TRY(panta_linear_solve(&motion->smoother[k], tolerance, &reference, motion->error));
  }
  return PANTA_OK;
}

typedef enum plugin_call { SMOOTHS, RETURNS, FAILS } plugin_call;

/* A plugin sees one rank's vertices, and may act on what it sees. Unless all ranks' plugins make
 * the same call, this is their last word with each other, so that none waits for ever. */
static panta_status agree_on_call(const panta_solver *solver, plugin_call call, double mass,
                                  double diffusion) {
  const char *name = solver->problem->motion.is->plugin.name;
  double most[] = {call == FAILS,      call == SMOOTHS, mass,      diffusion,
                   -(call == SMOOTHS), -mass,           -diffusion};
  panta_ranks_max(most, 7);
  PANTA_REQUIRE(most[0] == 0, solver->motion->error, PANTA_FAILED, "the mesh motion '%s' failed",
                name);
  for (int n = 1; n <= 3; n++)
    PANTA_REQUIRE(!(most[n] > -most[n + 3]), solver->motion->error, PANTA_BAD_INPUT,
                  "the mesh motion '%s' does not call smooth() alike on all ranks; its calls and "
                  "their mass and diffusion must not depend on the vertices",
                  name);
  return PANTA_OK;
}

bool panta_motion_smooth(const panta_motion_task *task, double mass, double diffusion) {
  panta_solver *solver = task->core;
  panta_status *status = &solver->motion->smoother_status;
  if (*status == PANTA_OK)
    *status = agree_on_call(solver, SMOOTHS, mass, diffusion);
  if (*status == PANTA_OK && diffusion > 0)
    *status = smooth(solver, mass, diffusion);
  return *status == PANTA_OK;
}

panta_status panta_motion_end_task(panta_solver *solver, bool has_succeeded) {
  PANTA_TRY(solver->motion->smoother_status);
  return agree_on_call(solver, has_succeeded ? RETURNS : FAILS, 0, 0);
}
