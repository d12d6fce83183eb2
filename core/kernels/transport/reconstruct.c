/* MUSCL-Hancock: from the cells' values to the states on their dual faces at mid-step. */
#include "kernels/transport/stencil.h"
#include "model/gravity.h"
#include "model/hancock.h"

#include <string.h>

/* Increments and their like are [lanes of cells][face], so that a short chunk leaves no gaps. The
 * extra group keeps them out of each other's cache sets. */
typedef double face_values[CHUNK * FACES + PANTA_GROUP];

INLINE int face_lanes(int i, int face) {
  return i * FACES + face * LANES;
}

typedef struct chunk {
  face_values across[DIM], weight[DIM], share, neutral, own[PACK], other[PACK];
  face_values increment[PANTA_MAX_VARIABLES];
  double room[PANTA_MAX_VARIABLES][CHUNK];
  const double *centre[PANTA_MAX_VARIABLES + PACK];
  const double *source_rate[PANTA_MAX_VARIABLES];
  const double *rho_by_p, *gruneisen; /* with a potential */
  entry_chunk entries;
  _Alignas(64) double source_room[PANTA_MAX_VARIABLES][CHUNK], profile_room[2][CHUNK];
} chunk;

INLINE int values_in_plane(int plane, int count) {
  return count - PACK * plane < PACK ? count - PACK * plane : PACK;
}

INLINE void pack_cells(const panta_transport_job *job, const panta_block *block, int plane,
                       int count, double *packs) {
  const panta_step *step = job->step;
  const double *values[PACK];
  EACH_OF(n, PACK)
    values[n] = panta_limited_variable(job, PACK * plane + (n < count ? n : 0));
  packs += plane * panta_cell_plane(&step->blocks);
  pack cells = {0};
  EACH_LANES(i, 0, block->halo_begin) {
    EACH_OF(n, PACK)
      cells.at[n] = n < count ? stream_in(&values[n][block->first_cell + i]) : cells.at[0];
    store_packs(&packs[PACK * i], cells);
  }
  EACH_LANES(i, block->halo_begin, block->stencil_end) {
    EACH_OF(n, PACK)
      cells.at[n] =
          n < count ? gather(values[n], &block->outer_cell[i - block->halo_begin]) : cells.at[0];
    store_packs(&packs[PACK * i], cells);
  }
}

/* For each variable of a plane, the differences to the other cells of one side's element. */
typedef struct side_differences {
  vector of[PACK];
} side_differences;

/* The increment of a Crouzeix-Raviart function from a cell's node to its dual face with cell j:
 * d_j - sum d / (DIM + 1), for the differences d to the element's other cells. */
INLINE vector own_increments(vector differences) {
  lanes sum = differences.at[0];
  EACH_FROM(j, 1, DIM)
    sum += differences.at[j];
  EACH_AXIS(j)
    differences.at[j] -= sum * (1.0 / CORNERS);
  return differences;
}

/* Also stores the increments that the side's element gives toward its own faces. */
INLINE side_differences take_differences(chunk *cells, const double *packs,
                                         const panta_local *table, int i, int side, int plane,
                                         int count) {
  side_differences differences;
  EACH_AXIS(j) {
    const pack neighbour =
        gather_packs(packs, &table[(PANTA_STENCIL_NEIGHBOUR + side * DIM + j) * PANTA_GROUP]);
    EACH_OF(n, count)
      differences.of[n].at[j] = neighbour.at[n] - load(&cells->centre[PACK * plane + n][i]);
  }
  EACH_OF(n, count) {
    const vector own = own_increments(differences.of[n]);
    EACH_AXIS(j)
      store(&cells->own[n][face_lanes(i, side * DIM + j)], own.at[j]);
  }
  return differences;
}

INLINE void store_other_increments(chunk *cells, int place, vector across,
                                   const side_differences *far, int count) {
  EACH_OF(n, count)
    store(&cells->other[n][place], dot(across, far->of[n]));
}

