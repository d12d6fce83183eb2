/* Stage 2: the explicit finite-volume update of the cells, and their stiff sources. */
#include "stages/boundary.h"
#include "stages/motion.h"

#include <omp.h>
#include <string.h>

#define LEAST_WAVE_DAMPING 0.25

/* A cell is on the rim of at most one block, so no two threads meet. */
static void add_rim_outflows(const void *context, panta_index begin, panta_index end,
                             panta_tally *tally) {
  const panta_flow *flow = context;
  (void)tally;
  for (panta_index n = begin; n < end; n++) {
    const panta_index cell = flow->blocks.rim_cell[n];
    if (cell < 0)
      continue;
    const double factor = flow->dt / flow->after.cell_volume[cell];
    for (int v = 0; v < panta_transported(flow); v++)
      flow->transported[v][cell] -= factor * flow->blocks.rim_outflow[v][n];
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
  memset(solver->flow.vertex_dilatation, 0, (size_t)solver->mesh->vertices * sizeof(double));
  if (solver->surface_stress)
    panta_surface_share_sweep(solver, false);
  panta_over_vertices(solver, solver->kernels->pool_at_vertices);
  panta_over_cells(solver, solver->kernels->trade_with_pools);
  if (solver->surface_stress)
    panta_surface_share_sweep(solver, true);
}

panta_status panta_stage_transport(panta_solver *solver, panta_error *error) {
  panta_flow *flow = &solver->flow;
  for (int v = 0; v < flow->layout.count; v++)
    flow->transported[v] = flow->next.cell[v];
  flow->transported[flow->layout.energy] = flow->transported_energy;
  flow->transported[flow->layout.count] = flow->dilatation;
  flow->wave_damping = wave_damping(solver);
  PANTA_TRY(panta_patches_impose(solver, solver->progress.time + flow->dt, error));

#pragma omp parallel for schedule(static) num_threads(solver->thread_count)
  for (panta_index n = 0; n < flow->blocks.count; n++)
    solver->kernels->transport_block(flow, &flow->blocks.block[n],
                                     &solver->scratch[omp_get_thread_num()]);
  panta_over_ranges(flow->blocks.rim_length, add_rim_outflows, flow);
  PANTA_TRY(panta_boundary_transport(solver, error));

  if (flow->low_mach > 0)
    even_out_dilatation(solver);
  panta_boundary_hold_velocities(solver);
  if (flow->layout.A)
    panta_over_cells(solver, solver->kernels->relax);
  return PANTA_OK;
}
