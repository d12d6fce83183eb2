#include "kernels/pressure/interpolate.h"

#include "kernels/eos_chunk.h"
#include "kernels/pressure/gradient.h"

/* The arrays that a pass reads, for one chunk. Those that it has no use for are left unset. */
typedef struct cell_views {
  const double *rho, *energy, *stored_energy, *energy_by_rho, *pace;
  vector_view momentum, old_velocity, first_gradient;
} cell_views;

enum { VIEW_ROWS = 5 + 3 * DIM };

INLINE cell_views view_cells(const panta_assembly_job *job, const entry_chunk *chunk, bool is_first,
                             double room[VIEW_ROWS][CHUNK]) {
  const panta_step *step = job->step;
  cell_views cells = {.rho = view(chunk, job->in.star->cell[VAR_RHO], room[0]),
                      .energy = view(chunk, job->in.star->cell[VAR_ENERGY], room[1]),
                      .momentum = view_vector(chunk, &job->in.star->cell[VAR_U], &room[4])};
  if (step->layout.has_waves)
    cells.stored_energy = view(chunk, job->in.star->stored_energy, room[2]);
  if (!step->thermodynamics.is_linear)
    cells.energy_by_rho = view(chunk, job->in.primitive->energy_by_rho, room[3]);
  if (step->scheme.theta != 1)
    cells.old_velocity = view_vector(chunk, job->in.primitive->velocity, &room[4 + DIM]);
  if (!is_first)
    cells.first_gradient = view_vector(chunk, job->in.pressure_gradient, &room[4 + 2 * DIM]);
  if (step->pace)
    cells.pace = view(chunk, step->pace, room[4 + 3 * DIM]);
  return cells;
}

INLINE void evaluate_entries(const panta_assembly_job *job, const panta_block *block,
                             const entry_chunk *chunk, const double *rho, eos_chunk *eos) {
  const panta_step *step = job->step;
  _Alignas(64) panta_index room[DIM][CHUNK];
  const panta_index *vertex[DIM];
  EACH_AXIS(j)
    vertex[j] = view_indices(chunk, step->cell_vertex[j], room[j]);
  const panta_index left = (chunk->listed ? block->halo_end : block->own_end) - chunk->first;
  evaluate_faces(step, eos, rho, job->in.p, vertex, left < CHUNK ? left : CHUNK);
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
INLINE void interpolate(const panta_assembly_job *job, const panta_block *block, double *packs,
                        bool is_first) {
  const panta_step *step = job->step;
  _Alignas(64) double room[VIEW_ROWS][CHUNK], gradient[DIM][CHUNK];
  _Alignas(64) eos_chunk eos;
  const panta_thermodynamics model = step->thermodynamics;
  const ptrdiff_t plane = panta_cell_plane(&step->blocks);
  const double dt = step->dt, theta = step->scheme.theta;
  const bool gives_energies = has_energy_plane(job), keeps_energy = job->in.keeps_energy;
  panta_index face = block->first_boundary_face;
  EACH_ENTRY_CHUNK(chunk, block, block->halo_end) {
    const cell_views cells = view_cells(job, &chunk, is_first, room);
    if (!model.is_linear)
      evaluate_entries(job, block, &chunk, cells.rho, &eos);
    if (!is_first) {
      average_gradients(step, &chunk, job->in.element_gradient, gradient);
      if (step->has_body_force)
        subtract_force(&chunk, job->in.body_force, gradient);
      face = remove_reactions(step, job->out.boundary, &chunk, face,
                              block->first_boundary_face + block->boundary_faces, gradient);
    }
    EACH_LANES(i, 0, chunk.count) {
      double *to = &packs[PACK * (chunk.first + i)];
      const lanes rho = stream_in(&cells.rho[i]), inverse_rho = 1 / rho;
      const thermal_state thermal =
          model.is_linear ? (thermal_state){.by_p = splat(model.slope), .enthalpy = splat(1)}
                          : lagging_state(&model, &eos, &cells, i);
      const lanes enthalpy = thermal.enthalpy;
      vector m = stream_view(cells.momentum, i), u = times(inverse_rho, m);
      const lanes pace = cells.pace ? load(&cells.pace[i]) : splat(1);
      if (is_first) {
        store_packs(
            &to[MATRIX_PLANE * plane],
            (pack){{[ENTHALPY] = enthalpy, [SPECIFIC_ENTHALPY] = pace * enthalpy * inverse_rho}});
      } else {
        m = corrected_momentum(dt * pace, m, chunk_vector(gradient, i),
                               stream_view(cells.first_gradient, i));
      }
      if (theta != 1)
        u = theta_mean(theta, u, stream_view(cells.old_velocity, i));

      lanes energy = kinetic_energy(m, inverse_rho);
      if (step->layout.has_waves)
        energy += stream_in(&cells.stored_energy[i]);
      /* Em keeps what the last solve did not take, so total energy holds after any number of
       * passes. */
      if (keeps_energy)
        store_entries(step, block, &chunk, i, job->out.mechanical_energy, energy);

      pack flux = {0};
      EACH_AXIS(k)
        flux.at[ENTHALPY_FLUX + k] = enthalpy * u.at[k];
      flux.at[RELEASED_ENERGY] = stream_in(&cells.energy[i]) - energy;
      if (cells.pace)
        flux.at[RELEASED_ENERGY] /= pace;
      store_packs(&to[FLUX_PLANE * plane], flux);
      if (gives_energies)
        store_packs(&to[ENERGY_PLANE * plane],
                    (pack){{[ENTHALPY] = enthalpy, [CARRIED_ENERGY] = thermal.carried}});
    }
  }
}

void VARIANT(interpolate_block)(const panta_assembly_job *job, const panta_block *block,
                                double *packs) {
  const panta_step *step = job->step;
  const panta_block *next = block_after(step, block);
  look_ahead_at_lists(next, next->halo_end);
  for (panta_index n = 0; !job->in.is_first_pass && n < block->halo_elements; n++)
    __builtin_prefetch(&job->in.element_gradient[VECTOR_SIZE * (size_t)block->halo_element[n]]);
  if (job->in.is_first_pass)
    interpolate(job, block, packs, true);
  else
    interpolate(job, block, packs, false);
}
