#include "mesh/geometry.h"

#include "base/ranks.h"

static void measure_triangle(panta_simplex *simplex) {
  for (int a = 0; a < 3; a++) {
    const double *from = simplex->corner[(a + 1) % 3], *to = simplex->corner[(a + 2) % 3];
    simplex->normal[a][0] = to[1] - from[1];
    simplex->normal[a][1] = from[0] - to[0];
    simplex->normal[a][2] = 0;
  }
}

static void measure_tetrahedron(panta_simplex *simplex) {
  /* Anticlockwise from outside. */
  static const int faces[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
  for (int a = 0; a < 4; a++) {
    double u[3], v[3];
    for (int axis = 0; axis < 3; axis++) {
      u[axis] = simplex->corner[faces[a][1]][axis] - simplex->corner[faces[a][0]][axis];
      v[axis] = simplex->corner[faces[a][2]][axis] - simplex->corner[faces[a][0]][axis];
    }
    simplex->normal[a][0] = 0.5 * (u[1] * v[2] - u[2] * v[1]);
    simplex->normal[a][1] = 0.5 * (u[2] * v[0] - u[0] * v[2]);
    simplex->normal[a][2] = 0.5 * (u[0] * v[1] - u[1] * v[0]);
  }
}

void panta_simplex_measure(panta_simplex *simplex, int dim) {
  if (dim == 2)
    measure_triangle(simplex);
  else
    measure_tetrahedron(simplex);
  double base_times_height = 0;
  for (int axis = 0; axis < dim; axis++)
    base_times_height +=
        simplex->normal[1][axis] * (simplex->corner[0][axis] - simplex->corner[1][axis]);
  simplex->volume = base_times_height / dim;
}

void panta_point_position(const panta_mesh *mesh, panta_index point, double position[3]) {
  position[0] = mesh->position[0][point];
  position[1] = mesh->position[1][point];
  position[2] = mesh->dim == 3 ? mesh->position[2][point] : 0;
}

panta_simplex panta_element_simplex(const panta_mesh *mesh, panta_index element) {
  panta_simplex simplex = {0};
  for (int a = 0; a <= mesh->dim; a++)
    panta_point_position(mesh, mesh->element_point[a][element], simplex.corner[a]);
  panta_simplex_measure(&simplex, mesh->dim);
  return simplex;
}

static void average_corners(const panta_mesh *mesh, panta_index element, int left_out,
                            double mean[3]) {
  const int count = left_out < 0 ? mesh->dim + 1 : mesh->dim;
  mean[2] = 0;
  for (int axis = 0; axis < mesh->dim; axis++) {
    double sum = 0;
    for (int a = 0; a <= mesh->dim; a++)
      if (a != left_out)
        sum += mesh->position[axis][mesh->element_point[a][element]];
    mean[axis] = sum / count;
  }
}

void panta_element_centre(const panta_mesh *mesh, panta_index element, double centre[3]) {
  average_corners(mesh, element, -1, centre);
}

void panta_cell_node(const panta_mesh *mesh, panta_index cell, double node[3]) {
  const panta_index slot = mesh->cell_slot[0][cell];
  average_corners(mesh, panta_slot_element(slot), panta_slot_face(slot), node);
}

void panta_mesh_sides(const panta_mesh *mesh, double sides[3]) {
  sides[2] = 0;
  for (int k = 0; k < mesh->dim; k++) {
    double reach[2] = {-INFINITY, -INFINITY}; /* down and up */
    for (panta_index point = 0; point < mesh->points; point++) {
      reach[0] = fmax(reach[0], -mesh->position[k][point]);
      reach[1] = fmax(reach[1], mesh->position[k][point]);
    }
    panta_ranks_max(reach, 2);
    sides[k] = reach[0] + reach[1];
  }
}

double panta_mesh_extent(const panta_mesh *mesh) {
  double sides[3] = {0};
  panta_mesh_sides(mesh, sides);
  return fmax(fmax(sides[0], sides[1]), sides[2]);
}
