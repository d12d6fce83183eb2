/* Measures the elements, the dual cells and the vertices' mass from the mesh's positions. */
#include "kernels/entries.h"
#include "kernels/simplex.h"

#include <string.h>

/* The elements' planes: the dual faces' area around each face, and what each cell gets of the
 * volume, at the step's end and at mid-step. */
enum { AREA_PLANE, VOLUME_PLANE };
enum { VOLUME_PART, MID_VOLUME_PART };

_Static_assert(VOLUME_PLANE < (int)PANTA_MEASURE_PLANES, "the workspace must hold the planes");

INLINE corner_vectors offsets_between(const panta_mesh *mesh,
                                      const panta_index *const point[CORNERS]) {
  const vector origin = gather_vector(mesh->position, point[0]);
  corner_vectors r;
  vector centre = zero_vector();
  EACH_FROM(a, 1, CORNERS) {
    r.at[a] = minus(gather_vector(mesh->position, point[a]), origin);
    centre = plus(centre, scaled(1.0 / CORNERS, r.at[a]));
  }
  EACH_FROM(a, 1, CORNERS)
    r.at[a] = scaled(1.0 / DIM, minus(centre, r.at[a]));
  r.at[0] = first_offset(&r);
  return r;
}

INLINE corner_vectors renew_offsets(const panta_measure_job *job, panta_index e) {
  const panta_step *step = job->step;
  const panta_index *point[CORNERS];
  EACH_CORNER(a) {
    point[a] = &step->mesh->element_point[a][e];
    LOOK_AHEAD(point[a]);
  }
  const corner_vectors r = offsets_between(step->mesh, point);
  EACH_FROM(a, 1, CORNERS)
    stream_vector_out(job->out.geometry->offset[a - 1], e, r.at[a]);
  return r;
}

/* The offsets of the groups of elements that no block has. */
RANGE_KERNEL(measure_far_elements) {
  EACH_LANES(e, begin, end)
    renew_offsets(context, e);
}

INLINE void pack_measures(const simplex *s, lanes mid_volume, double *packs, ptrdiff_t plane) {
  pack area = {0};
  EACH_PAIR(a, b) {
    const lanes dual_area = length(dual_normal(s, a, b));
    area.at[a] += dual_area;
    area.at[b] += dual_area;
  }
  store_packs(&packs[AREA_PLANE * plane], area);
  store_packs(&packs[VOLUME_PLANE * plane],
              (pack){{[VOLUME_PART] = s->volume * (1.0 / CORNERS),
                      [MID_VOLUME_PART] = mid_volume * (1.0 / CORNERS)}});
}

/* Leaves the terms of the vertices' mass, and counts the elements that are inverted. */
static double measure_own_elements(const panta_measure_job *job, const panta_block *block,
                                   const panta_workspace *workspace) {
  const panta_step *step = job->step;
  const panta_index row = panta_term_row(step->blocks.length);
  lanes faults = splat(0);
  EACH_LANES(i, 0, panta_whole_groups(block->elements)) {
    const panta_index e = block->first_element + i;
    const corner_vectors r = renew_offsets(job, e);
    const simplex s = simplex_of(r);
    lanes mid_volume = s.volume;
    if (step->moves) {
      vector moved = zero_vector();
      EACH_CORNER(a)
        moved =
            plus(moved, gather_vector(step->ale.displacement, &step->mesh->element_vertex[a][e]));
      stream_vector_out(job->out.ale->element_displacement, e, scaled(1.0 / CORNERS, moved));
    }
    if (job->in.has_just_moved)
      mid_volume = simplex_of(offsets_on_the_way(load_offsets(&step->before, e), r, 0.5)).volume;
    pack_measures(&s, mid_volume, &workspace->elements[PACK * i],
                  panta_element_plane(&step->blocks));
    EACH_CORNER(a)
      store(&workspace->terms[a * row + i], s.volume * (1.0 / CORNERS));
    faults += keep_first(choose(smaller(mid_volume, s.volume) > 0, splat(0), splat(1)),
                         block->elements - i);
  }
  return sum_of(faults);
}

/* The halo is measured again here, since its own blocks may come later. */
static void measure_halo(const panta_measure_job *job, const panta_block *block, double *packs) {
  const panta_step *step = job->step;
  const ptrdiff_t plane = panta_element_plane(&step->blocks);
  packs += PACK * step->blocks.length;
  EACH_LANES(i, 0, block->halo_elements) {
    const panta_index *element = &block->halo_element[i], *point[CORNERS];
    panta_index points[CORNERS][LANES];
    EACH_CORNER(a) {
      EACH_OF(n, LANES)
        points[a][n] = step->mesh->element_point[a][element[n]];
      point[a] = points[a];
    }
    const corner_vectors r = offsets_between(step->mesh, point);
    const simplex s = simplex_of(r);
    lanes mid_volume = s.volume;
    if (step->has_gravity && job->in.has_just_moved) {
      corner_vectors before;
      EACH_FROM(a, 1, CORNERS)
        before.at[a] = gather_vector(step->before.offset[a - 1], element);
      before.at[0] = first_offset(&before);
      mid_volume = simplex_of(offsets_on_the_way(before, r, 0.5)).volume;
    }
    pack_measures(&s, mid_volume, &packs[PACK * i], plane);
  }
  /* A boundary cell has no second side. Its outer face damps nothing, so it has no part in its
   * size. */
  EACH_OF(n, PANTA_MEASURE_PLANES)
    memset(&packs[n * plane + PACK * block->halo_elements], 0,
           sizeof(double) * PACK * block->boundary_faces);
}

