#include "output/sampling/sample.h"

#include "base/ranks.h"
#include "mesh/geometry.h"

#include <string.h>

const char *const panta_sample_names[PANTA_SAMPLE_WIDTH] = {
    "rho", "u",   "v",   "w",   "p",   "T",   "A11", "A12", "A13",
    "A21", "A22", "A23", "A31", "A32", "A33", "J1",  "J2",  "J3"};

static int first_scalar(const panta_problem *problem) {
  return problem->carries_A_and_J ? PANTA_SAMPLE_WIDTH : PANTA_SAMPLE_A;
}

panta_quantities panta_quantities_of(const panta_problem *problem) {
  const int first = first_scalar(problem);
  panta_quantities list = {.count = first + problem->scalar_count, .first_scalar = first};
  for (int k = 0; k < list.count; k++)
    list.names[k] = k < first ? panta_sample_names[k] : problem->scalars[k - first].name;
  static const char *const stress[] = {"sxx", "syy", "szz", "sxy", "sxz", "syz"};
  static const char *const displacement[] = {"dx", "dy", "dz"};
  list.stress = problem->sampled[PANTA_SAMPLED_STRESS] ? list.count : 0;
  for (int k = 0; list.stress && k < 6; k++)
    list.names[list.count++] = stress[k];
  list.displacement = problem->sampled[PANTA_SAMPLED_DISPLACEMENT] ? list.count : 0;
  for (int k = 0; list.displacement && k < 3; k++)
    list.names[list.count++] = displacement[k];
  if (problem->sampled[PANTA_SAMPLED_PLASTIC_STRAIN])
    list.names[list.count++] = "plastic_strain";
  return list;
}

enum { MOST_TOUCHING = 256 };

/* A point with a barycentric weight below this lies on the opposite face. */
static const double ON_FACE = 1e-8;

typedef struct sampler {
  const panta_solution *solution;
  const panta_mesh *mesh;
  int corners;
  int components, width;        /* of a state; and with the scalars, which follow them */
  bool is_of_stress;            /* then its values are rho, and the stress without the pressure */
  const double *const *columns; /* if not NULL, the cells' values, in place of the solution's */
} sampler;

void panta_location_position(const panta_mesh *mesh, const panta_location *where,
                             double position[3]) {
  position[2] = 0;
  for (int k = 0; k < mesh->dim; k++) {
    const double *x = mesh->position[k], first = x[mesh->element_point[0][where->element]];
    double offset = 0;
    for (int a = 1; a <= mesh->dim; a++)
      offset += where->weight[a] * (x[mesh->element_point[a][where->element]] - first);
    position[k] = first + offset;
  }
}

/* A rank may sample a point near one of its own vertices; some corner has a weight of 1/4 or more.
 * The highest bid wins: the place nearest to the point, and then the lowest rank. */
static double bid_for(const panta_mesh *mesh, const panta_location *where) {
  bool is_near_own = false;
  for (int a = 0; where->element >= 0 && a <= mesh->dim; a++)
    is_near_own |=
        where->weight[a] > 0.2 && mesh->element_vertex[a][where->element] < mesh->owned.vertices;
  if (!is_near_own)
    return -INFINITY;
  const float distance = (float)where->distance;
  uint32_t ordinal = 0; /* the bits of positive floats ascend as they do */
  memcpy(&ordinal, &distance, sizeof ordinal);
  return -((double)ordinal * panta_rank_count() + panta_rank());
}

void panta_locations_assign(const panta_mesh *mesh, int count, panta_location *locations) {
  enum { BATCH = 1024 };
  for (int first = 0; panta_rank_count() > 1 && first < count; first += BATCH) {
    const int length = count - first < BATCH ? count - first : BATCH;
    panta_location *batch = locations + first;
    double best[BATCH];
    for (int n = 0; n < length; n++)
      best[n] = bid_for(mesh, &batch[n]);
    panta_ranks_max(best, length);
    for (int n = 0; n < length; n++)
      if (isinf(best[n]))
        batch[n].element = PANTA_NOWHERE;
      else if (best[n] != bid_for(mesh, &batch[n]))
        batch[n].element = PANTA_ELSEWHERE;
  }
}

double panta_sample_pressure(const panta_solution *solution, const panta_location *where) {
  const panta_mesh *mesh = solution->mesh;
  const double *p = solution->p;
  const double first = p[mesh->element_vertex[0][where->element]];
  double offset = 0;
  for (int a = 1; a <= mesh->dim; a++)
    offset += where->weight[a] * (p[mesh->element_vertex[a][where->element]] - first);
  return first + offset;
}

