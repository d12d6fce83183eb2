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
  for (int i = count; i % PANTA_GROUP; i++)
    values->value[i] = values->by_rho[i] = values->by_p[i] = 1;
}

/* Evaluates at the chunk's pressures and these densities. */
INLINE void evaluate_chunk(const panta_step *step, eos_chunk *chunk, const double *rho) {
  if (step->thermodynamics.is_linear)
    return;
  panta_eos_energy(&step->thermodynamics, chunk->count, rho, chunk->p, &chunk->energy);
  fill_last_lanes(&chunk->energy, chunk->count);
}

/* A linear equation of state needs no density at the vertices, and has none. */
INLINE const double *vertex_rho_from(const panta_step *step, const double *rho, panta_index first) {
  return step->thermodynamics.is_linear ? NULL : &rho[first];
}

/* A cell's pressure is the mean over its face's vertices. */
INLINE void evaluate_faces(const panta_step *step, eos_chunk *chunk, const double *rho,
                           const double *p, const panta_index *const vertex[DIM], int count) {
  chunk->count = count;
  EACH_LANES(i, 0, panta_whole_groups(count)) {
    EACH_AXIS(j)
      LOOK_AHEAD(&vertex[j][i]);
    LOOK_AHEAD(&p[vertex[0][i]]);
    lanes sum = gather(p, &vertex[0][i]);
    EACH_FROM(j, 1, DIM)
      sum += gather(p, &vertex[j][i]);
    store(&chunk->p[i], sum * (1.0 / DIM));
  }
  evaluate_chunk(step, chunk, rho);
}

INLINE thermal_state thermal_state_at(const panta_thermodynamics *model, const eos_chunk *chunk,
                                      int i, const double *rho) {
  const lanes p = load(&chunk->p[i]);
  thermal_state state = {.by_p = splat(model->slope)};
  if (model->is_linear) {
    state.carried = state.e = model->slope * p;
  } else {
    state.e = load(&chunk->energy.value[i]);
    state.by_rho = load(&chunk->energy.by_rho[i]);
    state.by_p = load(&chunk->energy.by_p[i]);
    state.carried = state.e - load(&rho[i]) * state.by_rho;
  }
  state.enthalpy = model->e_ref + model->p_ref + (state.carried + p);
  return state;
}

#endif