/* Spares the limiter's cuts that are small beside the leeway. No increment moves by over half of
 * it. */
static void soften_limiter(const chunk *cells, int n, double leeway, double *increment) {
  EACH_LANES(i, 0, FACES * cells->entries.count) {
    const lanes cut =
        0.5 * (load(&cells->own[n][i]) + load(&cells->other[n][i])) - load(&increment[i]);
    store(&increment[i],
          load(&increment[i]) + cut * leeway * leeway / (leeway * leeway + cut * cut));
  }
}

static void limit_plane(const panta_step *step, chunk *cells, int plane, int count) {
  for (int n = 0; n < count; n++) {
    double *increment = cells->increment[PACK * plane + n];
    if (step->scheme.second_order)
      step->scheme.limiter->is->limiter.limit(step->scheme.limiter->self,
                                              FACES * cells->entries.count, cells->own[n],
                                              cells->other[n], cells->share, increment);
    else
      memset(increment, 0, sizeof(face_values));
    if (step->scheme.second_order && plane == 0 && step->scheme.leeway[n] > 0)
      soften_limiter(cells, n, step->scheme.leeway[n], increment);
  }
}

/* In gravity the limiter acts on the density's departure from the cell's neutral profile, so that
 * it is the entropy which is mixed and bounded. Notes the profile's increments toward the side's
 * own faces, and takes it out of the side's differences and increments. */
INLINE void remove_neutral_profile(const panta_step *step, chunk *cells, int i, int side,
                                   const side_stencil *stencil, vector *differences) {
  const neutral_profile profile = {load(&cells->centre[VAR_RHO][i]), load(&cells->rho_by_p[i]),
                                   load(&cells->gruneisen[i])};
  const vector g = uniform_vector(step->potential.g);
  const lanes common = dot(g, sum_of_vectors(stencil->r));
  lanes sum = splat(0);
  EACH_AXIS(j) {
    const lanes drop = dot(g, stencil->r[j]);
    store(&cells->neutral[face_lanes(i, side * DIM + j)], neutral_change(&profile, drop));
    differences->at[j] -= neutral_change(&profile, drop + common);
    sum += differences->at[j];
  }
  EACH_AXIS(j)
    store(&cells->own[VAR_RHO][face_lanes(i, side * DIM + j)],
          differences->at[j] - sum * (1.0 / CORNERS));
}

static void restore_neutral_profile(chunk *cells) {
  double *increment = cells->increment[VAR_RHO];
  EACH_LANES(i, 0, FACES * cells->entries.count)
    store(&increment[i], load(&increment[i]) + load(&cells->neutral[i]));
}

/* Measures the stencils on the way. */
INLINE void limit_first_plane(const panta_step *step, const panta_block *block,
                              const panta_workspace *workspace, chunk *cells, bool has_waves) {
  const int count = values_in_plane(0, has_waves ? VAR_A : VAR_ENERGY),
            length = cells->entries.count;
  const ptrdiff_t plane = panta_element_plane(&step->blocks);
  const double *const offsets = workspace->elements, *const packs = workspace->cells;
  const panta_local *tables = column_of(block->stencil, STENCIL_COLUMNS, 0, cells->entries.first);
  _Alignas(64) double room[CHUNK];
  const double *first_share = view(&cells->entries, step->before.cell_share, room);
  EACH_LANES(i, 0, length) {
    const panta_local *table = column_of(tables, STENCIL_COLUMNS, 0, i);
    for (int line = 0; line < STENCIL_COLUMNS * PANTA_GROUP; line += 32)
      __builtin_prefetch(&table[line + STENCIL_COLUMNS * CHUNK]);
    const lanes first = stream_in(&first_share[i]), share[2] = {first, 1 - first};
    side_stencil sides[2];
    EACH_OF(side, 2)
      sides[side] = measure_side(offsets, plane, table, side);
    /* The gathers come between the divisions and their use, and hide their latency. */
    EACH_OF(far, 2) {
      side_differences differences = take_differences(cells, packs, table, i, far, 0, count);
      if (step->potential.exists)
        remove_neutral_profile(step, cells, i, far, &sides[far], &differences.of[VAR_RHO]);
      const int near = 1 - far;
      EACH_AXIS(j) {
        const int place = face_lanes(i, near * DIM + j);
        const vector across = weights_across(&sides[near], j, &sides[far]);
        const vector weight = face_weight(&sides[near], j, share[near]);
        store_other_increments(cells, place, across, &differences, count);
        store(&cells->share[place], share[near]);
        EACH_AXIS(k) {
          store(&cells->weight[k][place], weight.at[k]);
          if (has_waves)
            store(&cells->across[k][place], across.at[k]);
        }
      }
    }
  }
  limit_plane(step, cells, 0, count);
  if (step->potential.exists)
    restore_neutral_profile(cells);
}