/* The point's place relative to the node of a face, which is the same across a periodic one. */
static void offset_from_node(const sampler *self, const panta_location *where, int face,
                             double offset[3]) {
  const panta_mesh *mesh = self->mesh;
  for (int k = 0; k < mesh->dim; k++) {
    const double *x = mesh->position[k], apex = x[mesh->element_point[face][where->element]];
    for (int a = 0; a < self->corners; a++)
      offset[k] +=
          (where->weight[a] - 1.0 / mesh->dim) * (x[mesh->element_point[a][where->element]] - apex);
  }
}

/* The element behind one face of another. */
typedef struct neighbour {
  int face;         /* of the other element */
  panta_index slot; /* the same face as its own */
  panta_simplex simplex;
} neighbour;

/* False at the outer boundary. */
static bool find_neighbour(const panta_mesh *mesh, panta_index element, int face, neighbour *next) {
  const panta_index cell = mesh->element_cell[face][element], own = panta_slot(element, face);
  next->face = face;
  next->slot = mesh->cell_slot[mesh->cell_slot[0][cell] == own][cell];
  if (next->slot == own)
    return false;
  next->simplex = panta_element_simplex(mesh, panta_slot_element(next->slot));
  return true;
}

/* The same point as the neighbour sees it; its weights may be negative. */
static panta_location look_across(const sampler *self, const panta_location *where,
                                  const neighbour *next) {
  const double share = 1.0 / self->mesh->dim, scale = share / next->simplex.volume;
  panta_location behind = {.element = panta_slot_element(next->slot)};
  double offset[3] = {0};
  offset_from_node(self, where, next->face, offset);
  for (int a = 0; a < self->corners; a++) {
    const double *n = next->simplex.normal[a];
    behind.weight[a] = (a == panta_slot_face(next->slot) ? 0 : share) -
                       scale * (n[0] * offset[0] + n[1] * offset[1] + n[2] * offset[2]);
  }
  return behind;
}

typedef double state_row[PANTA_MAX_FIELD_WIDTH];

typedef struct element_cells {
  state_row of[PANTA_MAX_CORNERS];
  state_row low, high;
} element_cells;

static void load_stress(const sampler *self, panta_index cell, state_row values) {
  double state[PANTA_STATE_WIDTH];
  panta_solver_cell_state(self->solution->solver, cell, state);
  const panta_derived derived = panta_solver_derive_at(self->solution->solver, cell, state);
  values[PANTA_RHO] = state[PANTA_RHO];
  for (int k = 0; k < 3; k++) {
    values[1 + k] = derived.stress[k][k] + state[PANTA_P];
    values[4 + k] = derived.stress[k / 2][1 + (k > 0)];
  }
}

static void load_cells(const sampler *self, panta_index element, element_cells *cells) {
  for (int a = 0; a < self->corners; a++) {
    const panta_index cell = self->mesh->element_cell[a][element];
    if (self->columns)
      for (int k = 0; k < self->width; k++)
        cells->of[a][k] = self->columns[k][cell];
    else if (self->is_of_stress)
      load_stress(self, cell, cells->of[a]);
    else
      panta_solution_cell(self->solution, cell, self->components, cells->of[a]);
    for (int k = self->components; !self->is_of_stress && k < self->width; k++)
      cells->of[a][k] =
          panta_solver_cell_scalar(self->solution->solver, cell, k - self->components);
    for (int k = 0; k < self->width; k++) {
      cells->low[k] = a ? panta_min(cells->low[k], cells->of[a][k]) : cells->of[a][k];
      cells->high[k] = a ? panta_max(cells->high[k], cells->of[a][k]) : cells->of[a][k];
    }
  }
}

/* Crouzeix-Raviart: q = sum_a (1 - d lambda_a) q_a. */
static double interpolate(const sampler *self, const element_cells *cells,
                          const panta_location *where, int k) {
  double offset = 0;
  for (int a = 1; a < self->corners; a++)
    offset += (1 - self->mesh->dim * where->weight[a]) * (cells->of[a][k] - cells->of[0][k]);
  return cells->of[0][k] + offset;
}

typedef struct surroundings {
  int count;
  neighbour next[PANTA_MAX_CORNERS];
  element_cells cells[PANTA_MAX_CORNERS];
} surroundings;

