#include "output/sample.h"

#include "mesh/geometry.h"

const char *const panta_sample_names[PANTA_SAMPLE_WIDTH] = {
    "rho", "u",   "v",   "w",   "p",   "T",   "A11", "A12", "A13",
    "A21", "A22", "A23", "A31", "A32", "A33", "J1",  "J2",  "J3"};

enum { MOST_TOUCHING = 256 };

/* A point with a barycentric weight below this lies on the opposite face. */
static const double ON_FACE = 1e-8;

typedef struct sampler {
  const panta_solution *solution;
  const panta_mesh *mesh;
  int corners, width; /* the width counts components of a state */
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

typedef double state_row[PANTA_STATE_WIDTH];

typedef struct element_cells {
  state_row of[PANTA_MAX_CORNERS];
  state_row low, high;
} element_cells;

static void load_cells(const sampler *self, panta_index element, element_cells *cells) {
  for (int a = 0; a < self->corners; a++) {
    panta_solution_cell(self->solution, self->mesh->element_cell[a][element], self->width,
                        cells->of[a]);
    for (int k = 0; k < self->width; k++) {
      cells->low[k] = a ? panta_min(cells->low[k], cells->of[a][k]) : cells->of[a][k];
      cells->high[k] = a ? panta_max(cells->high[k], cells->of[a][k]) : cells->of[a][k];
    }
  }
}

/* Crouzeix-Raviart: q = sum_a (1 - d lambda_a) q_a. */
static void interpolate(const sampler *self, const element_cells *cells, panta_location where,
                        state_row value) {
  for (int k = 0; k < self->width; k++) {
    double offset = 0;
    for (int a = 1; a < self->corners; a++)
      offset += (1 - self->mesh->dim * where.weight[a]) * (cells->of[a][k] - cells->of[0][k]);
    value[k] = cells->of[0][k] + offset;
  }
}

/* What an element's neighbours say about a point in it. */
typedef struct evidence {
  state_row least, most; /* of their interpolants at the point */
  state_row low, high;   /* of their cells and the element's */
  state_row roughness;   /* the most by which their interpolants miss the element's cells */
} evidence;

static void hear_neighbour(const sampler *self, const panta_location *where,
                           const element_cells *own, const neighbour *next, evidence *heard) {
  element_cells cells;
  state_row value;
  load_cells(self, panta_slot_element(next->slot), &cells);
  interpolate(self, &cells, look_across(self, where, next), value);
  for (int k = 0; k < self->width; k++) {
    heard->least[k] = panta_min(heard->least[k], value[k]);
    heard->most[k] = panta_max(heard->most[k], value[k]);
    heard->low[k] = panta_min(heard->low[k], cells.low[k]);
    heard->high[k] = panta_max(heard->high[k], cells.high[k]);
  }
  for (int a = 0; a < self->corners; a++) {
    if (a == next->face)
      continue;
    panta_location node = {.element = where->element};
    for (int b = 0; b < self->corners; b++)
      node.weight[b] = b == a ? 0 : 1.0 / self->mesh->dim;
    interpolate(self, &cells, look_across(self, &node, next), value);
    for (int k = 0; k < self->width; k++)
      heard->roughness[k] = panta_max(heard->roughness[k], fabs(value[k] - own->of[a][k]));
  }
}

static double clamp(double value, double low, double high) {
  return panta_max(low, panta_min(value, high));
}

/* Outside the hull of its nodes the interpolant extrapolates. It may then leave the range of the
 * element's cells by twice what all the neighbours' interpolants do, and that of the neighbours'
 * cells only if the data are nearly linear. Both tests change smooth data by O(h^2) at most, also
 * on walls and in corners, where a plain clamp would lose an order. */
static void limit(const sampler *self, const panta_location *where, const element_cells *own,
                  state_row value) {
  evidence heard;
  for (int k = 0; k < self->width; k++) {
    heard.least[k] = INFINITY, heard.most[k] = -INFINITY;
    heard.low[k] = own->low[k], heard.high[k] = own->high[k], heard.roughness[k] = 0;
  }
  neighbour next;
  for (int face = 0; face < self->corners; face++)
    if (find_neighbour(self->mesh, where->element, face, &next))
      hear_neighbour(self, where, own, &next, &heard);
  for (int k = 0; k < self->width; k++) {
    const double low = own->low[k], high = own->high[k];
    const double agreed = clamp(value[k], low - 2 * panta_max(0, low - heard.most[k]),
                                high + 2 * panta_max(0, heard.least[k] - high));
    const double safe = clamp(agreed, heard.low[k], heard.high[k]);
    const double trust = high > low ? clamp(2 - 3 * heard.roughness[k] / (high - low), 0, 1) : 0;
    value[k] = safe + trust * (agreed - safe);
    if (k == PANTA_RHO)
      value[k] = panta_max(value[k], 0.5 * heard.low[k]);
  }
}

static bool extrapolates(const sampler *self, const panta_location *where) {
  for (int a = 0; a < self->corners; a++)
    if (self->mesh->dim * where->weight[a] > 1)
      return true;
  return false;
}

/* In a periodic strip one cell wide, one element can touch a point with two of its corners. */
static bool is_listed(const panta_location *list, int count, const panta_location *where) {
  for (int n = 0; n < count; n++) {
    double distance = 0;
    for (int a = 0; a < 3; a++)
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

static void average_touching(const sampler *self, const panta_location *where,
                             double state[PANTA_STATE_WIDTH]) {
  panta_location touching[MOST_TOUCHING];
  const int count = find_touching(self, where, touching);
  for (int n = 0; n < count; n++) {
    element_cells cells;
    state_row value;
    load_cells(self, touching[n].element, &cells);
    interpolate(self, &cells, touching[n], value);
    if (extrapolates(self, &touching[n]))
      limit(self, &touching[n], &cells, value);
    for (int k = 0; k < self->width; k++)
      state[k] = n == 0 ? value[k] : state[k] + (value[k] - state[k]) / (n + 1);
  }
}

void panta_sample(const panta_solution *solution, const panta_location *where, int width,
                  double *values) {
  if (where->element == PANTA_NOWHERE) {
    for (int k = 0; k < width; k++)
      values[k] = NAN;
    return;
  }
  const sampler self = {solution, solution->mesh, solution->mesh->dim == 2 ? 3 : 4,
                        width > PANTA_SAMPLE_A ? PANTA_T : PANTA_A};
  double state[PANTA_STATE_WIDTH] = {[PANTA_A] = 1, [PANTA_A + 4] = 1, [PANTA_A + 8] = 1};
  average_touching(&self, where, state);
  state[PANTA_P] = panta_sample_pressure(solution, where);

  values[PANTA_SAMPLE_RHO] = state[PANTA_RHO];
  for (int k = 0; k < 3; k++)
    values[PANTA_SAMPLE_VELOCITY + k] = state[PANTA_VELOCITY + k];
  values[PANTA_SAMPLE_P] = state[PANTA_P];
  values[PANTA_SAMPLE_T] = panta_solver_derive(solution->solver, state).T;
  for (int k = PANTA_SAMPLE_A; k < width; k++)
    values[k] = state[PANTA_A + k - PANTA_SAMPLE_A];
}