static void limit_further_plane(const panta_step *step, const panta_block *block,
                                const panta_workspace *workspace, chunk *cells, int plane) {
  const int count = values_in_plane(plane, step->layout.count);
  const double *packs = &workspace->cells[plane * panta_cell_plane(&step->blocks)];
  for (int n = count; n < PACK; n++)
    cells->centre[PACK * plane + n] = cells->centre[PACK * plane];
  EACH_LANES(i, 0, cells->entries.count) {
    const panta_local *table =
        column_of(block->stencil, STENCIL_COLUMNS, 0, cells->entries.first + i);
    EACH_OF(far, 2) {
      const side_differences differences =
          take_differences(cells, packs, table, i, far, plane, PACK);
      EACH_AXIS(j) {
        const int place = face_lanes(i, (1 - far) * DIM + j);
        vector across;
        EACH_AXIS(k)
          across.at[k] = load(&cells->across[k][place]);
        store_other_increments(cells, place, across, &differences, PACK);
      }
    }
  }
  limit_plane(step, cells, plane, count);
}

/* Limited increments of rho u give those of u: (d(rho u) - u drho) / (rho + drho). */
static void momentum_to_velocity(chunk *cells) {
  EACH_LANES(i, 0, cells->entries.count) {
    const lanes rho = load(&cells->centre[VAR_RHO][i]);
    EACH_AXIS(k)
      store(&cells->room[VAR_U + k][i], load(&cells->centre[VAR_U + k][i]) / rho);
    EACH_OF(face, FACES) {
      const lanes rise = load(&cells->increment[VAR_RHO][face_lanes(i, face)]);
      const lanes inverse = 1 / larger(rho + rise, PANTA_LEAST_FACE_SHARE * rho);
      EACH_AXIS(k) {
        double *increment = &cells->increment[VAR_U + k][face_lanes(i, face)];
        store(increment, (load(increment) - rise * load(&cells->room[VAR_U + k][i])) * inverse);
      }
    }
  }
  EACH_AXIS(k)
    cells->centre[VAR_U + k] = cells->room[VAR_U + k];
}

/* sum_f increment_f eta_f / |C|: the mean of the two gradients where nothing is limited. */
INLINE vector limited_gradient(const chunk *cells, int variable, int i) {
  const double *increment = cells->increment[variable];
  vector gradient;
  EACH_AXIS(k) {
    const double *weight = cells->weight[k];
    gradient.at[k] = load(&increment[face_lanes(i, 0)]) * load(&weight[face_lanes(i, 0)]);
    EACH_FROM(face, 1, FACES)
      gradient.at[k] += load(&increment[face_lanes(i, face)]) * load(&weight[face_lanes(i, face)]);
  }
  return gradient;
}

