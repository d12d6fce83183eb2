/* Cuts cells into simplices. All nodes are put in one order; a quadrilateral face is cut from its
 * first node, and a solid is the cone from its first node over the faces that do not hold that
 * node. So neighbours agree on their common face. */
#include "mesh/capacity.h"
#include "mesh/geometry.h"
#include "mesh/read/draft.h"

#include <string.h>

typedef struct solid_faces {
  int count;
  int corner[6][4]; /* the fourth is -1 in a triangle */
} solid_faces;

static const solid_faces FACES[PANTA_SHAPES] = {
    [PANTA_PYRAMID] = {5,
                       {{0, 1, 2, 3}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}}},
    [PANTA_PRISM] = {5, {{0, 1, 2, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [PANTA_HEXAHEDRON] =
        {6, {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}},
};

/* The order is that along a slanted line, which a translation keeps: periodic sides agree too. */
static bool precedes(const panta_source_mesh *source, panta_index a, panta_index b) {
  static const double slant[3] = {1, 0.7548776662466927, 0.5698402909980532};
  const double along_a = panta_space_dot(slant, source->position[a]);
  const double along_b = panta_space_dot(slant, source->position[b]);
  return along_a != along_b ? along_a < along_b : a < b;
}

static int first_node(const panta_source_mesh *source, const panta_index *nodes, int count) {
  int first = 0;
  for (int k = 1; k < count; k++)
    first = precedes(source, nodes[k], nodes[first]) ? k : first;
  return first;
}

/* Fans a triangle or quadrilateral out from nodes[from]. A cell with a collapsed edge lists a node
 * twice, and gives fewer triangles. */
static int fan_triangles(const panta_index *nodes, int count, int from, panta_index out[2][3]) {
  int made = 0;
  for (int k = 1; k + 1 < count; k++) {
    const panta_index a = nodes[from], b = nodes[(from + k) % count],
                      c = nodes[(from + k + 1) % count];
    if (a != b && b != c && c != a)
      memcpy(out[made++], (panta_index[]){a, b, c}, sizeof out[0]);
  }
  return made;
}

static void add_simplex(panta_source_mesh *source, const panta_draft_cell *cell,
                        const panta_index *base, panta_index last) {
  panta_index *corners = source->corners[source->elements];
  memcpy(corners, base, source->dim * sizeof *base);
  corners[source->dim] = last;
  source->origin[source->elements++] = cell->origin;
}

static void cut_solid(panta_source_mesh *source, const panta_draft_cell *cell) {
  const panta_index apex =
      cell->corner[first_node(source, cell->corner, PANTA_SHAPE[cell->shape].corners)];
  const solid_faces *faces = &FACES[cell->shape];
  for (int face = 0; face < faces->count; face++) {
    const int count = faces->corner[face][3] < 0 ? 3 : 4;
    panta_index nodes[4], triangles[2][3];
    for (int k = 0; k < count; k++)
      nodes[k] = cell->corner[faces->corner[face][k]];
    const int first = first_node(source, nodes, count);
    const int made = nodes[first] == apex ? 0 : fan_triangles(nodes, count, first, triangles);
    for (int k = 0; k < made; k++)
      add_simplex(source, cell, triangles[k], apex);
  }
}

/* The smaller triangle's share of the area when the cut starts at corner `from`: negative if the
 * cut runs outside the quadrilateral. */
static double smaller_share(const panta_source_mesh *source, const panta_index *nodes, int from) {
  double area[2];
  for (int half = 0; half < 2; half++) {
    panta_simplex triangle = {0};
    for (int a = 0; a < 3; a++)
      memcpy(triangle.corner[a], source->position[nodes[(from + 2 * half + a) % 4]],
             sizeof triangle.corner[a]);
    panta_simplex_measure(&triangle, 2);
    area[half] = triangle.volume;
  }
  return fmin(area[0] / (area[0] + area[1]), area[1] / (area[0] + area[1]));
}

/* Takes the shorter diagonal, unless that leaves a sliver or runs outside. Between equals the
 * order of the nodes decides, so that rounding does not scramble a regular grid. */
static int choose_diagonal(const panta_source_mesh *source, const panta_index *nodes) {
  double share[2], length[2];
  for (int from = 0; from < 2; from++) {
    share[from] = smaller_share(source, nodes, from);
    length[from] =
        panta_space_distance(source->position[nodes[from]], source->position[nodes[from + 2]]);
  }
  if (share[0] < 0.5 * share[1] || share[1] < 0.5 * share[0])
    return share[1] > share[0];
  if (fabs(length[0] - length[1]) > 1e-6 * length[0])
    return length[1] < length[0];
  return first_node(source, nodes, 4) % 2;
}

static void cut_cell(panta_source_mesh *source, const panta_draft_cell *cell) {
  const panta_index before = source->elements;
  if (cell->shape == PANTA_QUADRILATERAL) {
    panta_index triangles[2][3];
    const int made =
        fan_triangles(cell->corner, 4, choose_diagonal(source, cell->corner), triangles);
    for (int k = 0; k < made; k++)
      add_simplex(source, cell, triangles[k], triangles[k][2]);
  } else if (FACES[cell->shape].count > 0) {
    cut_solid(source, cell);
  }
  /* A simplex is kept whole. So is what remains of a collapsed cell, to be refused by name. */
  if (source->elements == before)
    add_simplex(source, cell, cell->corner, cell->corner[source->dim]);
}

static void cut_tagged_face(panta_source_mesh *source, const panta_draft_cell *cell, int group) {
  panta_index faces[2][3] = {{cell->corner[0], cell->corner[1], cell->corner[2]}};
  const int made = cell->shape == PANTA_QUADRILATERAL
                       ? fan_triangles(cell->corner, 4, first_node(source, cell->corner, 4), faces)
                       : 1;
  for (int k = 0; k < made; k++)
    source->tagged[source->tagged_faces++] =
        (panta_tagged_face){{faces[k][0], faces[k][1], faces[k][2]}, group};
}

static bool is_element(const panta_draft *draft, const panta_draft_cell *cell) {
  return PANTA_SHAPE[cell->shape].dim == draft->dim && !cell->repeated;
}

panta_status panta_draft_cut(const panta_draft *draft, panta_source_mesh *source,
                             panta_error *error) {
  const panta_draft_cell *cells = draft->cells.items;
  size_t simplices = 0;
  for (size_t i = 0; i < draft->cells.count; i++)
    simplices += is_element(draft, &cells[i]) ? PANTA_SHAPE[cells[i].shape].simplices : 0;
  PANTA_TRY(panta_capacity_check(source->name, source->dim, (double)simplices, error));

  panta_pool *pool = &source->pool;
  source->corners = panta_pool_array(pool, simplices, sizeof *source->corners);
  source->origin = PANTA_ARRAY(pool, panta_element_origin, simplices);
  source->tagged = PANTA_ARRAY(pool, panta_tagged_face, 2 * draft->tags.count);
  PANTA_TRY(panta_pool_check(pool, source->name, error));

  for (size_t i = 0; i < draft->cells.count; i++)
    if (is_element(draft, &cells[i]))
      cut_cell(source, &cells[i]);
  for (size_t i = 0; i < draft->tags.count; i++)
    cut_tagged_face(source, &cells[draft->tags.items[i].index], (int)draft->tags.items[i].key);
  return PANTA_OK;
}
