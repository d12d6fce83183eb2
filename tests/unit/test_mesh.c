#include "mesh_checks.h"

#include "mesh/source.h"

static void check_side(const panta_mesh *mesh, const panta_mesh_recipe *box, int side) {
  const int axis = side / 2;
  const panta_face_group *group = &mesh->groups[side];
  const char name[] = {"xyz"[axis], 'm', "ia"[side % 2], "nx"[side % 2], 0};
  const int64_t faces = mesh->elements / mesh->dim / box->cells[axis];
  CU_ASSERT_STRING_EQUAL(group->name, name);
  CU_ASSERT_EQUAL(group->count, box->periodic[axis] ? 0 : faces);
  CU_ASSERT_EQUAL(group->periodic_faces, box->periodic[axis] ? faces : 0);
  CU_ASSERT_EQUAL(group->interior_faces, 0);
  for (panta_index i = 0; i < group->count; i++) {
    double node[3];
    panta_cell_node(mesh, mesh->boundary_cell[group->faces[i]], node);
    UNIT_NEAR(node[axis], (side % 2 ? box->upper : box->lower)[axis], 1e-15);
    CU_ASSERT(i == 0 || group->faces[i - 1] < group->faces[i]);
  }
}

UNIT_TEST(boxes_are_sound_for_every_width_and_periodicity) {
  for (int dim = 2; dim <= 3; dim++)
    for (int size = 0; size < (dim == 2 ? 9 : 27); size++)
      for (int periodic = 0; periodic < 1 << dim; periodic++) {
        const panta_mesh_recipe box =
            box_recipe(dim, size % 3 + 1, size / 3 % 3 + 1, size / 9 + 1, periodic);
        panta_mesh mesh = make_mesh(box);
        int64_t cubes = 1, vertices = 1;
        for (int axis = 0; axis < dim; axis++) {
          cubes *= box.cells[axis];
          vertices *= box.cells[axis] + !box.periodic[axis];
        }
        UNIT_NEAR(check_mesh(&mesh), ldexp((double)cubes, -dim), 1e-13);
        CU_ASSERT_EQUAL(mesh.elements, cubes * (dim == 2 ? 2 : 6));
        CU_ASSERT_EQUAL(mesh.vertices, vertices);
        for (int side = 0; side < 2 * dim; side++)
          check_side(&mesh, &box, side);
        panta_mesh_free(&mesh);
      }
}

UNIT_TEST(a_cube_looks_the_same_with_two_axes_exchanged) {
  panta_mesh mesh =
      make_mesh((panta_mesh_recipe){.dim = 3, .upper = {1, 1, 1}, .cells = {2, 2, 2}});
  for (int axis = 0; axis < 2; axis++)
    for (panta_index element = 0; element < mesh.elements; element++) {
      double centre[3], other[3], nearest = 1;
      panta_element_centre(&mesh, element, centre);
      const double mirrored[3] = {centre[1 - axis], centre[2 * axis], centre[2 - axis]};
      for (panta_index candidate = 0; candidate < mesh.elements; candidate++) {
        panta_element_centre(&mesh, candidate, other);
        nearest = fmin(nearest, panta_space_distance(mirrored, other));
      }
      UNIT_NEAR(nearest, 0, 1e-15);
    }
  panta_mesh_free(&mesh);
}

/* A Hilbert curve goes from each cube to one beside it. */
UNIT_TEST(consecutive_elements_lie_in_neighbouring_cubes) {
  const panta_mesh_recipe boxes[] = {box_recipe(2, 32, 32, 1, 0), box_recipe(3, 8, 8, 8, 0),
                                     box_recipe(2, 256, 1, 1, 0)};
  for (size_t i = 0; i < sizeof boxes / sizeof *boxes; i++) {
    panta_mesh mesh = make_mesh(boxes[i]);
    for (panta_index element = 1; element < mesh.elements; element++) {
      double from[3], to[3], steps = 0;
      panta_element_centre(&mesh, element - 1, from);
      panta_element_centre(&mesh, element, to);
      for (int axis = 0; axis < mesh.dim; axis++)
        steps += fabs(floor(2 * (from[axis] - boxes[i].lower[axis])) -
                      floor(2 * (to[axis] - boxes[i].lower[axis])));
      UNIT_REQUIRE(steps <= 1);
    }
    panta_mesh_free(&mesh);
  }
}

