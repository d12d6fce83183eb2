/* The explicit update of one block: reconstruct, take fluxes, accumulate. */
#include "kernels/entries.h"

enum { NODE_ROW = 2 * DIM };

/* A variable at mid-step, in one row of an entry's states. */
INLINE double *state_of(const panta_flow *flow, double *states, int variable, int row) {
  return &states[variable / PACK * panta_state_plane(DIM, &flow->blocks) +
                 row * panta_state_row(&flow->blocks) + variable % PACK];
}

/* Adds to a boundary cell's value at mid-step, on its first side's dual faces and at its node. */
static void shift_states(const panta_flow *flow, double *states, int variable, double shift) {
  for (int row = 0; row <= NODE_ROW; row += 2)
    *state_of(flow, states, variable, row) += shift;
}

/* The step to the wall's temperature belongs to grad T, which drives J. */
static void feel_wall_temperature(const panta_flow *flow, const panta_boundary_face *face,
                                  double *states) {
  const panta_material *material = &flow->material;
  const double dt = 0.5 * flow->dt, T = flow->T[face->cell];
  const double rate =
      flow->now.cell[VAR_RHO][face->cell] * T / (material->rho0 * material->T0 * material->tau2);
  const double step = dt * (face->T - T) / (flow->before.cell_volume[face->cell] * (1 + dt * rate));
  EACH_AXIS(k)
    shift_states(flow, states, VAR_J + k, -step * face->normal[k]);
}

/* Holds the boundary cells to their rules at mid-step, and keeps their states for the outer flux.
 */
static void hold_boundary_cells(const panta_flow *flow, const panta_block *block,
                                const panta_scratch *scratch) {
  for (panta_index n = 0; n < block->boundary_faces; n++) {
    panta_boundary_face *face = &flow->boundary[block->first_boundary_face + n];
    double *states = &scratch->states[PACK * (face->cell - block->first_cell)];
    double lack[3] = {0}, held[3];
    EACH_AXIS(k)
      lack[k] = 0.5 * (flow->velocity[k][face->cell] + face->velocity[k]) -
                *state_of(flow, states, VAR_U + k, NODE_ROW);
    panta_held_part(face, lack, held);
    EACH_AXIS(k)
      shift_states(flow, states, VAR_U + k, held[k]);
    if (flow->layout.A && face->rule.fixed_temperature && flow->second_order)
      feel_wall_temperature(flow, face, states);
    for (int v = 0; v < panta_reconstructed(&flow->layout); v++)
      face->half[v] = *state_of(flow, states, v, NODE_ROW);
  }
}

/* The rates of the momentum and the energy that no flux gives. */
INLINE void find_sources(const panta_flow *flow, const panta_block *block,
                         const panta_scratch *scratch, panta_index i, lanes inverse_volume,
                         lanes source[VAR_A]) {
  const panta_index cell = block->first_cell + i;
  source[VAR_RHO] = source[VAR_ENERGY] = splat(0);
  EACH_AXIS(k)
    source[VAR_U + k] = -load(&flow->gradient[k][cell]);
  if (!flow->has_gravity)
    return;
  const double *nodes = state_of(flow, &scratch->states[PACK * i], VAR_RHO, NODE_ROW);
#define LANE(n) &nodes[PACK * n]
  const pack node = packs_at((lane_places){{LANES_EACH(LANE)}});
#undef LANE
  const lanes rho = flow->moves ? node.at[VAR_RHO] * load(&flow->mid_volume[cell]) * inverse_volume
                                : node.at[VAR_RHO];
  EACH_AXIS(k) {
    source[VAR_U + k] += rho * flow->gravity[k];
    source[VAR_ENERGY] += rho * flow->gravity[k] * node.at[VAR_U + k];
  }
}

/* |C'| Q* = |C| Q - dt (outflow + |C'| grad p - |C_mid| rho g), written as a change of Q, for one
 * plane. The variable after the `count` conserved ones is the dilatation. */
INLINE void update_plane(const panta_flow *flow, const panta_block *shared,
                         const panta_scratch *scratch, int plane, int count) {
  const panta_block block = *shared;
  const double *outflows = &scratch->outflows[plane * panta_outflow_plane(DIM, &flow->blocks)];
  const double dt = flow->dt;
  const int transported = count + (flow->low_mach > 0);
  EACH_LANES(i, 0, block.own_end) {
    const panta_index cell = block.first_cell + i;
    const lanes volume = stream_in(&flow->after.cell_volume[cell]), inverse = 1 / volume;
    const lanes growth =
        flow->moves ? (volume - stream_in(&flow->before.cell_volume[cell])) * inverse : splat(0);
    const panta_local *places = column_of(block.outflow, 2, 0, i);
    __builtin_prefetch(&places[2 * 128]);
    const pack first = gather_packs(outflows, places);
    const pack second = gather_packs(outflows, &places[PANTA_GROUP]);
    lanes source[VAR_A];
    if (PACK * plane < VAR_A)
      find_sources(flow, &block, scratch, i, inverse, source);
    EACH_OF(n, PACK) {
      const int v = PACK * plane + n;
      lanes rate = -inverse * (first.at[n] + second.at[n]);
      if (v < VAR_A)
        rate += source[v];
      if (v < count) {
        const lanes q = stream_in(&flow->now.cell[v][cell]);
        store_own(&block, flow->transported[v], i, q + (dt * rate - growth * q));
      } else if (v < transported) {
        store_own(&block, flow->dilatation, i, growth + dt * rate);
      }
    }
  }
}

/* A rim cell belongs to another block or rank, and meets this one with its second side. */
static void keep_rim_outflows(const panta_flow *flow, const panta_block *block,
                              const panta_scratch *scratch) {
  const int count = panta_transported(flow);
  for (int plane = 0; plane < panta_planes(count); plane++) {
    const double *outflows = &scratch->outflows[plane * panta_outflow_plane(DIM, &flow->blocks)];
    EACH_LANES(i, block->rim_begin, block->rim_end) {
      const pack outflow = gather_packs(outflows, column_of(block->outflow, 2, 1, i));
      for (int n = 0; n < PACK && PACK * plane + n < count; n++)
        store(&flow->blocks.rim_outflow[PACK * plane + n][block->first_rim + i - block->rim_begin],
              outflow.at[n]);
    }
  }
}

BLOCK_KERNEL(transport_block) {
  const panta_block *next = block_after(flow, block);
  look_ahead_at_lists(next, next->stencil_end);
  VARIANT(reconstruct_block)(flow, block, scratch);
  hold_boundary_cells(flow, block, scratch);
  VARIANT(flux_block)(flow, block, scratch);
  update_plane(flow, block, scratch, 0, PACK);
  for (int plane = 1; plane < panta_planes(panta_transported(flow)); plane++)
    update_plane(flow, block, scratch, plane, flow->layout.count);
  keep_rim_outflows(flow, block, scratch);
}
