/* From the cells' values to the states on their dual faces at mid-step. */
#include "kernels/entries.h"
#include "kernels/half_step.h"

#include <string.h>

typedef struct chunk {
  double across[FACES][DIM][CHUNK]; /* the other element's increment, from its differences */
  double weight[FACES][DIM][CHUNK]; /* eta / |C| */
  double share[FACES][CHUNK], own[FACES][CHUNK], other[FACES][CHUNK];
  double centre[PANTA_MAX_VARIABLES][CHUNK];
  double increment[PANTA_MAX_VARIABLES][FACES][CHUNK];
  entry_chunk entries;
  panta_index first_cell, consecutive; /* so many cells from first_cell need no gather */
} chunk;

INLINE lanes fetch(const chunk *cells, const double *values, int i) {
  return i < cells->consecutive ? stream_in(&values[cells->first_cell + i])
                                : gather(values, &cells->entries.cell[i]);
}

INLINE vector fetch_vector(const chunk *cells, double *const *values, int i) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = fetch(cells, values[k], i);
  return v;
}

/* The way from a cell's node to its dual face with cell b is the offset r_b. */
static void measure_stencils(const panta_flow *flow, chunk *cells) {
  EACH_LANES(i, 0, CHUNK) {
    vector r[2][DIM], basis[2][DIM];
    look_ahead_at_stencils(flow, &cells->entries, i);
    for (int side = 0; side < 2; side++) {
      vector sum = zero_vector(), span[DIM];
      EACH_AXIS(j) {
        r[side][j] = gather_vector(flow->before.offset, &cells->entries.offset[side * DIM + j][i]);
        sum = plus(sum, r[side][j]);
      }
      EACH_AXIS(j)
        span[j] = plus(r[side][j], sum);
      cofactors(span, basis[side]);
      const lanes inverse = 1 / dot(basis[side][0], span[0]);
      EACH_AXIS(j)
        basis[side][j] = times(inverse, basis[side][j]);
    }
    const lanes first_share = fetch(cells, flow->before.cell_share, i);
    for (int side = 0; side < 2; side++) {
      const lanes share = side ? 1 - first_share : first_share;
      vector sum = zero_vector();
      EACH_AXIS(j)
        sum = plus(sum, basis[side][j]);
      EACH_AXIS(j) {
        const int face = side * DIM + j;
        store(&cells->share[face][i], share);
        EACH_AXIS(k) {
          store(&cells->across[face][k][i], dot(r[side][j], basis[1 - side][k]));
          store(&cells->weight[face][k][i], share * (basis[side][j].at[k] + sum.at[k]));
        }
      }
    }
  }
}

static void limit_increments(const panta_flow *flow, chunk *cells, int variable,
                             const double *values) {
  EACH_LANES(i, 0, CHUNK) {
    const lanes centre = fetch(cells, values, i);
    store(&cells->centre[variable][i], centre);
    lanes difference[FACES];
    for (int face = 0; face < FACES; face++)
      difference[face] = gather(values, &cells->entries.neighbour[face][i]) - centre;
    for (int side = 0; side < 2; side++) {
      const vector near = vector_from(&difference[side * DIM]);
      const vector far = vector_from(&difference[(1 - side) * DIM]);
      lanes sum = near.at[0];
      for (int j = 1; j < DIM; j++)
        sum += near.at[j];
      EACH_AXIS(j) {
        const int face = side * DIM + j;
        vector across;
        EACH_AXIS(k)
          across.at[k] = load(&cells->across[face][k][i]);
        store(&cells->own[face][i], near.at[j] - sum * (1.0 / CORNERS));
        store(&cells->other[face][i], dot(across, far));
      }
    }
  }
  if (flow->second_order)
    flow->limiter->is->limiter.limit(flow->limiter->self, FACES * CHUNK, (double *)cells->own,
                                     (double *)cells->other, (double *)cells->share,
                                     (double *)cells->increment[variable]);
  else
    memset(cells->increment[variable], 0, sizeof cells->increment[variable]);
}

/* No face state falls below this part of its cell's density or temperature. */
#define LEAST_PART 0.05

