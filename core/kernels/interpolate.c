#include "kernels/interpolate.h"

#include "kernels/eos_chunk.h"
#include "kernels/gradient.h"

/* The arrays that a pass reads, for one chunk. Those that it has no use for are left unset. */
typedef struct cell_views {
  const double *rho, *energy, *stored_energy, *energy_by_rho, *shock, *inverse_size;
  vector_view momentum, old_velocity, node_velocity, first_gradient;
} cell_views;

enum { VIEW_ROWS = 6 + 4 * DIM };

INLINE cell_views view_cells(const panta_flow *flow, const entry_chunk *chunk, bool is_first,
                             double room[VIEW_ROWS][CHUNK]) {
  cell_views cells = {.rho = view(chunk, flow->next.cell[VAR_RHO], room[0]),
                      .energy = view(chunk, flow->next.cell[VAR_ENERGY], room[1]),
                      .momentum = view_vector(chunk, &flow->next.cell[VAR_U], &room[6])};
  if (flow->stored_energy)
    cells.stored_energy = view(chunk, flow->stored_energy, room[2]);
  if (flow->energy_by_rho)
    cells.energy_by_rho = view(chunk, flow->energy_by_rho, room[3]);
  if (flow->theta != 1)
    cells.old_velocity = view_vector(chunk, flow->velocity, &room[6 + DIM]);
  if (!is_first) {
    cells.first_gradient = view_vector(chunk, flow->gradient, &room[6 + 2 * DIM]);
    return cells;
  }
  cells.shock = view(chunk, flow->shock, room[4]);
  cells.inverse_size = view(chunk, flow->after.inverse_size, room[5]);
  if (flow->moves)
    cells.node_velocity = view_vector(chunk, flow->node_velocity, &room[6 + 3 * DIM]);
  return cells;
}

INLINE void evaluate_entries(const panta_flow *flow, const panta_block *block,
                             const entry_chunk *chunk, const double *rho, eos_chunk *eos) {
  _Alignas(64) panta_index room[DIM][CHUNK];
  const panta_index *vertex[DIM];
  EACH_AXIS(j)
    vertex[j] = view_indices(chunk, flow->cell_vertex[j], room[j]);
  const panta_index left = (chunk->listed ? block->rim_end : block->own_end) - chunk->first;
  evaluate_faces(flow, eos, rho, flow->push, vertex, left < CHUNK ? left : CHUNK);
}

/* Leaves out just the part of the energy that has travelled with the mass. */
INLINE thermal_state lagging_state(const panta_thermodynamics *model, const eos_chunk *eos,
                                   const cell_views *cells, int i) {
  thermal_state thermal = thermal_state_at(model, eos, i, cells->rho);
  const lanes lag = load(&cells->rho[i]) * (thermal.by_rho - load(&cells->energy_by_rho[i]));
  thermal.carried += lag;
  thermal.enthalpy = positive_enthalpy(thermal.enthalpy + lag);
  return thermal;
}

/* The product H u is formed for each cell, not from element means, so that a moving contact keeps
 * its pressure. */
INLINE void interpolate(const panta_flow *flow, const panta_block *block, double *packs,
                        bool is_first) {
  _Alignas(64) double room[VIEW_ROWS][CHUNK], gradient[DIM][CHUNK];
  _Alignas(64) eos_chunk eos;
  const panta_thermodynamics model = flow->thermodynamics;
  const ptrdiff_t plane = panta_cell_plane(&flow->blocks);
  const double dt = flow->dt, theta = flow->theta;
  const bool moves = flow->moves, gives_energies = has_energy_plane(flow),
             is_last = flow->is_last_pass;
  panta_index face = block->first_boundary_face;
  EACH_ENTRY_CHUNK(chunk, block, block->rim_end) {
    const cell_views cells = view_cells(flow, &chunk, is_first, room);
    if (!model.is_linear)
      evaluate_entries(flow, block, &chunk, cells.rho, &eos);
    if (!is_first) {
      average_gradients(flow, &chunk, gradient, NULL);
      face = bear_gradient(flow, &chunk, face, block->first_boundary_face + block->boundary_faces,
                           gradient);
    }
    EACH_LANES(i, 0, chunk.count) {
      double *to = &packs[PACK * (chunk.first + i)];
      const lanes rho = stream_in(&cells.rho[i]), inverse_rho = 1 / rho;
      const thermal_state thermal =
          model.is_linear ? (thermal_state){.by_p = splat(model.slope), .enthalpy = splat(1)}
                          : lagging_state(&model, &eos, &cells, i);
      const lanes enthalpy = thermal.enthalpy;
      vector m = stream_view(cells.momentum, i), u = times(inverse_rho, m);
      if (is_first) {
        /* dt nu dE1/dp, with nu = 2 |u - V| r phi: at phi = 1, enough to upwind the energy. */
        const lanes shock = stream_in(&cells.shock[i]);
        const lanes speed =
            length(moves ? minus(m, times(rho, stream_view(cells.node_velocity, i))) : m);
        const lanes diffusion = speed * (2 * dt * shock * thermal.by_p * inverse_rho /
                                         stream_in(&cells.inverse_size[i]));
        store_packs(&to[MATRIX_PLANE * plane], (pack){{[SPECIFIC_ENTHALPY] = enthalpy * inverse_rho,
                                                       [DIFFUSION] = diffusion,
                                                       [SHOCK] = shock}});
      } else {
        m = corrected_momentum(dt, m, chunk_vector(gradient, i),
                               stream_view(cells.first_gradient, i));
      }
      if (theta != 1)
        u = plus(scaled(theta, u), scaled(1 - theta, stream_view(cells.old_velocity, i)));

      lanes energy = 0.5 * inverse_rho * dot(m, m);
      if (cells.stored_energy)
        energy += stream_in(&cells.stored_energy[i]);
      /* Em keeps what the last solve did not take, so total energy holds after any number of
       * passes. */
      if (is_last)
        store_entries(flow, block, &chunk, i, flow->kept_energy, energy);

      pack flux = {0};
      EACH_AXIS(k)
        flux.at[ENTHALPY_FLUX + k] = enthalpy * u.at[k];
      flux.at[RELEASED_ENERGY] = stream_in(&cells.energy[i]) - energy;
      store_packs(&to[FLUX_PLANE * plane], flux);
      if (gives_energies)
        store_packs(&to[ENERGY_PLANE * plane],
                    (pack){{[ENTHALPY] = enthalpy, [CARRIED_ENERGY] = thermal.carried}});
    }
  }
}

void VARIANT(interpolate_block)(const panta_flow *flow, const panta_block *block, double *packs) {
  const panta_block *next = block_after(flow, block);
  look_ahead_at_lists(next, next->rim_end);
  for (panta_index n = 0; !flow->is_first_pass && n < block->ring_elements; n++)
    __builtin_prefetch(&flow->element_gradient[VECTOR_SIZE * (size_t)block->ring_element[n]]);
  if (flow->is_first_pass)
    interpolate(flow, block, packs, true);
  else
    interpolate(flow, block, packs, false);
}
