/* The elements' terms of the pressure equation. */
#include "kernels/entries.h"
#include "kernels/interpolate.h"
#include "kernels/simplex.h"

/* One plane's packs of an element's cells. */
typedef struct corner_packs {
  pack at[CORNERS];
} corner_packs;

INLINE corner_packs gather_corners(const double *packs, const panta_local *entries) {
  corner_packs cells;
  EACH_CORNER(a)
    cells.at[a] = gather_packs(packs, &entries[a * PANTA_GROUP]);
  return cells;
}

INLINE lanes mean_of(const corner_packs *cells, int value) {
  lanes sum = cells->at[0].at[value];
  EACH_FROM(a, 1, CORNERS)
    sum += cells->at[a].at[value];
  return sum * (1.0 / CORNERS);
}

INLINE lanes most_of(const corner_packs *cells, int value) {
  lanes most = cells->at[0].at[value];
  EACH_FROM(a, 1, CORNERS)
    most = larger(cells->at[a].at[value], most);
  return most;
}

INLINE lanes weighted_mean_of(const corner_packs *cells, int value, const corner_values *weight) {
  lanes sum = weight->at[0] * cells->at[0].at[value];
  EACH_FROM(a, 1, CORNERS)
    sum += weight->at[a] * cells->at[a].at[value];
  return sum * (1.0 / CORNERS);
}

/* What the cells of a linear equation of state have left to the element: the ENERGY_PLANE. */
INLINE corner_packs linear_energies(const panta_thermodynamics *model, corner_values p) {
  corner_packs cells;
  EACH_CORNER(a) {
    lanes sum = p.at[a == 0];
    EACH_FROM(j, 1, DIM)
      sum += p.at[j + (j >= a)];
    const lanes mean = sum * (1.0 / DIM), e = model->slope * mean;
    cells.at[a] = (pack){{[ENTHALPY] = positive_enthalpy(model->e_ref + model->p_ref + (e + mean)),
                          [CARRIED_ENERGY] = e}};
  }
  return cells;
}

/* -dt (e V, grad z), with the normals that make the vertex masses grow exactly. */
INLINE void add_mesh_flux(const panta_flow *flow, panta_index e, const corner_packs *energies,
                          lanes corner[CORNERS]) {
  const simplex mean = mean_simplex(flow, e);
  const vector moved = stream_vector_in(flow->element_displacement, e);
  const corner_vectors change = offset_changes(flow, e);
  vector flux = zero_vector();
  EACH_CORNER(a)
    flux = plus(flux, times(energies->at[a].at[CARRIED_ENERGY], plus(moved, change.at[a])));
  EACH_CORNER(a)
    corner[a] += dot(flux, mean.normal[a]) * (1.0 / (DIM * CORNERS));
}

/* Edge terms of ((theta dt)^2 h + dt nu dE1/dp) (grad dp, grad z), and of the step from the lumped
 * mass to the consistent one. That disperses sound less, but undershoots at shocks. Returns the
 * element's dt nu dE1/dp. */
INLINE lanes assemble_edges(const panta_flow *flow, panta_index e, const simplex *s,
                            const corner_packs *cells, const corner_values *enthalpy, double *terms,
                            panta_index row) {
  const double implicit_dt = flow->theta * flow->dt;
  const lanes diffusion = most_of(cells, DIFFUSION);
  lanes slope = splat(flow->thermodynamics.slope);
  if (!flow->thermodynamics.is_linear) {
    slope = gather(flow->slope, &flow->mesh->element_vertex[0][e]);
    EACH_FROM(a, 1, CORNERS)
      slope = smaller(gather(flow->slope, &flow->mesh->element_vertex[a][e]), slope);
  }
  store_stiffness(terms, row, s,
                  implicit_dt * implicit_dt * weighted_mean_of(cells, SPECIFIC_ENTHALPY, enthalpy) +
                      diffusion,
                  flow->consistent_mass / (CORNERS * (CORNERS + 1)) * slope * s->volume *
                      (1 - most_of(cells, SHOCK)));
  return diffusion;
}

/* Corner terms dt (H u* - nu grad e, grad z) + (Em* - Em, z); in the first pass, the edge terms
 * after them. Returns the released energy. */
