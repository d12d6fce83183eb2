/* Stage 2: the explicit finite-volume update of the cells, their sources and their relaxation.
 * Reads `now`, `primitive` and `pressure_gradient`. Writes `star`, the next scalars, and the
 * boundaries' forces. */
#include "stages/boundary/boundary.h"
#include "stages/diffusion/diffusion.h"
#include "stages/gravity/gravity.h"
#include "stages/motion/motion.h"
#include "stages/scalars.h"
#include "stages/sources/sources.h"
#include "stages/yielding.h"

_Static_assert(PANTA_MAX_VARIABLES + 2 <= (int)PANTA_MOST_HALO_ARRAYS, "a halo must hold a state");

/* A cell is in the halo of at most one block, so no two threads meet. */
static void add_halo_outflows(const void *context, const panta_block *block,
                              const panta_workspace *workspace, panta_tally *tally) {
  (void)workspace, (void)tally;
  const panta_transport_job *job = context;
  const int count = panta_transported_count(job);
  for (panta_index n = 0; n < block->halo_end - block->halo_begin; n++) {
    const panta_index cell = block->outer_cell[n];
    const double factor = job->step->dt / job->step->after.cell_volume[cell];
    for (int v = 0; v < count; v++)
      job->out.star->cell[v][cell] -= factor * job->out.halo_outflow[v][block->first_halo_cell + n];
  }
}

/* The inner blocks run while the far ghosts' values travel. */
static void transport_blocks(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const double last_dt = step->scheme.theta * solver->progress.dt;
  const panta_transport_job job = {
      .step = step,
      .in = {.now = &solver->now,
             .primitive = &solver->primitive,
             .pressure_gradient = solver->pressure_gradient,
             .stratification = &solver->stratification,
             .background = solver->background,
             .bypass = panta_conducts(solver) ? solver->diffusion->conduction->bypass : NULL,
             .bypass_factor = last_dt * last_dt / step->dt,
             .has_slow_cells = solver->has_slow_cells,
             .keeps_mass_flux = solver->keeps_mass_flux},
      .out = {.star = &solver->star,
              .halo_outflow = solver->halo_outflow,
              .boundary = solver->boundary}};
  const int count = panta_reconstructed_count(&step->layout);
  double *limited[PANTA_MAX_VARIABLES];
  for (int v = 0; v < count; v++)
    limited[v] = panta_limited_variable(&job, v);
  panta_halo_begin(solver->mesh->halo.far_cells, limited, count);
  panta_over_some_blocks(solver, 0, step->blocks.inner, solver->kernels->transport_block, &job);
  panta_halo_end(solver->mesh->halo.far_cells);
  panta_over_some_blocks(solver, step->blocks.inner, step->blocks.count,
                         solver->kernels->transport_block, &job);
  panta_over_blocks(solver, add_halo_outflows, &job);
}

static void redistribute_dilatation(panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  const panta_redistribution *vertex = &solver->redistribution;
  const panta_redistribution_job job = {.step = &solver->step,
                                        .in = {.now = &solver->now,
                                               .energy_by_rho = solver->primitive.energy_by_rho,
                                               .dilatation = solver->star.cell[layout->count],
                                               .low_mach = solver->primitive.low_mach,
                                               .rho_by_p = solver->primitive.rho_by_p},
                                        .out = {.vertex = vertex, .cell = solver->star.cell}};
  if (solver->problem->scalar_count > 0)
    panta_scalars_note_density(solver);
  if (panta_conducts(solver))
    panta_conduction_discount_expansion(solver);
  panta_clear(vertex->dilatation, solver->mesh->vertices);
  panta_boundary_credit_vertices(solver);
  panta_over_owned_vertices(solver, solver->kernels->collect_at_vertices, &job);
  double *const *donated = vertex->donated;
  double *const shared[] = {vertex->dilatation, donated[0], donated[1],
                            donated[2],         donated[3], donated[4]};
  panta_share_vertices(solver, shared, layout->energy + 2);
  panta_over_owned_cells(solver, solver->kernels->redistribute, &job);
  panta_boundary_fill_cells(solver);
  if (solver->problem->scalar_count > 0)
    panta_scalars_redistribute(solver, job);
}

static void renew_wake(panta_solver *solver) {
  const panta_wake_job job = {
      .step = &solver->step,
      .in = {.wake_speed = solver->now.wake_speed, .viscosity = solver->star.viscosity},
      .out = {.wake_speed = solver->next.wake_speed}};
  panta_over_owned_cells(solver, solver->kernels->renew_wake, &job);
}

static void relax(panta_solver *solver) {
  const panta_relaxation_job job = {
      .step = &solver->step,
      .in = {.now = &solver->now, .T = solver->primitive.T},
      .out = {.cell = solver->star.cell, .stored_energy = solver->star.stored_energy}};
  panta_over_owned_cells(solver, solver->kernels->relax, &job);
}

static void share_transported(const panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  double *arrays[PANTA_MAX_VARIABLES + 2];
  for (int v = 0; v < layout->count; v++)
    arrays[v] = solver->star.cell[v];
  arrays[layout->count] = solver->next.wake_speed;
  arrays[layout->count + 1] = solver->star.stored_energy;
  panta_halo_exchange(solver->mesh->halo.near_cells, arrays, layout->count + 1 + layout->has_waves);
  if (solver->problem->scalar_count > 0)
    panta_halo_exchange(solver->mesh->halo.near_cells, solver->scalars->next,
                        solver->problem->scalar_count);
}

panta_status panta_stage_transport(panta_solver *solver, panta_error *error) {
  const panta_step *step = &solver->step;
  panta_begin_phase(&solver->fields, PANTA_IN_TRANSPORT);
  for (int v = 0; v < step->layout.count; v++)
    if (v != step->layout.energy)
      solver->star.cell[v] = solver->next.cell[v];

  /* A rank whose boundary function fails keeps up with the others until all can be told. */
  panta_status status = panta_patches_impose(solver, solver->progress.time + step->dt, error);
  if (panta_is_viscous(solver))
    solver->step.scheme.c_alpha += panta_viscosity_damping_speed(solver);
  transport_blocks(solver);
  solver->step.scheme.c_alpha = solver->problem->scheme.c_alpha;
  panta_boundary_average_surface_stress(solver);
  if (status == PANTA_OK)
    status = panta_boundary_transport(solver, error);
  if (solver->problem->boundary_count > 0)
    PANTA_TRY(panta_ranks_agree(status, error));

  if (step->moves && step->potential.exists)
    panta_gravity_lift_with_mesh(solver);
  if (solver->problem->scalar_count > 0)
    PANTA_TRY(panta_scalars_transport(solver, error));
  if (solver->has_slow_cells) {
    PANTA_TRY(panta_p1_list_cells(&solver->p1, &solver->pool, error));
    redistribute_dilatation(solver);
  }
  if (step->forcing.has_sources)
    PANTA_TRY(panta_sources_apply(solver, error));
  panta_boundary_impose_velocities(solver);
  if (step->layout.plastic_strain)
    panta_stage_yield(solver);
  if (step->layout.has_waves)
    relax(solver);
  renew_wake(solver);
  share_transported(solver);
  return PANTA_OK;
}
