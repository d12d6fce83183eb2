#include "mesh_checks.h"

#include "mesh/locate.h"

static panta_locator make_locator(const panta_mesh *mesh) {
  panta_locator locator;
  panta_error error;
  UNIT_OK(panta_locator_create(mesh, &locator, &error), &error);
  return locator;
}

/* The weights must give the point back, up to periods. */
static panta_index expect_found(panta_locator *locator, const double point[3], panta_index hint,
                                double tolerance) {
  const panta_mesh *mesh = locator->mesh;
  const panta_location found = panta_locate(locator, point, hint);
  UNIT_REQUIRE(found.element != PANTA_NOWHERE);
  const panta_simplex simplex = panta_element_simplex(mesh, found.element);
  for (int axis = 0; axis < mesh->dim; axis++) {
    double miss = -point[axis];
    for (int a = 0; a <= mesh->dim; a++) {
      UNIT_REQUIRE(found.weight[a] >= 0);
      miss += found.weight[a] * simplex.corner[a][axis];
    }
    UNIT_NEAR(mesh->period[axis] > 0 ? remainder(miss, mesh->period[axis]) : miss, 0, tolerance);
  }
  return found.element;
}

static bool is_found(panta_locator *locator, double x, double y, double z) {
  return panta_locate(locator, (double[]){x, y, z}, 0).element != PANTA_NOWHERE;
}

UNIT_TEST(points_in_and_on_a_box_are_found_and_no_others) {
  for (int dim = 2; dim <= 3; dim++) {
    const panta_mesh_recipe box = box_recipe(dim, 9, 5, 3, 0);
    panta_mesh mesh = make_mesh(box);
    panta_locator locator = make_locator(&mesh);
    for (int trial = 0; trial < 500; trial++) {
      double point[3] = {0};
      bool inside = true;
      for (int axis = 0; axis < dim; axis++) {
        point[axis] = unit_random(box.lower[axis] - 0.1, box.upper[axis] + 0.1);
        inside = inside && point[axis] >= box.lower[axis] && point[axis] <= box.upper[axis];
      }
      CU_ASSERT_EQUAL(is_found(&locator, point[0], point[1], point[2]), inside);
      for (int axis = 0; axis < dim; axis++)
        point[axis] = fmin(fmax(point[axis], box.lower[axis]), box.upper[axis]);
      expect_found(&locator, point, PANTA_NOWHERE, 1e-14);
      expect_found(&locator, point, trial % mesh.elements, 1e-14);
    }
    CU_ASSERT(is_found(&locator, -1 - 1e-7, 0.25 - 1e-7, 2));
    CU_ASSERT(!is_found(&locator, -1 - 1e-3, 0.3, 2.1));
    CU_ASSERT(!is_found(&locator, NAN, 1, 2.1));
    panta_locator_free(&locator);
    panta_mesh_free(&mesh);
  }
}

UNIT_TEST(a_periodic_mesh_covers_space_as_it_drifts_and_shears) {
  for (int dim = 2; dim <= 3; dim++) {
    panta_mesh mesh = make_mesh(box_recipe(dim, 6, 4, 1, (1 << dim) - 1));
    panta_locator locator = make_locator(&mesh);
    panta_index hint = PANTA_NOWHERE;
    for (int step = 0; step < 60; step++) {
      for (panta_index point = 0; point < mesh.points; point++)
        mesh.position[0][point] += 0.37 + 0.05 * sin(M_PI * mesh.position[1][point]);
      panta_locator_note_motion(&locator);
      hint = expect_found(&locator, (double[]){0.1, 0.3, 2.2}, hint, 1e-12);
      const double far[3] = {unit_random(-50, 50), unit_random(-50, 50), unit_random(-50, 50)};
      expect_found(&locator, far, PANTA_NOWHERE, 1e-12);
    }
    CU_ASSERT(!is_found(&locator, INFINITY, 0, 0));
    panta_locator_free(&locator);
    panta_mesh_free(&mesh);
  }
}

static void set_length(double point[3], double length) {
  const double scale = length / fmax(sqrt(panta_space_dot(point, point)), 1e-300);
  for (int axis = 0; axis < 3; axis++)
    point[axis] *= scale;
}

UNIT_TEST(points_on_the_sphere_around_a_polyhedron_are_found) {
  for (int dim = 2; dim <= 3; dim++) {
    panta_mesh mesh = make_mesh((panta_mesh_recipe){
        .dim = dim, .lower = {-1, -1, -1}, .upper = {1, 1, 1}, .cells = {6, 6, 6}});
    for (panta_index point = 0; point < mesh.points; point++) {
      double x[3];
      panta_point_position(&mesh, point, x);
      set_length(x, fmax(fabs(x[0]), fmax(fabs(x[1]), fabs(x[2]))));
      for (int axis = 0; axis < dim; axis++)
        mesh.position[axis][point] = x[axis];
    }
    panta_locator locator = make_locator(&mesh);
    for (int trial = 0; trial < 300; trial++) {
      double x[3] = {unit_random(-1, 1), unit_random(-1, 1), dim == 3 ? unit_random(-1, 1) : 0};
      set_length(x, 1);
      expect_found(&locator, x, PANTA_NOWHERE, 0.03);
      set_length(x, 1.07);
      CU_ASSERT(!is_found(&locator, x[0], x[1], x[2]));
    }
    panta_locator_free(&locator);
    panta_mesh_free(&mesh);
  }
}
