#include "mesh/locate.h"

#include "mesh/geometry.h"

enum { LEAF_ELEMENTS = 8, LONGEST_WALK = 32, DEEPEST_TREE = 32, MOST_IMAGES = 4096 };

#define WEIGHT_ROUNDING 1e-9
/* How far outside a flat face a point may lie, as a share of the face's size. */
#define FLAT_ALLOWANCE 1e-5
/* Faces that turn by more than this many radians meet at a corner, not along a curve. */
#define SHARPEST_BEND 0.9
/* An arc that turns by the angle a rises a/8 of its chord; this is twice that. */
#define RISE_PER_BEND 0.25

typedef struct panta_bounds {
  double lower[3], upper[3];
} bounds;

static const bounds EMPTY = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void widen(bounds *box, const double lower[3], const double upper[3], double margin) {
  for (int axis = 0; axis < 3; axis++) {
    const double low = lower[axis] - margin, high = upper[axis] + margin;
    box->lower[axis] = low < box->lower[axis] ? low : box->lower[axis];
    box->upper[axis] = high > box->upper[axis] ? high : box->upper[axis];
  }
}

static bool encloses(const bounds *box, const double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (!(point[axis] >= box->lower[axis] && point[axis] <= box->upper[axis]))
      return false;
  return true;
}

static bounds element_bounds(const panta_mesh *mesh, panta_index element) {
  bounds box = EMPTY;
  for (int a = 0; a <= mesh->dim; a++) {
    double corner[3];
    panta_point_position(mesh, mesh->element_point[a][element], corner);
    widen(&box, corner, corner, 0);
  }
  return box;
}

/* The element across face a: the element itself on the outer boundary. */
static panta_index neighbour(const panta_mesh *mesh, panta_index element, int a) {
  const panta_index cell = mesh->element_cell[a][element];
  return panta_slot_element(
      mesh->cell_slot[mesh->cell_slot[0][cell] == panta_slot(element, a)][cell]);
}

static void add_to_leaf(panta_locator *locator, panta_index element, double relative_margin) {
  const bounds box = element_bounds(locator->mesh, element);
  widen(&locator->bounds[locator->leaves + element / LEAF_ELEMENTS], box.lower, box.upper,
        relative_margin * panta_space_distance(box.lower, box.upper));
}

/* Node n has the children 2n and 2n + 1. The Hilbert order keeps each node's elements together. */
static void fit_tree(panta_locator *locator) {
  const panta_mesh *mesh = locator->mesh;
  for (panta_index node = 1; node < 2 * locator->leaves; node++)
    locator->bounds[node] = EMPTY;
  for (panta_index element = 0; element < mesh->elements; element++)
    add_to_leaf(locator, element, FLAT_ALLOWANCE);
  for (panta_index face = 0; face < mesh->boundary_faces; face++)
    add_to_leaf(locator, panta_slot_element(mesh->cell_slot[0][mesh->boundary_cell[face]]),
                RISE_PER_BEND * SHARPEST_BEND);
  for (panta_index node = 2 * locator->leaves - 1; node > 1; node--)
    widen(&locator->bounds[node / 2], locator->bounds[node].lower, locator->bounds[node].upper, 0);
  locator->stale = false;
}

panta_status panta_locator_create(const panta_mesh *mesh, panta_locator *locator,
                                  panta_error *error) {
  *locator = (panta_locator){.mesh = mesh, .leaves = 1, .stale = true};
  while (locator->leaves * LEAF_ELEMENTS < mesh->elements)
    locator->leaves *= 2;
  locator->bounds = PANTA_ARRAY(&locator->pool, bounds, 2 * (size_t)locator->leaves);
  return panta_pool_check(&locator->pool, "locating points", error);
}

void panta_locator_free(panta_locator *locator) {
  panta_pool_free(&locator->pool);
  *locator = (panta_locator){0};
}

typedef struct search {
  panta_locator *locator;
  panta_index excluded;
  panta_location found;
} search;

/* A visitor returns true to end the search. */
typedef bool visitor(void *context, panta_index element, const double point[3]);

static bool visit_near(const panta_locator *locator, const double point[3], visitor *visit,
                       void *context) {
  panta_index pending[DEEPEST_TREE] = {1};
  for (int count = 1; count > 0;) {
    const panta_index node = pending[--count];
    if (!encloses(&locator->bounds[node], point))
      continue;
    if (node < locator->leaves) {
      pending[count++] = 2 * node + 1;
      pending[count++] = 2 * node;
      continue;
    }
    const panta_index first = (node - locator->leaves) * LEAF_ELEMENTS;
    for (panta_index e = first; e < first + LEAF_ELEMENTS && e < locator->mesh->elements; e++)
      if (visit(context, e, point))
        return true;
  }
  return false;
}