static void momentum_to_velocity(chunk *cells) {
  EACH_LANES(i, 0, CHUNK) {
    const lanes rho = load(&cells->centre[VAR_RHO][i]);
    EACH_AXIS(k)
      store(&cells->centre[VAR_U + k][i], load(&cells->centre[VAR_U + k][i]) / rho);
    for (int face = 0; face < FACES; face++) {
      const lanes rise = load(&cells->increment[VAR_RHO][face][i]);
      const lanes inverse = 1 / larger(rho + rise, LEAST_PART * rho);
      EACH_AXIS(k) {
        double *increment = &cells->increment[VAR_U + k][face][i];
        store(increment, (load(increment) - rise * load(&cells->centre[VAR_U + k][i])) * inverse);
      }
    }
  }
}

/* sum_f increment_f eta_f / |C|: the mean of the two gradients where nothing is limited. */
INLINE vector limited_gradient(const chunk *cells, int variable, int i) {
  vector gradient;
  EACH_AXIS(k) {
    gradient.at[k] = load(&cells->increment[variable][0][i]) * load(&cells->weight[0][k][i]);
    for (int face = 1; face < FACES; face++)
      gradient.at[k] +=
          load(&cells->increment[variable][face][i]) * load(&cells->weight[face][k][i]);
  }
  return gradient;
}

INLINE void write_states(const chunk *cells, int variable, int i, lanes half, lanes kept,
                         bool both_sides, double *states) {
  const bool is_positive = variable == VAR_RHO || variable == VAR_T;
  const lanes least = LEAST_PART * load(&cells->centre[variable][i]);
  for (int side = 0; side < 2; side++) {
    double *rows = &states[(2 * variable + side) * panta_states_a_side(DIM) + i];
    EACH_AXIS(j) {
      const lanes value = half + kept * load(&cells->increment[variable][side * DIM + j][i]);
      store(&rows[j * CHUNK], is_positive ? larger(least, value) : value);
    }

    if (side == 0 || both_sides)
      store(&rows[DIM * CHUNK], is_positive ? larger(least, half) : half);
  }
}

INLINE void advance_chunk(const panta_flow *flow, const chunk *cells, bool solid, double *states) {
  const int fixed = solid ? VAR_OPTIONAL : VAR_ENERGY, count = solid ? flow->layout.count : fixed;
  const bool both_sides = solid || flow->low_mach > 0; /* need the state at the node */
  EACH_LANES(i, 0, CHUNK) {
    cell_slopes cell;
    lanes half[PANTA_MAX_VARIABLES];
    const lanes kept = 1 - fetch(cells, flow->shock, i); /* slopes flatten at shocks */
    for (int v = 0; v < count; v++) {
      cell.w[v] = load(&cells->centre[v][i]);
      cell.gradient[v] = times(kept, limited_gradient(cells, v, i));
    }
    cell.pressure_gradient = fetch_vector(cells, flow->first_gradient, i);
    cell.relative_velocity = vector_from(&cell.w[VAR_U]);
    if (flow->moves)
      cell.relative_velocity =
          minus(cell.relative_velocity, fetch_vector(cells, flow->node_velocity, i));
    if (solid) {
      cell.T_by_compression = fetch(cells, flow->T_by_compression, i);
      cell.T_by_heat = fetch(cells, flow->T_by_heat, i);
    }
    take_half_step(flow, &cell, solid, half);
    for (int v = 0; v < fixed; v++)
      write_states(cells, v, i, half[v], kept, both_sides, states);
    for (int v = fixed; v < count; v++)
      write_states(cells, v, i, half[v], kept, both_sides, states);
  }
}

void VARIANT(reconstruct_block)(const panta_flow *flow, const panta_block *block,
                                const panta_scratch *scratch) {
  _Alignas(64) chunk cells;
  prefetch_fringes(flow, block);
  cells.entries.boundary_face = block->first_boundary_face;
  for (panta_index n = block->elements; n % PANTA_ELEMENT_CHUNK; n++)
    EACH_CORNER(a)
      scratch->face_state[a * flow->blocks.length + n] = 0;
  for (panta_index first = 0; first < block->entries; first += CHUNK) {
    list_entries(flow, block, scratch, first, &cells.entries);
    cells.first_cell = block->first_cell + first;
    cells.consecutive = block->own_cells - first;
    measure_stencils(flow, &cells);
    for (int v = 0; v < panta_reconstructed(&flow->layout); v++)
      limit_increments(flow, &cells, v, panta_limited_variable(flow, v));
    if (flow->limits_conserved)
      momentum_to_velocity(&cells);
    double *states = &scratch->states[panta_state_place(DIM, &flow->layout, first)];
    if (flow->layout.A)
      advance_chunk(flow, &cells, true, states);
    else
      advance_chunk(flow, &cells, false, states);
  }
}