INLINE void read_slope(const chunk *cells, int variable, int i, cell_slopes *cell) {
  cell->w[variable] = load(&cells->centre[variable][i]);
  cell->gradient[variable] = limited_gradient(cells, variable, i);
}

/* One plane of the states on the dual faces, and of that at the node if it is wanted. */
INLINE void write_states(const chunk *cells, const lanes *w, const lanes *half, int i, int plane,
                         int count, bool wants_node, double *states, ptrdiff_t row) {
  EACH_OF(face, FACES + 1) {
    if (face == FACES && !wants_node)
      break;
    pack state;
    EACH_OF(n, PACK) {
      const int v = PACK * plane + (PACK * plane + n < count ? n : 0);
      state.at[n] = half[v];
      if (face < FACES)
        state.at[n] += load(&cells->increment[v][face_lanes(i, face)]);
      if (v == VAR_RHO || v == VAR_T)
        state.at[n] = larger(PANTA_LEAST_FACE_SHARE * w[v], state.at[n]);
      if (v == VAR_RHO)
        state.at[n] = smaller(PANTA_MOST_FACE_SHARE * w[v], state.at[n]);
    }
    store_packs(&states[row * (face < FACES ? 2 * (face % DIM) + face / DIM : FACES)], state);
  }
}

static void view_source_rates(const panta_step *step, chunk *cells, int count) {
  for (int v = 0; v < count; v++)
    cells->source_rate[v] = view(&cells->entries, step->forcing.rate[v], cells->source_room[v]);
}

/* At low Mach a cell's own div u is noise, which the redistribution takes back. What is left is
 * that of rising through the hydrostatic pressure. */
INLINE lanes slow_expansion(const panta_step *step, const chunk *cells, int i, vector u) {
  return step->potential.exists
             ? -load(&cells->rho_by_p[i]) * dot(uniform_vector(step->potential.g), u)
             : splat(0);
}

INLINE void advance_chunk(const panta_transport_job *job, const chunk *cells, bool has_waves,
                          bool wants_node, double *states) {
  const panta_step *step = job->step;
  const int fixed = has_waves ? VAR_A : VAR_ENERGY, count = has_waves ? step->layout.count : fixed;
  const ptrdiff_t row = panta_state_row(&step->blocks);
  const entry_chunk *entries = &cells->entries;
  const double half_dt = step->scheme.second_order ? 0.5 * step->dt : 0;
  /* In gravity the noise of div u would have weight, and feed itself. */
  const double slow_share = step->has_gravity ? 1 : panta_face_velocity_share(step);
  _Alignas(64) double room[3 + 2 * DIM][CHUNK], pace_room[CHUNK];
  const double *pace = !has_waves && step->pace ? view(entries, step->pace, pace_room) : NULL;
  const double *T_by_compression =
      has_waves ? view(entries, job->in.primitive->T_by_compression, room[0]) : NULL;
  const double *T_by_heat = has_waves ? view(entries, job->in.primitive->T_by_heat, room[1]) : NULL;
  const vector_view pressure_gradient = view_vector(entries, job->in.pressure_gradient, &room[2]);
  const double *low_mach =
      job->in.has_slow_cells ? view(entries, job->in.primitive->low_mach, room[2 + 2 * DIM]) : NULL;
  const vector_view node_velocity =
      step->moves ? view_vector(entries, step->ale.node_velocity, &room[2 + DIM])
                  : pressure_gradient;
  _Alignas(64) double volume_room[2][CHUNK];
  const bool lifts = step->moves && step->has_gravity;
  const double *mid_volume = lifts ? view(entries, step->ale.mid_volume, volume_room[0]) : NULL;
  const double *volume = lifts ? view(entries, step->after.cell_volume, volume_room[1]) : NULL;
  EACH_LANES(i, 0, entries->count) {
    cell_slopes cell;
    lanes half[PANTA_MAX_VARIABLES];
    EACH_OF(v, fixed)
      read_slope(cells, v, i, &cell);
    for (int v = fixed; v < count; v++)
      read_slope(cells, v, i, &cell);
    cell.pressure_gradient = stream_view(pressure_gradient, i);
    /* That is the force on the mid-step cell over its new volume, so the weight must be too. */
    if (lifts)
      cell.pressure_gradient =
          plus(cell.pressure_gradient,
               times(cell.w[VAR_RHO] * (1 - load(&mid_volume[i]) / load(&volume[i])),
                     uniform_vector(step->gravity)));
    cell.relative_velocity = vector_from(&cell.w[VAR_U]);
    if (step->moves)
      cell.relative_velocity = minus(cell.relative_velocity, stream_view(node_velocity, i));
    if (has_waves) {
      cell.T_by_compression = stream_in(&T_by_compression[i]);
      cell.T_by_heat = stream_in(&T_by_heat[i]);
    }
    cell.expansion = divergence(&cell.gradient[VAR_U]);
    if (low_mach)
      cell.expansion +=
          slow_share * stream_in(&low_mach[i]) *
          (slow_expansion(step, cells, i, vector_from(&cell.w[VAR_U])) - cell.expansion);
    if (pace)
      quicken(&cell, load(&pace[i]));
    hancock_predictor(&step->material, &step->layout, &cell, has_waves, half_dt, half);
    if (step->forcing.has_sources) {
      const lanes duration = pace ? half_dt * load(&pace[i]) : splat(half_dt);
      EACH_OF(v, fixed)
        half[v] += duration * load(&cells->source_rate[v][i]);
      for (int v = fixed; v < count; v++)
        half[v] += half_dt * load(&cells->source_rate[v][i]);
    }
    double *packs = &states[PACK * (entries->first + i)];
    write_states(cells, cell.w, half, i, 0, fixed, wants_node, packs, row);
    for (int plane = 1; has_waves && plane < panta_planes(count); plane++)
      write_states(cells, cell.w, half, i, plane, count, true, &packs[plane * (FACES + 1) * row],
                   row);
  }
}

