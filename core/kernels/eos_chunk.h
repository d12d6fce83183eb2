/* The equation of state over a chunk of cells or vertices. A linear one needs no call. */
#ifndef PANTA_KERNELS_EOS_CHUNK_H
#define PANTA_KERNELS_EOS_CHUNK_H

#include "kernels/thermodynamics.h"
#include "kernels/variant.h"

typedef struct eos_chunk {
  double p[PANTA_EOS_CHUNK];
  panta_eos_values energy;
  int count;
} eos_chunk;

typedef struct thermal_state {
  lanes e, by_rho, by_p;
  lanes carried, enthalpy; /* e - rho dE1/drho, and H */
} thermal_state;

#define EACH_CHUNK(first, begin, end)                                                              \
  for (panta_index first = (begin); first < (end); first += PANTA_EOS_CHUNK)

INLINE int chunk_length(panta_index first, panta_index end) {
  return end - first < PANTA_EOS_CHUNK ? end - first : PANTA_EOS_CHUNK;
}

INLINE void fill_last_lanes(panta_eos_values *values, int count) {
  for (int i = count; i % LANES; i++)
    values->value[i] = values->by_rho[i] = values->by_p[i] = 1;
}

/* Evaluates at the chunk's pressures and the densities from rho[first] on. */
INLINE void evaluate_chunk(const panta_flow *flow, eos_chunk *chunk, const double *rho,
                           panta_index first) {
  if (flow->thermodynamics.is_linear)
    return;
  panta_eos_energy(&flow->thermodynamics, chunk->count, &rho[first], chunk->p, &chunk->energy);
  fill_last_lanes(&chunk->energy, chunk->count);
}

/* A cell's pressure is the mean over its face. */
INLINE void evaluate_cells(const panta_flow *flow, eos_chunk *chunk, const double *rho,
                           const double *p, panta_index first, panta_index end) {
  chunk->count = chunk_length(first, end);
  EACH_LANES(i, 0, chunk->count) {
    EACH_AXIS(j)
      LOOK_AHEAD(&flow->cell_vertex[j][first + i]);
    lanes sum = gather(p, &flow->cell_vertex[0][first + i]);
    for (int j = 1; j < DIM; j++)
      sum += gather(p, &flow->cell_vertex[j][first + i]);
    store(&chunk->p[i], sum * (1.0 / DIM));
  }
  evaluate_chunk(flow, chunk, rho, first);
}

INLINE thermal_state thermal_state_at(const panta_flow *flow, const eos_chunk *chunk, int i,
                                      const double *rho, panta_index first) {
  const panta_thermodynamics *model = &flow->thermodynamics;
  const lanes p = load(&chunk->p[i]);
  thermal_state state = {.by_p = splat(model->slope)};
  if (model->is_linear) {
    state.carried = state.e = model->slope * p;
  } else {
    state.e = load(&chunk->energy.value[i]);
    state.by_rho = load(&chunk->energy.by_rho[i]);
    state.by_p = load(&chunk->energy.by_p[i]);
    state.carried = state.e - load(&rho[first + i]) * state.by_rho;
  }
  state.enthalpy = model->e_ref + model->p_ref + (state.carried + p);
  return state;
}

#endif
