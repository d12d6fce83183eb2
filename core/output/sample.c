#include "output/sample.h"

#include "mesh/geometry.h"

const char *const panta_sample_names[PANTA_SAMPLE_WIDTH] = {
    "rho", "u",   "v",   "w",   "p",   "T",   "A11", "A12", "A13",
    "A21", "A22", "A23", "A31", "A32", "A33", "J1",  "J2",  "J3"};

enum { MOST_TOUCHING = 256 };

/* A point with a barycentric weight below this lies on the opposite face. */
static const double ON_FACE = 1e-8;

typedef struct sampler {
  const panta_solver *solver;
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

double panta_sample_pressure(const panta_solver *solver, const panta_mesh *mesh,
                             const panta_location *where) {
  const double *p = panta_solver_vertex_pressures(solver);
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

/* The same point as the element behind `face` sees it; its weights may be negative. */
static panta_location look_across(const sampler *self, const panta_location *where, int face) {
  const panta_mesh *mesh = self->mesh;
  const panta_index cell = mesh->element_cell[face][where->element];
  const panta_index own = panta_slot(where->element, face);
  const panta_index other = mesh->cell_slot[mesh->cell_slot[0][cell] == own][cell];
  if (other == own)
    return (panta_location){.element = PANTA_NOWHERE};
  panta_location behind = {.element = panta_slot_element(other)};
  const panta_simplex simplex = panta_element_simplex(mesh, behind.element);
  const double scale = 1 / (mesh->dim * simplex.volume);
  double offset[3] = {0};
  offset_from_node(self, where, face, offset);
  for (int a = 0; a < self->corners; a++) {
    const double *n = simplex.normal[a];
    behind.weight[a] = (a == panta_slot_face(other) ? 0 : 1.0 / mesh->dim) -
                       scale * (n[0] * offset[0] + n[1] * offset[1] + n[2] * offset[2]);
  }
  return behind;
}

typedef struct interpolant {
  double cell[PANTA_MAX_CORNERS][PANTA_STATE_WIDTH];
  double value[PANTA_STATE_WIDTH];
} interpolant;

/* Crouzeix-Raviart: q = sum_a (1 - d lambda_a) q_a. */
static void interpolate(const sampler *self, const panta_location *where, interpolant *q) {
  for (int a = 0; a < self->corners; a++)
    panta_solver_cell_state(self->solver, self->mesh->element_cell[a][where->element], q->cell[a]);
  for (int k = 0; k < self->width; k++) {
    double offset = 0;
    for (int a = 1; a < self->corners; a++)
      offset += (1 - self->mesh->dim * where->weight[a]) * (q->cell[a][k] - q->cell[0][k]);
    q->value[k] = q->cell[0][k] + offset;
  }
}

/* Outside the hull of its nodes the interpolant extrapolates. It may then leave the range of the
 * element's cells by twice what all the neighbours' interpolants do at that point: smooth data pass
 * to O(h^2), on walls and in corners too, while beside a jump some neighbour is flat. */
static void limit(const sampler *self, const panta_location *where, interpolant *q) {
  double least[PANTA_STATE_WIDTH], most[PANTA_STATE_WIDTH];
  for (int k = 0; k < self->width; k++)
    least[k] = INFINITY, most[k] = -INFINITY;
  for (int face = 0; face < self->corners; face++) {
    const panta_location behind = look_across(self, where, face);
    if (behind.element == PANTA_NOWHERE)
      continue;
    interpolant other;
    interpolate(self, &behind, &other);
    for (int k = 0; k < self->width; k++) {
      least[k] = panta_min(least[k], other.value[k]);
      most[k] = panta_max(most[k], other.value[k]);
    }
  }
  for (int k = 0; k < self->width; k++) {
    double low = q->cell[0][k], high = low;
    for (int a = 1; a < self->corners; a++)
      low = panta_min(low, q->cell[a][k]), high = panta_max(high, q->cell[a][k]);
    const double floor = k == PANTA_RHO ? 0.5 * low : -INFINITY;
    low = panta_max(floor, low - 2 * panta_max(0, low - most[k]));
    high += 2 * panta_max(0, least[k] - high);
    q->value[k] = panta_max(low, panta_min(q->value[k], high));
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
  for (int n = 0; n < count; n++)
    for (int face = 0; face < self->corners && count < MOST_TOUCHING; face++)
      if (touching[n].weight[face] < ON_FACE) {
        const panta_location behind = look_across(self, &touching[n], face);
        if (behind.element != PANTA_NOWHERE && !is_listed(touching, count, &behind))
          touching[count++] = behind;
      }
  return count;
}

static void average_touching(const sampler *self, const panta_location *where,
                             double state[PANTA_STATE_WIDTH]) {
  panta_location touching[MOST_TOUCHING];
  const int count = find_touching(self, where, touching);
  for (int n = 0; n < count; n++) {
    interpolant q;
    interpolate(self, &touching[n], &q);
    if (extrapolates(self, &touching[n]))
      limit(self, &touching[n], &q);
    for (int k = 0; k < self->width; k++)
      state[k] = n == 0 ? q.value[k] : state[k] + (q.value[k] - state[k]) / (n + 1);
  }
}

void panta_sample(const panta_solver *solver, const panta_mesh *mesh, const panta_location *where,
                  int width, double *values) {
  if (where->element == PANTA_NOWHERE) {
    for (int k = 0; k < width; k++)
      values[k] = NAN;
    return;
  }
  const sampler self = {solver, mesh, mesh->dim == 2 ? 3 : 4,
                        width > PANTA_SAMPLE_A ? PANTA_T : PANTA_A};
  double state[PANTA_STATE_WIDTH] = {[PANTA_A] = 1, [PANTA_A + 4] = 1, [PANTA_A + 8] = 1};
  average_touching(&self, where, state);
  state[PANTA_P] = panta_sample_pressure(solver, mesh, where);

  values[PANTA_SAMPLE_RHO] = state[PANTA_RHO];
  for (int k = 0; k < 3; k++)
    values[PANTA_SAMPLE_VELOCITY + k] = state[PANTA_VELOCITY + k];
  values[PANTA_SAMPLE_P] = state[PANTA_P];
  values[PANTA_SAMPLE_T] = panta_solver_derive(solver, state).T;
  for (int k = PANTA_SAMPLE_A; k < width; k++)
    values[k] = state[PANTA_A + k - PANTA_SAMPLE_A];
}