INLINE void reconstruct(const panta_transport_job *job, const panta_block *block,
                        const panta_workspace *workspace, bool has_waves) {
  const panta_step *step = job->step;
  const int count = has_waves ? step->layout.count : VAR_ENERGY;
  const bool wants_node =
      has_waves || job->in.has_slow_cells || step->has_gravity || block->boundary_faces > 0;
  _Alignas(64) chunk cells;
  for (int plane = 0; plane < panta_planes(count); plane++)
    pack_cells(job, block, plane, values_in_plane(plane, count), workspace->cells);
  EACH_ENTRY_CHUNK(entries, block, block->halo_end) {
    cells.entries = entries;
    for (int v = 0; v < count; v++)
      cells.centre[v] = view(&entries, panta_limited_variable(job, v), cells.room[v]);
    if (step->potential.exists) {
      cells.rho_by_p = view(&entries, job->in.primitive->rho_by_p, cells.profile_room[0]);
      cells.gruneisen = view(&entries, job->in.primitive->gruneisen, cells.profile_room[1]);
    }
    limit_first_plane(step, block, workspace, &cells, has_waves);
    for (int plane = 1; plane < panta_planes(count); plane++)
      limit_further_plane(step, block, workspace, &cells, plane);
    if (step->scheme.limits_conserved)
      momentum_to_velocity(&cells);
    if (step->forcing.has_sources)
      view_source_rates(step, &cells, count);
    advance_chunk(job, &cells, has_waves, wants_node, workspace->states);
  }
}

void VARIANT(reconstruct_block)(const panta_transport_job *job, const panta_block *block,
                                const panta_workspace *workspace) {
  const panta_step *step = job->step;
  pack_offsets(step, block, workspace->elements);
  if (step->layout.has_waves)
    reconstruct(job, block, workspace, true);
  else
    reconstruct(job, block, workspace, false);
}