INLINE double assemble(const panta_flow *flow, const panta_block *block,
                       const panta_scratch *scratch, bool is_first, bool is_linear) {
  const double from_faces = panta_face_velocity_part(flow) * flow->dt, dt = flow->dt;
  const ptrdiff_t plane = panta_cell_plane(&flow->blocks);
  const panta_index row = panta_term_row(flow->blocks.length);
  const double *const packs = scratch->cells;
  const bool moves = flow->moves, reads_energies = has_energy_plane(flow);
  const panta_thermodynamics model = flow->thermodynamics;
  lanes gain = splat(0);
  EACH_LANES(i, 0, block->elements) {
    const panta_index e = block->first_element + i;
    const panta_local *entries = column_of(block->entry, CORNERS, 0, i);
    __builtin_prefetch(&entries[CORNERS * 128]);
    double *terms = &scratch->terms[i];
    simplex s = simplex_after(flow, e);
    const lanes volume = s.volume;
    if (moves && flow->theta != 1)
      s = simplex_of(offsets_at(flow, e, flow->theta));

    const corner_values p =
        is_first || is_linear ? gather_at_corners(flow, flow->push, e) : (corner_values){0};
    const corner_packs energies = is_linear ? linear_energies(&model, p)
                                  : reads_energies
                                      ? gather_corners(&packs[ENERGY_PLANE * plane], entries)
                                      : (corner_packs){0};
    corner_values enthalpy; /* that the cells' values still lack */
    EACH_CORNER(a)
      enthalpy.at[a] = is_linear ? energies.at[a].at[ENTHALPY] : splat(1);

    vector flux;
    if (is_first) {
      const corner_packs matrix = gather_corners(&packs[MATRIX_PLANE * plane], entries);
      const lanes diffusion =
          assemble_edges(flow, e, &s, &matrix, &enthalpy, &terms[CORNERS * row], row);
      flux = times(-diffusion / s.volume, integrated_gradient(&s, p));
      stream_vector_out(flow->diffusive_flux, e, flux);
    } else {
      flux = stream_vector_in(flow->diffusive_flux, e);
    }

    const corner_packs cells = gather_corners(&packs[FLUX_PLANE * plane], entries);
    EACH_AXIS(k)
      flux.at[k] += dt * weighted_mean_of(&cells, ENTHALPY_FLUX + k, &enthalpy);
    const lanes released = volume * mean_of(&cells, RELEASED_ENERGY);
    gain += keep_first(released, flow->mesh->owned.elements - e);
    lanes corner[CORNERS];
    EACH_CORNER(a)
      corner[a] =
          (released - cells.at[a].at[RELEASED_ENERGY] * volume * (1.0 / CORNERS)) * (1.0 / DIM);

    if (from_faces > 0)
      flux = plus(flux, times(from_faces * mean_of(&energies, ENTHALPY),
                              stream_vector_in(flow->face_velocity, e)));
    if (moves)
      add_mesh_flux(flow, e, &energies, corner);
    EACH_CORNER(a)
      store(&terms[a * row], corner[a] - dot(flux, s.normal[a]) * (1.0 / DIM));
  }
  return sum_of(gain);
}

/* From the cells to the right-hand side, and in the first pass to the matrix. Sums the energy
 * that the owned elements release. */
BLOCK_KERNEL(assemble_pressure) {
  VARIANT(interpolate_block)(flow, block, scratch->cells);
  const bool is_first = flow->is_first_pass;
  tally->sum[PANTA_SUM_GAIN] = !flow->thermodynamics.is_linear
                                   ? assemble(flow, block, scratch, is_first, false)
                               : is_first ? assemble(flow, block, scratch, true, true)
                                          : assemble(flow, block, scratch, false, true);
  VARIANT(sum_terms)(&flow->rhs_sums, block, scratch->terms);
  if (is_first) {
    const double *edge_terms = &scratch->terms[CORNERS * panta_term_row(flow->blocks.length)];
    VARIANT(sum_terms)(&flow->weight_sums, block, edge_terms);
  }
}

/* The matrix of (grad v, grad z). */
BLOCK_KERNEL(assemble_laplacian) {
  EACH_LANES(i, 0, block->elements) {
    const simplex s = simplex_after(flow, block->first_element + i);
    store_stiffness(&scratch->terms[i], panta_term_row(flow->blocks.length), &s, splat(1),
                    splat(0));
  }
  VARIANT(sum_terms)(&flow->weight_sums, block, scratch->terms);
}
