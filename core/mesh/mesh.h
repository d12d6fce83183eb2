/* The staggered mesh. Elements are triangles or tetrahedra; each face of an element carries one
 * dual cell, whose node is the face's barycentre. Face a of an element lies opposite corner a. */
#ifndef PANTA_MESH_MESH_H
#define PANTA_MESH_MESH_H

#include "base/error.h"
#include "mesh/halo.h"

enum { PANTA_MAX_CORNERS = 4 };

/* A slot is one face of one element. */
static inline panta_index panta_slot(panta_index element, int face) {
  return PANTA_MAX_CORNERS * element + face;
}

static inline panta_index panta_slot_element(panta_index slot) {
  return slot / PANTA_MAX_CORNERS;
}

static inline int panta_slot_face(panta_index slot) {
  return slot % PANTA_MAX_CORNERS;
}

/* A named set of faces. A face may be in several groups, or in none. */
typedef struct panta_face_group {
  const char *name;
  panta_index count;  /* of the boundary faces that this rank holds, ghosts too */
  panta_index *faces; /* ascending positions in boundary_cell */
  /* In the whole mesh: its faces on the outer boundary, and those that take no condition. */
  panta_index outer_faces, interior_faces, periodic_faces;
  panta_index slit_faces; /* the outer ones that are a side of a wall inside the mesh */
} panta_face_group;

typedef struct panta_mesh {
  int dim;
  panta_index elements, cells, vertices, points, boundary_faces; /* that this rank holds */

  /* Each entity has one owner among the ranks. A cell and its boundary face go with the cell's
   * first element, and a point with its vertex. A rank numbers its own entities first, and after
   * them its ghosts, which are copies of others'. */
  struct {
    panta_index elements, cells, vertices, boundary_faces;
  } owned;
  /* The owned entities and the near ghosts: all elements that have an owned cell or vertex, and all
   * their cells. Only these have boundary faces, and between steps a state that is up to date. The
   * far ghosts are their neighbours, for stencils; p is up to date at all vertices. */
  struct {
    panta_index elements, cells;
  } near;
  panta_index inner_vertices; /* the first owned ones, which share no element with a ghost vertex */
  struct {
    panta_halo *near_cells, *far_cells, *vertices;
  } halo;
  struct {
    int64_t elements, cells, vertices, points, boundary_faces;
  } whole;

  /* Points are places; vertices carry unknowns. Point i < vertices is vertex i. The later points
   * are periodic images: each lies exactly whole periods from its vertex. */
  double *position[3]; /* [axis][point]; position[2] is NULL in 2D */
  panta_index *point_vertex;
  double period[3]; /* 0 along an axis that is not periodic */

  /* [corner][element], positively oriented, along a Hilbert curve. Without periodicity,
   * element_vertex and element_point are the same arrays. In a periodic strip one cell wide, two
   * corners of an element may share a vertex. Vertices are numbered by first use. */
  panta_index *element_point[PANTA_MAX_CORNERS];
  panta_index *element_vertex[PANTA_MAX_CORNERS];
  panta_index *element_cell[PANTA_MAX_CORNERS];

  /* [side][cell]. The first side is the one that comes first along the curve through the whole
   * mesh. The cells whose first side is in a near element come first, with cell_slot[0] ascending.
   * On the outer boundary both sides hold the same slot, as they may in a far ghost. */
  panta_index *cell_slot[2];
  panta_index *boundary_cell;  /* [boundary face], ascending */
  panta_index *boundary_order; /* [boundary face]: sorts them as the whole mesh does */

  int group_count;
  panta_face_group *groups;

  /* The numbers that elements and points have in the whole file or box. */
  int64_t *element_source, *point_source;

  panta_pool pool;
} panta_mesh;

/* The groups along whose interior faces the mesh is cut open. */
typedef struct panta_slits {
  int count;
  const char **names;
} panta_slits;

typedef struct panta_mesh_recipe {
  const char *file; /* NULL for a box */
  int dim;          /* of the box */
  double lower[3], upper[3];
  int64_t cells[3];
  bool periodic[3];
  panta_slits slits;
} panta_mesh_recipe;

/* Collective: gives each rank its part. It fails on all ranks or on none, and leaves the mesh
 * empty if it does. */
panta_status panta_mesh_create(const panta_mesh_recipe *recipe, panta_mesh *mesh,
                               panta_error *error);
void panta_mesh_free(panta_mesh *mesh);

static inline panta_index panta_slot_across(const panta_mesh *mesh, panta_index slot) {
  const panta_index cell = mesh->element_cell[panta_slot_face(slot)][panta_slot_element(slot)];
  return mesh->cell_slot[mesh->cell_slot[0][cell] == slot][cell];
}

static inline bool panta_owns_point(const panta_mesh *mesh, panta_index point) {
  return mesh->point_vertex[point] < mesh->owned.vertices;
}

/* The position in boundary_cell of a cell on the outer boundary. For any other cell, that of the
 * next one, or boundary_faces. */
panta_index panta_cell_boundary_face(const panta_mesh *mesh, panta_index cell);

#endif