INLINE vector node_velocity_of(const panta_step *step, const panta_index *const vertex[DIM],
                               int i) {
  vector moved = zero_vector();
  EACH_AXIS(j) {
    LOOK_AHEAD(&vertex[j][i]);
    moved = plus(moved, gather_vector(step->ale.displacement, &vertex[j][i]));
  }
  return scaled(1 / (DIM * step->dt), moved);
}

/* Volumes and sizes, and on a moving mesh the velocity of the nodes. */
static void measure_cells(const panta_measure_job *job, const panta_block *block,
                          const double *packs) {
  const panta_step *step = job->step;
  const ptrdiff_t plane = panta_element_plane(&step->blocks);
  EACH_ENTRY_CHUNK(chunk, block, has_orphans(step) ? block->halo_end : block->own_end) {
    _Alignas(64) panta_index room[DIM][CHUNK];
    const panta_index *vertex[DIM];
    EACH_AXIS(j)
      vertex[j] = view_indices(&chunk, step->cell_vertex[j], room[j]);
    EACH_LANES(i, 0, chunk.count) {
      const panta_index entry = chunk.first + i;
      pack part[2];
      lanes area = splat(0);
      EACH_OF(side, 2) {
        const panta_local *place = column_of(block->stencil, panta_stencil_columns(DIM),
                                             PANTA_STENCIL_ELEMENT + side, entry);
        LOOK_AHEAD(&place[2 * PANTA_LOOK_AHEAD]);
        part[side] = pairs_at(places_in(&packs[VOLUME_PLANE * plane], place, -(unsigned)PACK));
        area += gather_places(&packs[AREA_PLANE * plane], place);
      }
      const lanes volume = part[0].at[VOLUME_PART] + part[1].at[VOLUME_PART];
      store_entries(step, block, &chunk, i, job->out.geometry->cell_volume, volume);
      store_entries(step, block, &chunk, i, job->out.geometry->cell_share,
                    part[0].at[VOLUME_PART] / volume);
      store_entries(step, block, &chunk, i, job->out.geometry->inverse_size, area / (4 * volume));
      if (step->moves && step->has_gravity)
        store_entries(step, block, &chunk, i, job->out.ale->mid_volume,
                      part[0].at[MID_VOLUME_PART] + part[1].at[MID_VOLUME_PART]);
      if (!step->moves)
        continue;
      const vector V = node_velocity_of(step, vertex, i);
      EACH_AXIS(k)
        store_entries(step, block, &chunk, i, job->out.ale->node_velocity[k], V.at[k]);
    }
  }
}

/* The drift leaves sound with the implicit step's error in the frame at rest. Against a mesh that
 * is faster than twice the sound, that error is a gain. */
INLINE lanes drifting_share(const panta_measure_job *job, panta_index e, vector moved) {
  const panta_step *step = job->step;
  lanes rho = splat(0), modulus = splat(0);
  EACH_CORNER(a) {
    rho += gather(job->in.rho, &step->mesh->element_cell[a][e]);
    modulus += gather(job->in.bulk_modulus, &step->mesh->element_cell[a][e]);
  }
  const double reach = 2 * step->dt;
  const lanes most = reach * reach * modulus, way = rho * dot(moved, moved);
  return max_of(way - most) > 0 ? choose(way > most, root(most / way), splat(1)) : splat(1);
}

/* Corner terms (displacement . grad p, z): the change of p that a vertex sees by moving. */
static void spread_pressure_drift(const panta_measure_job *job, const panta_block *block,
                                  double *terms) {
  const panta_step *step = job->step;
  const panta_index row = panta_term_row(step->blocks.length);
  EACH_LANES(i, 0, block->elements) {
    const panta_index e = block->first_element + i;
    const simplex s = simplex_of(load_offsets(&step->before, e));
    const vector moved = load_vector(job->out.ale->element_displacement, e);
    const vector gradient =
        times(drifting_share(job, e, moved) * simplex_after(step, e).volume / (CORNERS * s.volume),
              integrated_gradient(&s, gather_at_corners(step, job->in.p, e)));
    const corner_vectors change = offset_changes(step, e);
    EACH_CORNER(a)
      store(&terms[a * row + i], dot(gradient, minus(moved, scaled(DIM, change.at[a]))));
  }
}

/* Fills the geometry, and after a move sums the drift of the pressure. */
BLOCK_KERNEL(measure_block) {
  const panta_measure_job *job = context;
  tally->sum[PANTA_SUM_FAULTS] = measure_own_elements(job, block, workspace);
  VARIANT(sum_terms)(&job->out.mass_sums, block, workspace->terms);
  measure_halo(job, block, workspace->elements);
  measure_cells(job, block, workspace->elements);
  if (job->in.has_just_moved) {
    spread_pressure_drift(job, block, workspace->terms);
    VARIANT(sum_terms)(&job->out.drift_sums, block, workspace->terms);
  }
}
