/* The explicit update of one block: reconstruct, take fluxes, accumulate. */
#include "kernels/variant.h"

enum { VARIABLE_STATES = 2 * CORNERS * PANTA_CELL_CHUNK, NODE_STATE = DIM * PANTA_CELL_CHUNK };

/* Adds to a boundary cell's value at mid-step, at its node and on its dual faces. */
static void shift_states(double *states, int variable, double shift) {
  EACH_CORNER(row)
    states[variable * VARIABLE_STATES + row * PANTA_CELL_CHUNK] += shift;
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
    shift_states(states, VAR_J + k, -step * face->normal[k]);
}

/* Holds the boundary cells to their rules at mid-step, and keeps their states for the outer flux.
 */
static void hold_boundary_cells(const panta_flow *flow, const panta_block *block,
                                const panta_scratch *scratch) {
  for (panta_index n = 0; n < block->boundary_faces; n++) {
    panta_boundary_face *face = &flow->boundary[block->first_boundary_face + n];
    double *states =
        &scratch->states[panta_state_place(DIM, &flow->layout, face->cell - block->first_cell)];
    double lack[3] = {0}, held[3];
    EACH_AXIS(k)
      lack[k] = 0.5 * (flow->velocity[k][face->cell] + face->velocity[k]) -
                states[(VAR_U + k) * VARIABLE_STATES + NODE_STATE];
    panta_held_part(face, lack, held);
    EACH_AXIS(k)
      shift_states(states, VAR_U + k, held[k]);
    if (flow->layout.A && face->rule.fixed_temperature && flow->second_order)
      feel_wall_temperature(flow, face, states);
    for (int v = 0; v < panta_reconstructed(&flow->layout); v++)
      face->half[v] = states[v * VARIABLE_STATES + NODE_STATE];
  }
}

INLINE lanes outflow_of(const panta_flow *flow, const panta_scratch *scratch, int variable,
                        panta_index entry) {
  const double *outflows =
      &scratch->outflows[variable * panta_outflows_a_variable(DIM, &flow->blocks)];
  return gather(outflows, &scratch->entry_outflow[0][entry]) +
         gather(outflows, &scratch->entry_outflow[1][entry]);
}

/* |C'| Q* = |C| Q - dt (outflow + |C'| grad p - |C_mid| rho g), written as a change of Q. */
INLINE void update_own_cells(const panta_flow *flow, const panta_block *block,
                             const panta_scratch *scratch, int count) {

  EACH_LANES(i, 0, block->own_cells) {
    const panta_index cell = block->first_cell + i;
    const lanes volume = stream_in(&flow->after.cell_volume[cell]), inverse = 1 / volume;
    const lanes growth =
        flow->moves ? (volume - load(&flow->before.cell_volume[cell])) * inverse : splat(0);

    lanes source[VAR_A] = {0};
    EACH_AXIS(k)
      source[VAR_U + k] = -load(&flow->first_gradient[k][cell]);
    if (flow->has_gravity) {
      const double *node = &scratch->states[panta_state_place(DIM, &flow->layout, i) + NODE_STATE];
      const lanes rho =
          flow->moves ? load(node) * load(&flow->mid_volume[cell]) * inverse : load(node);
      EACH_AXIS(k) {
        source[VAR_U + k] += rho * flow->gravity[k];
        source[VAR_ENERGY] += rho * flow->gravity[k] * load(&node[(VAR_U + k) * VARIABLE_STATES]);
      }
    }
    for (int v = 0; v < count; v++) {

      LOOK_AHEAD(&flow->transported[v][cell]);
      const lanes q = stream_in(&flow->now.cell[v][cell]);
      const lanes rate =
          (v < VAR_A ? source[v] : splat(0)) - inverse * outflow_of(flow, scratch, v, i);
      store_first(&flow->transported[v][cell], q + (flow->dt * rate - growth * q),
                  block->own_cells - i);
    }
    if (flow->low_mach > 0)
      store_first(&flow->dilatation[cell],
                  growth - flow->dt * inverse * outflow_of(flow, scratch, count, i),
                  block->own_cells - i);
  }
}

/* A rim cell belongs to another block or rank, and meets this one with its second side. */
static void keep_rim_outflows(const panta_flow *flow, const panta_block *block,
                              const panta_scratch *scratch) {
  const panta_index *place = &scratch->entry_outflow[1][panta_whole_groups(block->own_cells)];
  for (int v = 0; v < panta_transported(flow); v++) {
    const double *outflows = &scratch->outflows[v * panta_outflows_a_variable(DIM, &flow->blocks)];
    EACH_LANES(i, 0, block->rim_cells)
      store(&flow->blocks.rim_outflow[v][block->first_rim + i], gather(outflows, &place[i]));
  }
}

void VARIANT(transport_block)(const panta_flow *flow, const panta_block *block,
                              const panta_scratch *scratch) {
  VARIANT(reconstruct_block)(flow, block, scratch);
  hold_boundary_cells(flow, block, scratch);
  VARIANT(flux_block)(flow, block, scratch);
  if (flow->layout.phi || flow->layout.psi)
    VARIANT(clean_block)(flow, block, scratch);
  if (flow->layout.A)
    update_own_cells(flow, block, scratch, flow->layout.count);
  else
    update_own_cells(flow, block, scratch, VAR_A);
  keep_rim_outflows(flow, block, scratch);
}