/* Tries each image of the point that lies within the mesh's present bounds. */
static void visit_images(search *state, const double point[3], visitor *visit) {
  panta_locator *locator = state->locator;
  if (locator->stale)
    fit_tree(locator);
  const double *period = locator->mesh->period;
  const bounds *all = &locator->bounds[1];
  double first[3] = {0};
  int64_t count[3] = {1, 1, 1};
  for (int axis = 0; axis < 3; axis++)
    if (period[axis] > 0) {
      first[axis] = ceil((all->lower[axis] - point[axis]) / period[axis]);
      const double last = floor((all->upper[axis] - point[axis]) / period[axis]);
      count[axis] = (int64_t)fmin(fmax(last - first[axis] + 1, 0), MOST_IMAGES);
    }
  for (int64_t i = 0; i < count[0] * count[1] * count[2]; i++) {
    const int64_t step[3] = {i % count[0], i / count[0] % count[1], i / count[0] / count[1]};
    double image[3] = {0};
    for (int axis = 0; axis < (locator->mesh->dim == 2 ? 2 : 3); axis++)
      image[axis] = point[axis] + (first[axis] + (double)step[axis]) * period[axis];
    if (visit_near(locator, image, visit, state))
      return;
  }
}

static double height_above(const panta_simplex *simplex, int a, const double point[3]) {
  const double *base = simplex->corner[a == 0];
  const double offset[3] = {point[0] - base[0], point[1] - base[1], point[2] - base[2]};
  return panta_space_dot(simplex->normal[a], offset);
}

/* Returns the corner of least weight. */
static int weigh(const panta_simplex *simplex, int dim, const double point[3], double *weight) {
  int least = 0;
  for (int a = 0; a <= dim; a++) {
    weight[a] = -height_above(simplex, a, point) / (dim * simplex->volume);
    least = weight[a] < weight[least] ? a : least;
  }
  return least;
}

static panta_location clamped(panta_location location) {
  double sum = 0;
  for (int a = 0; a < PANTA_MAX_CORNERS; a++) {
    location.weight[a] = location.weight[a] > 0 ? location.weight[a] : 0;
    sum += location.weight[a];
  }
  for (int a = 0; a < PANTA_MAX_CORNERS; a++)
    location.weight[a] /= sum;
  return location;
}

/* Returns -1 if the element holds the point, or else the face to leave by. */
static int try_element(search *state, panta_index element, const double point[3]) {
  const panta_mesh *mesh = state->locator->mesh;
  const panta_simplex simplex = panta_element_simplex(mesh, element);
  panta_location location = {.element = element};
  const int least = weigh(&simplex, mesh->dim, point, location.weight);
  if (!(location.weight[least] >= -WEIGHT_ROUNDING))
    return least;
  state->found = clamped(location);
  return -1;
}

static bool visit_inside(void *context, panta_index element, const double point[3]) {
  search *state = context;
  return element != state->excluded && try_element(state, element, point) < 0;
}

static void walk(search *state, const double point[3], panta_index element) {
  const panta_mesh *mesh = state->locator->mesh;
  for (int step = 0; step < LONGEST_WALK; step++) {
    const bounds box = element_bounds(mesh, element);
    double image[3] = {0};
    for (int axis = 0; axis < mesh->dim; axis++) {
      const double period = mesh->period[axis];
      const double away = 0.5 * (box.lower[axis] + box.upper[axis]) - point[axis];
      image[axis] = point[axis] + (period > 0 ? period * round(away / period) : 0);
    }
    const int exit_face = try_element(state, element, image);
    if (exit_face < 0 || neighbour(mesh, element, exit_face) == element)
      return;
    element = neighbour(mesh, element, exit_face);
  }
}

static bool is_outer_face(const panta_mesh *mesh, panta_index element, int a) {
  const panta_index cell = mesh->element_cell[a][element];
  if (mesh->cell_slot[0][cell] != mesh->cell_slot[1][cell])
    return false;
  /* The outermost ghosts lack a neighbour too. */
  if (mesh->owned.elements == mesh->elements)
    return true;
  const panta_index face = panta_cell_boundary_face(mesh, cell);
  return face < mesh->boundary_faces && mesh->boundary_cell[face] == cell;
}

