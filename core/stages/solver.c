/* Creates and frees the solver. */
#include "base/log.h"
#include "stages/boundary/boundary.h"
#include "stages/motion/motion.h"

#include <stdlib.h>

static void describe_flow(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  const panta_scheme *scheme = &problem->scheme;
  const panta_index chunks = (solver->mesh->elements - 1) / PANTA_ELEMENT_CHUNK + 1;
  solver->flow =
      (panta_flow){.mesh = solver->mesh,
                   .stride = chunks * PANTA_ELEMENT_CHUNK,
                   .layout = panta_layout_make(solver->mesh->dim, problem->carries_A_and_J,
                                               scheme->cleaning_A > 0, scheme->cleaning_J > 0,
                                               &problem->material),
                   .material = problem->material,
                   .thermodynamics = {.eos = &problem->eos,
                                      .p_ref = problem->material.p_ref,
                                      .is_linear = problem->eos.is->eos.flags & PANTA_EOS_LINEAR},
                   .flux = &scheme->flux,
                   .limiter = &scheme->limiter,
                   .second_order = scheme->order == 2,
                   .limits_conserved = scheme->limits_conserved,
                   .has_gravity = panta_dot(problem->gravity, problem->gravity) > 0,
                   .moves = problem->motion.is != NULL,
                   .gravity = {problem->gravity[0], problem->gravity[1], problem->gravity[2]},
                   .c_alpha = scheme->c_alpha,
                   .theta = scheme->theta,
                   .cleaning_A = scheme->cleaning_A,
                   .cleaning_J = scheme->cleaning_J,
                   .dt = 1};
}

static panta_status allocate(panta_solver *solver, panta_error *error) {
  panta_flow *flow = &solver->flow;
  PANTA_TRY(panta_p1_create(solver->mesh, panta_block_length(flow), solver->kernels, &solver->pool,
                            &solver->p1, error));
  if (flow->moves || !flow->thermodynamics.is_linear)
    PANTA_TRY(panta_p1_list_cells(&solver->p1, &solver->pool, error));
  panta_flow_allocate(solver);
  panta_blocks_create(solver);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solver", error));
  panta_linear_create(&solver->p1, solver->problem->scheme.solver,
                      solver->problem->scheme.tolerance, solver->linear_work, &solver->pool,
                      &solver->pressure);
  panta_system *system = &solver->pressure.system;
  system->mass = flow->mass;
  system->weight = solver->weights;
  system->is_free = solver->is_free;
  system->rhs = flow->rhs;
  system->x = flow->dp;
  return panta_ranks_check_pool(&solver->pool, "the solver", error);
}

static panta_status start(panta_solver *solver, panta_error *error) {
  PANTA_TRY(
      panta_ranks_agree(panta_kernels_select(solver->mesh->dim, &solver->kernels, error), error));
  const panta_linear_method wanted = solver->problem->scheme.solver;
  if (panta_linear_usable_method(wanted) != wanted)
    panta_warning("scheme.solver = \"%s\" works on one rank only, so this run uses \"%s\"",
                  panta_linear_method_name(wanted),
                  panta_linear_method_name(panta_linear_usable_method(wanted)));
  solver->progress.vector_path = solver->kernels->path;
  solver->progress.linear_method = panta_linear_method_name(PANTA_SOLVE_CG);
  describe_flow(solver);
  PANTA_TRY(allocate(solver, error));
  PANTA_TRY(panta_patches_create(solver, error));
  PANTA_TRY(panta_measure_mesh(solver, error));

  PANTA_TRY(panta_sample_initial_state(solver, error));
  PANTA_TRY(panta_patches_start(solver, error));
  if (solver->flow.moves)
    PANTA_TRY(panta_motion_create(solver, error));

  if (!panta_settle(solver, false)) {
    panta_name_fault(solver, error);
    panta_error_prefix(error, "%s: ", solver->problem->initial.origin);
    return PANTA_BAD_INPUT;
  }

  solver->first_waiting_step = panta_first_waiting_step(solver);
  solver->initial_inverse_size = solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  return PANTA_OK;
}

panta_status panta_solver_create(const panta_problem *problem, panta_mesh *mesh,
                                 panta_solver **solver, panta_error *error) {
  *solver = calloc(1, sizeof **solver);
  PANTA_REQUIRE(*solver, error, PANTA_BAD_INPUT, "out of memory for the solver");
  (*solver)->problem = problem;
  (*solver)->mesh = mesh;
  if (start(*solver, error) == PANTA_OK)
    return PANTA_OK;
  panta_solver_free(*solver);
  *solver = NULL;
  return PANTA_BAD_INPUT;
}

void panta_solver_free(panta_solver *solver) {
  if (!solver)
    return;
  if (solver->motion)
    panta_motion_free(solver->motion);
  panta_linear_free(&solver->pressure);
  panta_pool_free(&solver->pool);
  free(solver);
}