/* The curve leaves a thin rod and comes back, but it finishes each stretch before the next. */
UNIT_TEST(runs_of_elements_are_compact_in_a_rod) {
  for (int axis = 0; axis < 3; axis++) {
    panta_mesh mesh =
        make_mesh(box_recipe(3, axis == 0 ? 64 : 1, axis == 1 ? 64 : 1, axis == 2 ? 64 : 1, 0));
    for (panta_index element = 0; element < mesh.elements; element++) {
      double first[3], own[3];
      panta_element_centre(&mesh, element - element % (4 * 6), first);
      panta_element_centre(&mesh, element, own);
      UNIT_REQUIRE(fabs(own[axis] - first[axis]) < 4 * 0.5);
    }
    panta_mesh_free(&mesh);
  }
}

/* The divergence theorem for the field x: sum_a n_a (x) node_a = volume * I. */
UNIT_TEST(normals_obey_the_divergence_theorem) {
  for (int trial = 0; trial < 40; trial++) {
    const int dim = 2 + trial % 2;
    panta_simplex simplex = {0};
    double total[3] = {0};
    for (int a = 0; a <= dim; a++)
      for (int axis = 0; axis < dim; axis++)
        total[axis] += simplex.corner[a][axis] = unit_random(-1, 1);
    panta_simplex_measure(&simplex, dim);
    for (int entry = 0; entry < dim * dim; entry++) {
      const int i = entry / dim, j = entry % dim;
      double flux = 0;
      for (int a = 0; a <= dim; a++)
        flux += simplex.normal[a][i] * (total[j] - simplex.corner[a][j]) / dim;
      UNIT_NEAR(flux, i == j ? simplex.volume : 0, 1e-14);
    }
  }
}

static panta_status build_shaken_box(int dim, double noise, panta_mesh *mesh, panta_error *error) {
  const panta_mesh_recipe box = box_recipe(dim, 4, 1, 2, (1 << dim) - 1);
  panta_source_mesh source;
  UNIT_OK(panta_source_make_box(&box, &source, error), error);
  for (panta_index point = 0; point < source.points; point++)
    for (int axis = 0; axis < dim; axis++)
      source.position[point][axis] += unit_random(-1e-7, 1e-7);
  source.position[1][0] += noise;
  const panta_status status = panta_mesh_build(&source, box.periodic, mesh, error);
  panta_pool_free(&source.pool);
  return status;
}

UNIT_TEST(periodic_sides_are_snapped_or_refused) {
  for (int dim = 2; dim <= 3; dim++) {
    panta_mesh mesh;
    panta_error error;
    UNIT_OK(build_shaken_box(dim, 0, &mesh, &error), &error);
    UNIT_NEAR(check_mesh(&mesh), mesh.period[0] * mesh.period[1] * (dim == 3 ? mesh.period[2] : 1),
              1e-14);
    CU_ASSERT_EQUAL(mesh.boundary_faces, 0);
    panta_mesh_free(&mesh);

    CU_ASSERT_EQUAL(build_shaken_box(dim, 0.05, &mesh, &error), PANTA_BAD_INPUT);
    UNIT_CONTAINS(error.message, "not periodic in y: the sides do not match");
    CU_ASSERT_EQUAL(mesh.elements, 0);
  }
}

static void expect_refusal(panta_mesh_recipe recipe, const char *cause) {
  panta_mesh mesh;
  panta_error error;
  CU_ASSERT_EQUAL(panta_mesh_create(&recipe, &mesh, &error), PANTA_BAD_INPUT);
  UNIT_CONTAINS(error.message, cause);
}

UNIT_TEST(impossible_boxes_are_refused) {
  expect_refusal(box_recipe(3, 100000, 100000, 100000, 0), "too large");
  expect_refusal((panta_mesh_recipe){.dim = 2, .upper = {1, 1}, .cells = {INT64_MAX, INT64_MAX}},
                 "too large");
  expect_refusal(box_recipe(2, 4, 0, 0, 0), "at least one cell along y");
  expect_refusal((panta_mesh_recipe){.dim = 2, .upper = {1, -1}, .cells = {1, 1}}, "greater");
  expect_refusal((panta_mesh_recipe){.dim = 2, .upper = {1, NAN}, .cells = {1, 1}}, "greater");
  expect_refusal((panta_mesh_recipe){.dim = 2, .upper = {1e300, 1e300}, .cells = {1, 1}}, "units");
  expect_refusal(
      (panta_mesh_recipe){.dim = 2, .upper = {1, 1}, .cells = {1, 1}, .periodic = {[2] = true}},
      "cannot be periodic in z");
}
