/* The P1 solver that the core lends to mesh-motion plugins. */
#include "stages/motion.h"

/* Any velocity gives a valid mesh motion, and each step starts from the last one's, so the solve
 * may be this much looser than the pressure's. */
#define TOLERANCE_FACTOR 1e5

static panta_status smooth(panta_solver *solver, double mass, double diffusion) {
  panta_motion *motion = solver->motion;
  const panta_flow *flow = &solver->flow;
  const panta_index vertices = solver->mesh->vertices;
  const double tolerance = solver->problem->scheme.tolerance;
  const double inverse_dt = solver->progress.steps ? 1 / solver->progress.dt : 0;
  motion->keeps_curves = mass == 0;
  for (int k = 0; k < solver->mesh->dim; k++) {
#pragma omp parallel for simd schedule(static)
    for (panta_index v = 0; v < vertices; v++) {
      flow->mass[v] = mass / diffusion * flow->after.vertex_mass[v];
      motion->source[k][v] = flow->mass[v] * motion->velocity[k][v];
      motion->velocity[k][v] =
          inverse_dt > 0 ? flow->displacement[k][v] * inverse_dt : motion->velocity[k][v];
    }
  }
  panta_guides_impose(solver, motion->velocity);
  panta_over_elements(solver, solver->kernels->assemble_laplacian);
  panta_p1_sum_edges(&solver->p1, flow->edge_terms, solver->weights);

  for (int k = 0; k < solver->mesh->dim; k++) {

    panta_system *system = &motion->smoother[k].system;
    system->mass = flow->mass;
    system->weight = solver->weights;
    system->is_free = motion->is_free[k];
    system->rhs = motion->source[k];
    system->x = motion->velocity[k];
    double reference = 0;
    PANTA_TRY(panta_linear_solve(&motion->smoother[k],
                                 inverse_dt > 0 ? panta_min(TOLERANCE_FACTOR * tolerance, 1e-2)
                                                : tolerance,
                                 &reference, motion->error));
  }
  return PANTA_OK;
}

bool panta_motion_smooth(const panta_motion_task *task, double mass, double diffusion) {
  panta_solver *solver = task->core;
  if (diffusion > 0)
    solver->motion->smoother_status = smooth(solver, mass, diffusion);
  return solver->motion->smoother_status == PANTA_OK;
}
