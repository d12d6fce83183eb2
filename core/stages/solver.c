/* Creates and frees the solver. */
#include "base/log.h"
#include "stages/boundary/boundary.h"
#include "stages/components.h"
#include "stages/control/control.h"
#include "stages/diffusion/diffusion.h"
#include "stages/gravity/gravity.h"
#include "stages/motion/motion.h"
#include "stages/scalars.h"
#include "stages/solid/solid.h"
#include "stages/sources/sources.h"
#include "stages/steady/steady.h"

#include <stdlib.h>

/* What nothing feels is not carried: left to itself it would grow without bound. */
static panta_carried carried_by(const panta_problem *problem) {
  const panta_material *material = &problem->material;
  panta_carried carried = {.phi = problem->scheme.cleaning_A > 0,
                           .psi = problem->scheme.cleaning_J > 0};
  carried.A = material->cs > 0 || carried.phi || problem->shows_A;
  carried.J = material->ch > 0 || carried.psi || problem->shows_J;
  carried.rotation = carried.A && isfinite(material->tau1);
  carried.plastic_strain = panta_yields(problem);
  return carried;
}

static void describe_step(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  const panta_scheme *scheme = &problem->scheme;
  const panta_index chunks = (solver->mesh->elements - 1) / PANTA_ELEMENT_CHUNK + 1;
  solver->step =
      (panta_step){.mesh = solver->mesh,
                   .stride = chunks * PANTA_ELEMENT_CHUNK,
                   .layout = panta_layout_make(solver->mesh->dim, carried_by(problem)),
                   .material = problem->material,
                   .thermodynamics = {.eos = &problem->eos,
                                      .p_ref = problem->material.p_ref,
                                      .is_linear = problem->eos.is->eos.flags & PANTA_EOS_LINEAR},
                   .has_gravity = panta_dot(problem->gravity, problem->gravity) > 0,
                   .gravity = {problem->gravity[0], problem->gravity[1], problem->gravity[2]},
                   .scheme = {.flux = &scheme->flux,
                              .limiter = &scheme->limiter,
                              .second_order = scheme->order == 2,
                              .limits_conserved = scheme->limits_conserved,
                              .c_alpha = scheme->c_alpha,
                              .theta = scheme->theta,
                              .cleaning_A = scheme->cleaning_A,
                              .cleaning_J = scheme->cleaning_J},
                   .forcing = {.has_sources = problem->source_count > 0},
                   .moves = problem->motion.is != NULL,
                   .dt = 1};
  if (problem->has_viscosity)
    solver->step.material.cs = 0;
  if (problem->has_conduction)
    solver->step.material.ch = 0;
}

static panta_status allocate(panta_solver *solver, panta_error *error) {
  panta_step *step = &solver->step;
  PANTA_TRY(panta_p1_create(solver->mesh, panta_block_length(step), solver->kernels, &solver->pool,
                            &solver->p1, error));
  if (step->moves || !step->thermodynamics.is_linear)
    PANTA_TRY(panta_p1_list_cells(&solver->p1, &solver->pool, error));
  solver->boundary = PANTA_ARRAY(&solver->pool, panta_boundary_face, solver->mesh->boundary_faces);
  solver->faces = PANTA_ARRAY(&solver->pool, panta_face_extra, solver->mesh->boundary_faces);
  panta_blocks_create(solver);
  solver->fields.mesh = solver->mesh;
  solver->fields.pool = &solver->pool;
  step->has_body_force = step->has_gravity || solver->problem->has_viscosity;
  solver->keeps_mass_flux = solver->problem->scalar_count > 0;
  panta_declare_flow(solver);
  if (step->has_gravity)
    panta_declare_gravity(solver);
  if (solver->problem->scalar_count > 0)
    panta_declare_scalars(solver);
  if (step->forcing.has_sources)
    panta_declare_sources(solver);
  if (solver->problem->has_viscosity || solver->problem->has_conduction)
    panta_declare_diffusion(solver);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solver", error));
  panta_linear_create(&solver->p1, solver->problem->scheme.solver,
                      solver->problem->scheme.tolerance, solver->linear_work, &solver->pool,
                      &solver->pressure);
  panta_system *system = &solver->pressure.system;
  system->mass = solver->equation.capacity;
  system->weight = solver->equation.weight;
  system->is_free = solver->is_free;
  system->rhs = solver->equation.rhs;
  system->x = solver->equation.dp;
  panta_declare_run(solver);
  return panta_ranks_check_pool(&solver->pool, "the solver", error);
}

static panta_status recover_initial_state(panta_solver *solver, panta_error *error) {
  const panta_status status = panta_recover_anew(solver, error);
  if (status == PANTA_FAILED && !solver->is_past_retry)
    panta_error_prefix(error, "%s: ", solver->problem->initial.origin);
  return status;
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
  describe_step(solver);
  PANTA_TRY(allocate(solver, error));
  PANTA_TRY(panta_declare_components(solver, error));
  PANTA_TRY(panta_patches_create(solver, error));
  PANTA_TRY(panta_measure_mesh(solver, error));

  if (solver->problem->background.width > 0)
    PANTA_TRY(panta_background_create(solver, error));
  PANTA_TRY(panta_sample_initial_state(solver, error));
  panta_scalars_start(solver);
  PANTA_TRY(panta_patches_start(solver, error));
  if (solver->step.moves)
    PANTA_TRY(panta_motion_create(solver, error));

  PANTA_TRY(recover_initial_state(solver, error));
  if (solver->diffusion)
    panta_diffusion_start(solver);
  solver->initial_inverse_size = solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  PANTA_TRY(panta_step_control_create(solver, error));
  if (panta_seeks_steady_flow(solver->problem))
    PANTA_TRY(panta_search_create(solver, error));
  return panta_choose_waves(solver, error);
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
  if (solver->solid)
    panta_solid_free(solver->solid);
  if (solver->diffusion)
    panta_diffusion_free(solver->diffusion);
  if (solver->scalars)
    panta_scalar_diffusion_free(solver->scalars->diffusion);
  if (solver->motion)
    panta_motion_free(solver->motion);
  panta_linear_free(&solver->pressure);
  panta_pool_free(&solver->pool);
  free(solver);
}
