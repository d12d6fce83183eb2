/* Stage 2: the explicit finite-volume update of the cells, and their stiff sources. */
#include "stages/boundary/boundary.h"
#include "stages/motion/motion.h"

_Static_assert(PANTA_MAX_VARIABLES + 1 <= (int)PANTA_MOST_HALO_ARRAYS, "a halo must hold a state");

#define LEAST_WAVE_DAMPING 0.25

/* A cell is on the rim of at most one block, so no two threads meet. */
static void add_rim_outflows(const panta_flow *flow, const panta_block *block,
                             const panta_scratch *scratch, panta_tally *tally) {
  (void)scratch, (void)tally;
  const int count = panta_transported(flow);
  for (panta_index n = 0; n < block->rim_end - block->rim_begin; n++) {
    const panta_index cell = block->outer_cell[n];
    const double factor = flow->dt / flow->after.cell_volume[cell];
    for (int v = 0; v < count; v++)
      flow->transported[v][cell] -= factor * flow->blocks.rim_outflow[v][block->first_rim + n];
  }
}

/* Waves that relax within the half step hardly travel. Damping at their full speed would add to the
 * viscosity, which is then the one that holds the scheme steady. */
static double wave_damping(const panta_solver *solver) {
  const panta_material *material = &solver->flow.material;
  const double shear_life = material->cs > 0 ? material->tau1 / 6 : 0;
  const double heat_life = material->ch > 0 ? material->tau2 * material->rho0 * material->T0 *
                                                  solver->cells.max[PANTA_MAX_IMPULSE_LIFE]
                                            : 0;
  return panta_max(LEAST_WAVE_DAMPING,
                   1 / (1 + 0.5 * solver->flow.dt / panta_max(shear_life, heat_life)));
}

static void even_out_dilatation(panta_solver *solver) {
  panta_clear(solver->flow.vertex_dilatation, solver->mesh->vertices);
  if (solver->surface_stress)
    panta_surface_share_sweep(solver, false);
  panta_over_owned_vertices(solver, solver->kernels->pool_at_vertices);
  double *const *pool = solver->flow.pool;
  double *const pools[] = {
      solver->flow.vertex_dilatation, pool[0], pool[1], pool[2], pool[3], pool[4]};
  panta_share_vertices(solver, pools, solver->flow.layout.energy + 2);
  panta_over_owned_cells(solver, solver->kernels->trade_with_pools);
  if (solver->surface_stress)
    panta_surface_share_sweep(solver, true);
}

/* The inner blocks run while the far ghosts' values travel. */
static void transport_all_blocks(const panta_solver *solver) {
  const panta_flow *flow = &solver->flow;
  double *limited[PANTA_MAX_VARIABLES];
  for (int v = 0; v < panta_reconstructed(&flow->layout); v++)
    limited[v] = panta_limited_variable(flow, v);
  panta_halo_begin(solver->mesh->halo.far_cells, limited, panta_reconstructed(&flow->layout));
  panta_over_some_blocks(solver, 0, flow->blocks.inner, solver->kernels->transport_block);
  panta_halo_end(solver->mesh->halo.far_cells);
  panta_over_some_blocks(solver, flow->blocks.inner, flow->blocks.count,
                         solver->kernels->transport_block);
  panta_over_blocks(solver, add_rim_outflows);
}

static void share_transported(const panta_solver *solver) {
  const panta_flow *flow = &solver->flow;
  double *arrays[PANTA_MAX_VARIABLES + 1];
  for (int v = 0; v < flow->layout.count; v++)
    arrays[v] = flow->transported[v];
  arrays[flow->layout.count] = flow->stored_energy;
  panta_halo_exchange(solver->mesh->halo.near_cells, arrays,
                      flow->layout.count + (flow->stored_energy != NULL));
}

panta_status panta_stage_transport(panta_solver *solver, panta_error *error) {
  panta_flow *flow = &solver->flow;
  for (int v = 0; v < flow->layout.count; v++)
    flow->transported[v] = flow->next.cell[v];

  flow->transported[flow->layout.count] = flow->dilatation;
  flow->wave_damping = wave_damping(solver);
  /* A rank whose boundary function fails keeps pace with the others until all can be told. */
  panta_status status = panta_patches_impose(solver, solver->progress.time + flow->dt, error);
  transport_all_blocks(solver);
  panta_boundary_average_surface_stress(solver);
  if (status == PANTA_OK)
    status = panta_boundary_transport(solver, error);
  if (solver->problem->boundary_count > 0)
    PANTA_TRY(panta_ranks_agree(status, error));

  if (flow->low_mach > 0) {
    PANTA_TRY(panta_p1_list_cells(&solver->p1, &solver->pool, error));
    even_out_dilatation(solver);
  }
  panta_boundary_hold_velocities(solver);
  if (flow->layout.A)
    panta_over_owned_cells(solver, solver->kernels->relax);
  share_transported(solver);
  return PANTA_OK;
}
