/* Curl cleaning, a_t + c curl phi = 0 and phi_t - c curl a = 0, on each element's own curl: a takes
 * phi a step ahead, and phi is damped as by Lax and Wendroff. A field whose interpolant has no curl
 * is not touched, not even at a shock. */
#include "kernels/simplex.h"

INLINE void add_outflow(const panta_flow *flow, double *outflows, int variable, int a,
                        lanes value) {
  double *place =
      &outflows[variable * panta_outflows_a_variable(DIM, &flow->blocks) + a * flow->blocks.length];
  store(place, load(place) + value);
}

/* For the vector at `row` and its cleaning field at `field`. Nothing crosses the boundary. */
INLINE void clean_row(const panta_flow *flow, const simplex *s, panta_index e, int row, int field,
                      double c, double *outflows) {
  const axial curl = integrated_curl(flow, s, e, row);
  const lanes ahead = c * flow->dt / s->volume;
  vector field_curl = zero_vector();
  axial phi_ahead = {0};
  EACH_CORNER(a) {
    axial phi;
    for (int k = 0; k < AXIALS; k++) {
      phi.at[k] = gather(flow->now.cell[field + k], &flow->mesh->element_cell[a][e]);
      phi_ahead.at[k] += (phi.at[k] + ahead * curl.at[k]) * (1.0 / CORNERS);
    }
    field_curl = plus(field_curl, cross_axial(s->normal[a], phi));
  }
  EACH_CORNER(a) {
    const vector of_row = cross_axial(s->normal[a], phi_ahead);
    const axial of_field = cross(s->normal[a], times(0.5 * ahead, field_curl));
    EACH_AXIS(k)
      add_outflow(flow, outflows, row + k, a, -c * of_row.at[k]);
    for (int k = 0; k < AXIALS; k++)
      add_outflow(flow, outflows, field + k, a, -c * (curl.at[k] / CORNERS + of_field.at[k]));
  }
}

void VARIANT(clean_block)(const panta_flow *flow, const panta_block *block,
                          const panta_scratch *scratch) {
  EACH_LANES(i, 0, block->elements) {
    const panta_index e = block->first_element + i;
    const simplex s = simplex_of(load_offsets(flow, &flow->before, e));
    for (int row = 0; flow->layout.phi && row < DIM; row++)
      clean_row(flow, &s, e, VAR_A + DIM * row, flow->layout.phi + AXIALS * row, flow->cleaning_A,
                &scratch->outflows[i]);
    if (flow->layout.psi)
      clean_row(flow, &s, e, VAR_J, flow->layout.psi, flow->cleaning_J, &scratch->outflows[i]);
  }
}
