/* The elements' terms of the pressure equation. */
#include "kernels/entries.h"
#include "kernels/pressure/interpolate.h"
#include "kernels/shock_depth.h"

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
INLINE void add_mesh_flux(const panta_step *step, panta_index e, const corner_packs *energies,
                          lanes corner[CORNERS]) {
  const simplex mean = mean_simplex(step, e);
  const vector moved = stream_vector_in(step->ale.element_displacement, e);
  const corner_vectors change = offset_changes(step, e);
  vector flux = zero_vector();
  EACH_CORNER(a)
    flux = plus(flux, times(energies->at[a].at[CARRIED_ENERGY], plus(moved, change.at[a])));
  EACH_CORNER(a)
    corner[a] += dot(flux, mean.normal[a]) * (1.0 / (DIM * CORNERS));
}

/* The least dE1/dp at an element's corners. */
INLINE lanes energy_slope(const panta_assembly_job *job, panta_index e) {
  const panta_step *step = job->step;
  if (step->thermodynamics.is_linear)
    return splat(step->thermodynamics.slope);
  lanes slope = gather(job->in.energy_by_p, &step->mesh->element_vertex[0][e]);
  EACH_FROM(a, 1, CORNERS)
    slope = smaller(gather(job->in.energy_by_p, &step->mesh->element_vertex[a][e]), slope);
  return slope;
}

INLINE lanes variance_of(corner_values p) {
  lanes sum = splat(0);
  EACH_PAIR(a, b)
    sum += (p.at[a] - p.at[b]) * (p.at[a] - p.at[b]);
  return sum * (1.0 / (CORNERS * CORNERS));
}

/* dt (u - V) dE1/dp times carried_lag, from carried = dt H (u - V). */
INLINE vector lag_of(const panta_step *step, vector carried, lanes H, lanes specific, lanes slope) {
  const lanes flow = slope * dot(carried, carried), sound = step->dt * step->dt * H * H * specific;
  const lanes excess = flow - PANTA_CENTRED_MACH * PANTA_CENTRED_MACH * sound;
  if (max_of(excess) == 0)
    return zero_vector();
  const lanes share = carried_lag(step->scheme.theta, root(sound / flow));
  return times(choose(excess > 0, share * slope / H, splat(0)), carried);
}

/* What the flux of a later pass leaves out. */
INLINE vector lagging_flux(const panta_assembly_job *job, panta_index e) {
  const vector lag = stream_vector_in(job->out.equation->lag, e);
  if (max_of(dot(lag, lag)) == 0)
    return lag;
  const corner_values p = gather_at_corners(job->step, job->in.p, e),
                      old = gather_at_corners(job->step, job->out.equation->p_explicit, e);
  lanes change = splat(0);
  EACH_CORNER(a)
    change += (p.at[a] - old.at[a]) * (1.0 / CORNERS);
  return times(change, lag);
}

/* What the first pass settles. The edge terms are those of ((theta dt)^2 h + dt nu dE1/dp)
 * (grad dp, grad z), and of the step from the lumped mass to the consistent one. Returns what the
 * flux of e has beyond `carried`, which is dt H u: -dt nu grad e, and the steepness's share. */
INLINE vector assemble_first(const panta_assembly_job *job, panta_index e, const simplex *s,
                             const corner_packs *cells, const corner_values *enthalpy,
                             corner_values p, vector carried, double *terms, panta_index row) {
  const panta_step *step = job->step;
  const lanes slope = energy_slope(job, e), H = weighted_mean_of(cells, ENTHALPY, enthalpy);
  const lanes specific = weighted_mean_of(cells, SPECIFIC_ENTHALPY, enthalpy);
  const lanes variance = variance_of(p), steep = steepness((1 + slope) * (1 + slope) * variance, H);
  const vector gradient = times(1 / s->volume, integrated_gradient(s, p));
  if (step->moves)
    carried = minus(carried, times(H, stream_vector_in(step->ale.element_displacement, e)));
  lanes diffusion = PANTA_SHOCK_CONDUCTION * step->dt * stream_in(&job->in.star->viscosity[e]);
  if (max_of(diffusion) > 0)
    diffusion *= shock_stretch(s, measure_face_range(s), p);
  if (max_of(steep) > 0.5 * PANTA_LUMPED_STEEPNESS)
    diffusion =
        larger(upwind_diffusion(times(1 / H, carried), gradient, variance, steep), diffusion);
  diffusion *= slope;
  store_stiffness(terms, row, s,
                  pressure_stiffness(step->scheme.theta * step->projection_dt, specific, diffusion),
                  mass_coupling(job->in.consistent_mass, slope, s->volume, steep));
  stream_vector_out(job->out.equation->lag, e, lag_of(step, carried, H, specific, slope));
  return minus(times(-diffusion, gradient), times(slope / (1 + slope) * steep, carried));
}

/* Corner terms dt (H u* - nu grad e, grad z) + (Em* - Em, z); in the first pass, the edge terms
 * after them. Returns the released energy. */
