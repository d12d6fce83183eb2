/* Stage 2: the explicit finite-volume update of the cells, and their stiff sources. */
#include "stages/boundary.h"

#include <omp.h>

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

panta_status panta_stage_transport(panta_solver *solver, panta_error *error) {
  panta_flow *flow = &solver->flow;
  for (int v = 0; v < flow->layout.count; v++)
    flow->transported[v] = flow->next.cell[v];
  flow->transported[flow->layout.energy] = flow->transported_energy;
  flow->transported[flow->layout.count] = flow->dilatation;
  PANTA_TRY(panta_patches_impose(solver, solver->progress.time + flow->dt, error));

#pragma omp parallel for schedule(static) num_threads(solver->thread_count)
  for (panta_index n = 0; n < flow->blocks.count; n++)
    solver->kernels->transport_block(flow, &flow->blocks.block[n],
                                     &solver->scratch[omp_get_thread_num()]);
  panta_over_ranges(flow->blocks.rim_length, add_rim_outflows, flow);
  PANTA_TRY(panta_boundary_transport(solver, error));

  if (flow->low_mach > 0) {
    panta_over_vertices(solver, solver->kernels->pool_at_vertices);
    panta_over_cells(solver, solver->kernels->trade_with_pools);
  }
  panta_boundary_hold_velocities(solver);
  if (flow->layout.A)
    panta_over_cells(solver, solver->kernels->relax);
  return PANTA_OK;
}
