/* The geometry of one element or face, from the mesh's present positions. Vectors have three
 * components, the last zero in 2D. */
#ifndef PANTA_MESH_GEOMETRY_H
#define PANTA_MESH_GEOMETRY_H

#include "mesh/mesh.h"

#include <math.h>

typedef struct panta_simplex {
  double corner[PANTA_MAX_CORNERS][3];
  double normal[PANTA_MAX_CORNERS][3]; /* n_a: outward, as long as face a is large */
  double volume;
} panta_simplex;

static inline double panta_space_dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double panta_space_distance(const double a[3], const double b[3]) {
  const double step[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  return sqrt(panta_space_dot(step, step));
}

panta_simplex panta_element_simplex(const panta_mesh *mesh, panta_index element);

/* Completes a simplex whose corners are set. */
void panta_simplex_measure(panta_simplex *simplex, int dim);

void panta_point_position(const panta_mesh *mesh, panta_index point, double position[3]);
void panta_element_centre(const panta_mesh *mesh, panta_index element, double centre[3]);

/* Collective. The sides of the box around the mesh, and the longest. */
void panta_mesh_sides(const panta_mesh *mesh, double sides[3]);
double panta_mesh_extent(const panta_mesh *mesh);

/* The barycentre of the cell's face, as its first element sees it. */
void panta_cell_node(const panta_mesh *mesh, panta_index cell, double node[3]);

/* The j-th of the dim vertices of the cell's face. */
static inline panta_index panta_cell_vertex(const panta_mesh *mesh, panta_index cell, int j) {
  const panta_index slot = mesh->cell_slot[0][cell];
  return mesh->element_vertex[j + (j >= panta_slot_face(slot))][panta_slot_element(slot)];
}

#endif