/* The most by which the neighbours' interpolants miss the element's own cells. */
static double find_roughness(const sampler *self, panta_index element, const element_cells *own,
                             const surroundings *around, int k) {
  double roughness = 0;
  for (int a = 0; a < self->corners; a++) {
    panta_location node = {.element = element};
    for (int b = 0; b < self->corners; b++)
      node.weight[b] = b == a ? 0 : 1.0 / self->mesh->dim;
    for (int n = 0; n < around->count; n++)
      if (around->next[n].face != a) {
        const panta_location seen = look_across(self, &node, &around->next[n]);
        const double miss = interpolate(self, &around->cells[n], &seen, k) - own->of[a][k];
        roughness = panta_max(roughness, fabs(miss));
      }
  }
  return roughness;
}

static double clamp(double value, double low, double high) {
  return panta_max(low, panta_min(value, high));
}

/* Outside the hull of its nodes the interpolant extrapolates. It may then leave the range of the
 * element's cells by twice what all the neighbours' interpolants do, and that of the neighbours'
 * cells only if the data are nearly linear. Both tests change smooth data by O(h^2) at most, also
 * on walls and in corners, where a plain clamp would lose an order. */
static double limit(const sampler *self, const panta_location *where, const element_cells *own,
                    const surroundings *around, const panta_location *seen, int k) {
  const double low = own->low[k], high = own->high[k];
  double least = INFINITY, most = -INFINITY, lowest = low, highest = high;
  for (int n = 0; n < around->count; n++) {
    const double value = interpolate(self, &around->cells[n], &seen[n], k);
    least = panta_min(least, value), most = panta_max(most, value);
    lowest = panta_min(lowest, around->cells[n].low[k]);
    highest = panta_max(highest, around->cells[n].high[k]);
  }
  const double agreed = clamp(interpolate(self, own, where, k), low - 2 * panta_max(0, low - most),
                              high + 2 * panta_max(0, least - high));
  const double safe = clamp(agreed, lowest, highest);
  if (safe == agreed)
    return safe;
  const double roughness = find_roughness(self, where->element, own, around, k);
  const double value = safe + clamp(2 - 3 * roughness / (high - low), 0, 1) * (agreed - safe);
  return k == PANTA_RHO ? panta_max(value, 0.5 * lowest) : value;
}

/* In a periodic strip one cell wide, one element can touch a point with two of its corners. */
static bool is_listed(const panta_location *list, int count, const panta_location *where) {
  for (int n = 0; n < count; n++) {
    double distance = 0;
    for (int a = 0; list[n].element == where->element && a < 3; a++)
      distance += fabs(list[n].weight[a] - where->weight[a]);
    if (list[n].element == where->element && distance < 1e-3)
      return true;
  }
  return false;
}

static int find_touching(const sampler *self, const panta_location *where,
                         panta_location touching[MOST_TOUCHING]) {
  int count = 1;
  touching[0] = *where;
  neighbour next;
  for (int n = 0; n < count; n++)
    for (int face = 0; face < self->corners && count < MOST_TOUCHING; face++)
      if (touching[n].weight[face] < ON_FACE &&
          find_neighbour(self->mesh, touching[n].element, face, &next)) {
        const panta_location behind = look_across(self, &touching[n], &next);
        if (!is_listed(touching, count, &behind))
          touching[count++] = behind;
      }
  return count;
}

/* A running mean, in which equal values stay exact. */
static void add_to_mean(double *mean, int earlier, double value) {
  *mean = earlier == 0 ? value : *mean + (value - *mean) / (earlier + 1);
}

static void average_limited(const sampler *self, const panta_location *touching, int count,
                            const bool *overshoots, state_row state) {
  for (int n = 0; n < count; n++) {
    element_cells own;
    surroundings around;
    panta_location seen[PANTA_MAX_CORNERS];
    load_cells(self, touching[n].element, &own);
    around.count = 0;
    for (int face = 0; face < self->corners; face++) {
      neighbour *next = &around.next[around.count];
      if (!find_neighbour(self->mesh, touching[n].element, face, next))
        continue;
      seen[around.count] = look_across(self, &touching[n], next);
      load_cells(self, panta_slot_element(next->slot), &around.cells[around.count++]);
    }
    for (int k = 0; k < self->width; k++)
      if (overshoots[k])
        add_to_mean(&state[k], n, limit(self, &touching[n], &own, &around, seen, k));
  }
}

