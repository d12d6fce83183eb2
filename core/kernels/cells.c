/* The cells' side of the pressure stage. */
#include "kernels/eos_chunk.h"

INLINE vector gradient_in(const panta_flow *flow, const panta_index *slot) {
  vector gradient;
#define LANE(n) flow->element_gradient[k][(uint32_t)slot[n] / PANTA_MAX_CORNERS]
  EACH_AXIS(k)
    gradient.at[k] = (lanes){LANES_EACH(LANE)};
#undef LANE
  return gradient;
}

/* The volume-weighted mean of the two elements' pressure gradients, and their difference. */
RANGE_KERNEL(average_gradient) {
  const panta_flow *flow = context;
  EACH_LANES(c, begin, end) {
    const vector second = gradient_in(flow, &flow->mesh->cell_slot[1][c]);
    const vector jump = minus(gradient_in(flow, &flow->mesh->cell_slot[0][c]), second);
    stream_vector_out(flow->gradient, c,
                      plus(second, times(stream_in(&flow->after.cell_share[c]), jump)));
    if (flow->roughness)
      stream_out(&flow->roughness[c], length(jump));
  }
}

/* m* - dt grad(theta dp) */
INLINE vector corrected_momentum(const panta_flow *flow, panta_index c) {
  const vector change =
      minus(stream_vector_in(flow->gradient, c), stream_vector_in(flow->first_gradient, c));
  return minus(stream_vector_in(&flow->next.cell[VAR_U], c), scaled(flow->dt, change));
}

/* dt nu dE1/dp, with nu = 2 |u - V| r phi: at phi = 1, enough to upwind the energy's flux. */
INLINE lanes shock_diffusion(const panta_flow *flow, panta_index c, vector u, lanes slope) {
  const lanes speed = length(flow->moves ? minus(u, stream_vector_in(flow->node_velocity, c)) : u);
  return 2 * flow->dt * speed * stream_in(&flow->shock[c]) * slope /
         stream_in(&flow->after.inverse_size[c]);
}

/* What the pressure equation needs of each cell, at the latest pressure. The product H u is formed
 * here, not from element means, so that a moving contact keeps its pressure. */
RANGE_KERNEL(interpolate) {
  const panta_flow *flow = context;
  const double *rho = flow->next.cell[VAR_RHO];

  _Alignas(64) eos_chunk chunk;
  EACH_CHUNK(first, begin, end) {
    evaluate_cells(flow, &chunk, rho, flow->push, first, end);
    EACH_LANES(i, 0, chunk.count) {
      const panta_index c = first + i;
      thermal_state thermal = thermal_state_at(flow, &chunk, i, rho, first);
      if (flow->energy_by_rho) {
        /* Leave out just the part that has travelled with the mass. */
        const lanes lag = load(&rho[c]) * (thermal.by_rho - load(&flow->energy_by_rho[c]));
        thermal.carried += lag;
        thermal.enthalpy += lag;
      }
      /* An early pass may undershoot; the matrix must stay definite. */
      const lanes enthalpy = larger(splat(1e-300), thermal.enthalpy);
      const lanes inverse_rho = 1 / stream_in(&rho[c]);
      vector m = stream_vector_in(&flow->next.cell[VAR_U], c), u = times(inverse_rho, m);
      if (flow->is_first_pass) {
        stream_out(&flow->diffusion[c], shock_diffusion(flow, c, u, thermal.by_p));
        stream_out(&flow->specific_enthalpy[c], enthalpy * inverse_rho);
      } else {
        m = corrected_momentum(flow, c);
      }
      if (flow->theta != 1)
        u = plus(scaled(flow->theta, u),
                 scaled(1 - flow->theta, stream_vector_in(flow->velocity, c)));

      lanes energy = 0.5 * inverse_rho * dot(m, m);
      if (flow->stored_energy)
        energy += stream_in(&flow->stored_energy[c]);

      stream_out(&flow->released_energy[c], stream_in(&flow->next.cell[VAR_ENERGY][c]) - energy);
      stream_vector_out(flow->enthalpy_flux, c, times(enthalpy, u));
      if (flow->low_mach > 0)
        stream_out(&flow->enthalpy[c], enthalpy);

      if (flow->moves)
        stream_out(&flow->carried_energy[c], thermal.carried);
    }
  }
}

/* Em keeps what the last solve did not take, so total energy holds after any number of passes. */
RANGE_KERNEL(correct_momentum) {
  const panta_flow *flow = context;
  double *energy = flow->next.cell[VAR_ENERGY];
  EACH_LANES(c, begin, end) {
    stream_vector_out(&flow->next.cell[VAR_U], c, corrected_momentum(flow, c));
    store(&energy[c], stream_in(&energy[c]) - stream_in(&flow->released_energy[c]));
  }
}