INLINE double assemble(const panta_assembly_job *job, const panta_block *block,
                       const panta_workspace *workspace, bool is_first, bool is_linear) {
  const panta_step *step = job->step;
  const double from_faces = job->in.face_velocity_share * step->dt, dt = step->dt;
  const ptrdiff_t plane = panta_cell_plane(&step->blocks);
  const panta_index row = panta_term_row(step->blocks.length);
  const double *const packs = workspace->cells;
  const bool moves = step->moves, reads_energies = has_energy_plane(job);
  const panta_thermodynamics model = step->thermodynamics;
  lanes gain = splat(0);
  EACH_LANES(i, 0, block->elements) {
    const panta_index e = block->first_element + i;
    const panta_local *entries = column_of(block->entry, CORNERS, 0, i);
    __builtin_prefetch(&entries[CORNERS * PANTA_LOOK_AHEAD]);
    double *terms = &workspace->terms[i];
    simplex s = simplex_after(step, e);
    const lanes volume = s.volume;
    if (moves && step->scheme.theta != 1)
      s = simplex_of(offsets_at(step, e, step->scheme.theta));

    const corner_values p =
        is_first || is_linear ? gather_at_corners(step, job->in.p, e) : (corner_values){0};
    const corner_packs energies = is_linear ? linear_energies(&model, p)
                                  : reads_energies
                                      ? gather_corners(&packs[ENERGY_PLANE * plane], entries)
                                      : (corner_packs){0};
    corner_values enthalpy; /* that the cells' values still defect */
    EACH_CORNER(a)
      enthalpy.at[a] = is_linear ? energies.at[a].at[ENTHALPY] : splat(1);

    const corner_packs cells = gather_corners(&packs[FLUX_PLANE * plane], entries);
    vector flux;
    EACH_AXIS(k)
      flux.at[k] = dt * weighted_mean_of(&cells, ENTHALPY_FLUX + k, &enthalpy);
    if (is_first) {
      const corner_packs matrix = gather_corners(&packs[MATRIX_PLANE * plane], entries);
      stream_vector_out(
          job->out.equation->diffusive_flux, e,
          assemble_first(job, e, &s, &matrix, &enthalpy, p, flux, &terms[CORNERS * row], row));
    } else {
      flux = minus(flux, lagging_flux(job, e));
    }
    flux = plus(flux, stream_vector_in(job->out.equation->diffusive_flux, e));

    const lanes released = volume * mean_of(&cells, RELEASED_ENERGY);
    gain += keep_first(released, step->mesh->owned.elements - e);
    lanes corner[CORNERS];
    EACH_CORNER(a)
      corner[a] =
          (released - cells.at[a].at[RELEASED_ENERGY] * volume * (1.0 / CORNERS)) * (1.0 / DIM);

    const lanes low_mach = from_faces > 0 ? stream_in(&job->in.star->low_mach[e]) : splat(0);
    if (from_faces > 0 && sum_of(low_mach) > 0) {
      const lanes weight = from_faces * low_mach * mean_of(&energies, ENTHALPY);
      flux = plus(flux, times(weight, stream_vector_in(job->in.star->face_velocity, e)));
      stream_out(&job->out.equation->counted_enthalpy[e], weight);
    }
    if (moves)
      add_mesh_flux(step, e, &energies, corner);
    EACH_CORNER(a)
      store(&terms[a * row], corner[a] - dot(flux, s.normal[a]) * (1.0 / DIM));
  }
  return sum_of(gain);
}

/* From the cells to the right-hand side, and in the first pass to the matrix. Sums the energy
 * that the owned elements release. */
BLOCK_KERNEL(assemble_pressure) {
  const panta_assembly_job *job = context;
  const panta_step *step = job->step;
  VARIANT(interpolate_block)(job, block, workspace->cells);
  const bool is_first = job->in.is_first_pass;
  tally->sum[PANTA_SUM_GAIN] = !step->thermodynamics.is_linear
                                   ? assemble(job, block, workspace, is_first, false)
                               : is_first ? assemble(job, block, workspace, true, true)
                                          : assemble(job, block, workspace, false, true);
  VARIANT(sum_terms)(&job->out.equation->rhs_sums, block, workspace->terms);
  if (is_first) {
    const double *edge_terms = &workspace->terms[CORNERS * panta_term_row(step->blocks.length)];
    VARIANT(sum_terms)(&job->out.equation->weight_sums, block, edge_terms);
  }
}

/* The matrix of (grad v, grad z). */
BLOCK_KERNEL(assemble_laplacian) {
  const panta_laplacian_job *job = context;
  const panta_step *step = job->step;
  EACH_LANES(i, 0, block->elements) {
    const simplex s = simplex_after(step, block->first_element + i);
    store_stiffness(&workspace->terms[i], panta_term_row(step->blocks.length), &s, splat(1),
                    splat(0));
  }
  VARIANT(sum_terms)(job->out.weight_sums, block, workspace->terms);
}