/* Limits only those components that leave the range of the touching elements' cells. */
static void average_touching(const sampler *self, const panta_location *where, state_row state) {
  panta_location touching[MOST_TOUCHING];
  const int count = find_touching(self, where, touching);
  state_row low = {0}, high = {0};
  for (int n = 0; n < count; n++) {
    element_cells cells;
    load_cells(self, touching[n].element, &cells);
    for (int k = 0; k < self->width; k++) {
      add_to_mean(&state[k], n, interpolate(self, &cells, &touching[n], k));
      low[k] = n ? panta_min(low[k], cells.low[k]) : cells.low[k];
      high[k] = n ? panta_max(high[k], cells.high[k]) : cells.high[k];
    }
  }
  /* A viscous stress is a mean over two elements already, and a rank holds no more for limits. */
  if (self->is_of_stress && self->solution->problem->has_viscosity)
    return;
  bool overshoots[PANTA_MAX_FIELD_WIDTH], any = false;
  for (int k = 0; k < self->width; k++) {
    /* Round-off must not choose between the two ways, or symmetry would be lost. */
    const double within = clamp(state[k], low[k], high[k]);
    overshoots[k] = fabs(state[k] - within) > 1e-7 * (high[k] - low[k]) + 1e-14 * fabs(within);
    any |= overshoots[k];
    state[k] = within;
  }
  if (any)
    average_limited(self, touching, count, overshoots, state);
}

void panta_sample_columns(const panta_mesh *mesh, int width, const double *const *columns,
                          const panta_location *where, double values[PANTA_MAX_FIELD_WIDTH]) {
  average_touching(&(sampler){NULL, mesh, mesh->dim == 2 ? 3 : 4, width, width, false, columns},
                   where, values);
}

/* The cells' stresses are interpolated, not their A: turned against each other, those would show a
 * strain that no cell has. */
static void sample_stress(const sampler *self, const panta_location *where, double *values) {
  const sampler of_stress = {self->solution, self->mesh, self->corners, 0, 1 + 6, true, NULL};
  state_row stress = {0};
  average_touching(&of_stress, where, stress);
  for (int k = 0; k < 6; k++)
    values[k] = stress[1 + k] - (k < 3 ? panta_sample_pressure(self->solution, where) : 0);
}

static void sample_displacement(const panta_solution *solution, const panta_location *where,
                                double *values) {
  values[0] = values[1] = values[2] = 0;
  for (int a = 0; a <= solution->mesh->dim; a++) {
    double displacement[3];
    panta_solver_displacement(solution->solver, solution->mesh->element_vertex[a][where->element],
                              displacement);
    for (int k = 0; k < 3; k++)
      values[k] += where->weight[a] * displacement[k];
  }
}

static double sample_plastic_strain(const panta_solution *solution, const panta_location *where) {
  const double *strains = panta_solver_plastic_strains(solution->solver);
  state_row value = {0};
  panta_sample_columns(solution->mesh, 1, &strains, where, value);
  return value[0];
}

void panta_sample(const panta_solution *solution, const panta_location *where, double *values) {
  const int width = first_scalar(solution->problem), scalars = solution->problem->scalar_count;
  const bool *sampled = solution->problem->sampled;
  const int stress = width + scalars, displacement = stress + 6 * sampled[PANTA_SAMPLED_STRESS];
  const int plastic_strain = displacement + 3 * sampled[PANTA_SAMPLED_DISPLACEMENT];
  const int count = plastic_strain + sampled[PANTA_SAMPLED_PLASTIC_STRAIN];
  if (where->element < 0) {
    for (int k = 0; k < count; k++) /* only the negative zero leaves every sum as it is */
      values[k] = where->element == PANTA_NOWHERE ? NAN : -0.0;
    return;
  }
  const int components = width > PANTA_SAMPLE_A ? PANTA_T : PANTA_A;
  const sampler self = {solution,   solution->mesh,       solution->mesh->dim == 2 ? 3 : 4,
                        components, components + scalars, false,
                        NULL};
  state_row state = {0};
  average_touching(&self, where, state);
  state[PANTA_P] = panta_sample_pressure(solution, where);

  values[PANTA_SAMPLE_RHO] = state[PANTA_RHO];
  for (int k = 0; k < 3; k++)
    values[PANTA_SAMPLE_VELOCITY + k] = state[PANTA_VELOCITY + k];
  values[PANTA_SAMPLE_P] = state[PANTA_P];
  panta_solution_temperatures(solution, 1, &state[PANTA_RHO], &state[PANTA_P],
                              &values[PANTA_SAMPLE_T]);
  for (int k = PANTA_SAMPLE_A; k < width; k++)
    values[k] = state[PANTA_A + k - PANTA_SAMPLE_A];
  for (int k = 0; k < scalars; k++)
    values[width + k] = state[components + k];
  if (sampled[PANTA_SAMPLED_STRESS])
    sample_stress(&self, where, &values[stress]);
  if (sampled[PANTA_SAMPLED_DISPLACEMENT])
    sample_displacement(solution, where, &values[displacement]);
  if (sampled[PANTA_SAMPLED_PLASTIC_STRAIN])
    values[plastic_strain] = sample_plastic_strain(solution, where);
}