/* The search for a corner of one face at which the boundary curves away by an angle that is enough.
 */
typedef struct bend {
  const panta_mesh *mesh;
  const panta_simplex *simplex;
  int face;
  panta_index corner_point;
  double enough;
} bend;

static bool visit_bend(void *context, panta_index element, const double point[3]) {
  (void)point;
  bend *state = context;
  const panta_mesh *mesh = state->mesh;
  int shared = -1;
  for (int a = 0; a <= mesh->dim; a++)
    shared = mesh->element_point[a][element] == state->corner_point ? a : shared;
  for (int a = 0; shared >= 0 && a <= mesh->dim; a++) {
    if (a == shared || !is_outer_face(mesh, element, a))
      continue;
    const panta_simplex other = panta_element_simplex(mesh, element);
    const double *n = state->simplex->normal[state->face], *m = other.normal[a];
    const double cosine =
        panta_space_dot(n, m) / sqrt(panta_space_dot(n, n)) / sqrt(panta_space_dot(m, m));
    const double angle = acos(fmin(cosine, 1));
    double node[3];
    panta_cell_node(mesh, mesh->element_cell[a][element], node);
    if (angle >= state->enough && angle <= SHARPEST_BEND &&
        height_above(state->simplex, state->face, node) < 0)
      return true;
  }
  return false;
}

static double face_size(const panta_simplex *simplex, int dim, int face) {
  double size = 0;
  for (int a = 0; a <= dim; a++)
    for (int b = 0; b < a; b++)
      if (a != face && b != face)
        size = fmax(size, panta_space_distance(simplex->corner[a], simplex->corner[b]));
  return size;
}

/* Finding the bend is by far the dearest part of a search, so it comes last and ends early. */
static bool is_within_allowance(const panta_locator *locator, panta_index element,
                                const panta_simplex *simplex, int face, double distance) {
  const double size = face_size(simplex, locator->mesh->dim, face);
  if (distance <= size * FLAT_ALLOWANCE)
    return true;
  bend state = {locator->mesh, simplex, face, .enough = distance / (size * RISE_PER_BEND)};
  for (int a = 0; state.enough <= SHARPEST_BEND && a <= locator->mesh->dim; a++) {
    state.corner_point = locator->mesh->element_point[a][element];
    if (a != face && visit_near(locator, simplex->corner[a], visit_bend, &state))
      return true;
  }
  return false;
}

static void try_outer_face(search *state, panta_index element, int face, const double point[3]) {
  const int dim = state->locator->mesh->dim;
  const panta_simplex simplex = panta_element_simplex(state->locator->mesh, element);
  const double *normal = simplex.normal[face];
  const double height = height_above(&simplex, face, point) / panta_space_dot(normal, normal);
  double foot[3], place[3] = {0};
  for (int axis = 0; axis < 3; axis++)
    foot[axis] = point[axis] - height * normal[axis];
  panta_location location = {.element = element};
  weigh(&simplex, dim, foot, location.weight);
  location = clamped(location);
  for (int a = 0; a <= dim; a++)
    for (int axis = 0; axis < dim; axis++)
      place[axis] += location.weight[a] * simplex.corner[a][axis];

  location.distance = panta_space_distance(point, place);
  if (location.distance < state->found.distance &&
      is_within_allowance(state->locator, element, &simplex, face, location.distance))
    state->found = location;
}

static bool visit_outer_faces(void *context, panta_index element, const double point[3]) {
  search *state = context;
  for (int a = 0; a <= state->locator->mesh->dim; a++)
    if (is_outer_face(state->locator->mesh, element, a))
      try_outer_face(state, element, a, point);
  return false;
}

panta_location panta_locate(panta_locator *locator, const double point[3], panta_index hint) {
  search state = {locator, PANTA_NOWHERE, {.element = PANTA_NOWHERE, .distance = INFINITY}};
  if (hint >= 0 && hint < locator->mesh->elements)
    walk(&state, point, hint);
  if (state.found.element == PANTA_NOWHERE)
    visit_images(&state, point, visit_inside);
  if (state.found.element == PANTA_NOWHERE)
    visit_images(&state, point, visit_outer_faces);
  return state.found;
}

panta_index panta_locate_other(panta_locator *locator, const double point[3],
                               panta_index excluded) {
  search state = {locator, excluded, {.element = PANTA_NOWHERE, .distance = INFINITY}};
  visit_images(&state, point, visit_inside);
  return state.found.element;
}
