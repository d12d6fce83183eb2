#include "mesh_checks.h"

panta_mesh_recipe box_recipe(int dim, int nx, int ny, int nz, int periodic) {
  panta_mesh_recipe recipe = {.dim = dim, .lower = {-1, 0.25, 2}, .cells = {nx, ny, nz}};
  for (int axis = 0; axis < dim; axis++) {
    recipe.upper[axis] = recipe.lower[axis] + 0.5 * (double)recipe.cells[axis];
    recipe.periodic[axis] = periodic >> axis & 1;
  }
  return recipe;
}

panta_mesh make_mesh(panta_mesh_recipe recipe) {
  panta_mesh mesh;
  panta_error error;
  UNIT_OK(panta_mesh_create(&recipe, &mesh, &error), &error);
  return mesh;
}

static double check_elements(const panta_mesh *mesh) {
  double volume = 0;
  panta_index next_vertex = 0;
  for (panta_index element = 0; element < mesh->elements; element++) {
    const panta_simplex simplex = panta_element_simplex(mesh, element);
    UNIT_REQUIRE(simplex.volume > 0);
    volume += simplex.volume;
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index vertex = mesh->element_vertex[a][element];
      const panta_index cell = mesh->element_cell[a][element], slot = panta_slot(element, a);
      UNIT_REQUIRE(vertex == mesh->point_vertex[mesh->element_point[a][element]]);
      UNIT_REQUIRE(vertex <= next_vertex);
      next_vertex += vertex == next_vertex;
      UNIT_REQUIRE(mesh->cell_slot[0][cell] == slot || mesh->cell_slot[1][cell] == slot);
    }
  }
  CU_ASSERT_EQUAL(next_vertex, mesh->vertices);
  return volume;
}

static void check_points(const panta_mesh *mesh) {
  for (panta_index point = 0; point < mesh->points; point++) {
    const panta_index vertex = mesh->point_vertex[point];
    UNIT_REQUIRE(point < mesh->vertices ? vertex == point : vertex < mesh->vertices);
    for (int axis = 0; axis < mesh->dim; axis++) {
      const double *x = mesh->position[axis];
      UNIT_REQUIRE(x[point] == x[vertex] || x[point] == x[vertex] + mesh->period[axis]);
    }
  }
}

static void face_of_slot(const panta_mesh *mesh, panta_index slot, double node[3],
                         double normal[3]) {
  const panta_simplex simplex = panta_element_simplex(mesh, panta_slot_element(slot));
  for (int axis = 0; axis < 3; axis++) {
    normal[axis] = simplex.normal[panta_slot_face(slot)][axis];
    node[axis] = 0;
    for (int a = 0; a <= mesh->dim; a++)
      node[axis] += a == panta_slot_face(slot) ? 0 : simplex.corner[a][axis] / mesh->dim;
  }
}

/* The two sides of a cell lie at one place, up to periods, and face each other. */
static void check_cells(const panta_mesh *mesh) {
  panta_index outer = 0;
  for (panta_index cell = 0; cell < mesh->cells; cell++) {
    const panta_index first = mesh->cell_slot[0][cell], second = mesh->cell_slot[1][cell];
    UNIT_REQUIRE(first <= second && (cell == 0 || mesh->cell_slot[0][cell - 1] < first));
    if (first == second) {
      UNIT_REQUIRE(mesh->boundary_cell[outer++] == cell);
      continue;
    }
    double node[2][3], normal[2][3];
    face_of_slot(mesh, first, node[0], normal[0]);
    face_of_slot(mesh, second, node[1], normal[1]);
    for (int axis = 0; axis < mesh->dim; axis++) {
      const double gap = fabs(node[0][axis] - node[1][axis]);
      UNIT_REQUIRE(fmin(gap, fabs(gap - mesh->period[axis])) < 1e-13);
      UNIT_REQUIRE(fabs(normal[0][axis] + normal[1][axis]) < 1e-13);
    }
  }
  CU_ASSERT_EQUAL(outer, mesh->boundary_faces);
}

double check_mesh(const panta_mesh *mesh) {
  check_points(mesh);
  check_cells(mesh);
  return check_elements(mesh);
}
