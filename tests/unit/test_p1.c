#include "mesh_checks.h"

#include "fem/p1.h"

#include <stdio.h>

enum { BLOCK_LENGTH = 32 };

typedef struct system_under_test {
  panta_mesh mesh;
  panta_pool pool;
  panta_p1 p1;
} system_under_test;

static void create(system_under_test *s, panta_mesh_recipe recipe) {
  const panta_kernels *kernels = NULL;
  panta_error error;
  *s = (system_under_test){.mesh = make_mesh(recipe)};
  UNIT_OK(panta_kernels_select(s->mesh.dim, &kernels, &error), &error);
  UNIT_OK(panta_p1_create(&s->mesh, BLOCK_LENGTH, kernels, &s->pool, &s->p1, &error), &error);
}

static void release(system_under_test *s) {
  panta_pool_free(&s->pool);
  panta_mesh_free(&s->mesh);
}

/* Whole numbers, so that their sums are exact in any order. */
static double term_of(panta_index element, int row) {
  return 1 + (element * 7919 + row * 104729) % 1009;
}

static void follow_block(const panta_sums *sums, panta_index block) {
  const panta_block_sums *part = &sums->plan->block[block];
  const panta_local *term = part->term;
  for (panta_index n = 0; n < part->slices; n++) {
    double *to = n < part->direct
                     ? &sums->sum[part->slice[n].first_sum]
                     : &sums->spill[part->first_spill + PANTA_GROUP * (n - part->direct)];
    for (int i = 0; i < PANTA_GROUP; i++)
      to[i] = 0;
    for (int i = 0; i < PANTA_GROUP * part->slice[n].width; i++, term++) {
      const int element = *term % panta_term_row(BLOCK_LENGTH);
      if (element != BLOCK_LENGTH)
        to[i % PANTA_GROUP] +=
            term_of(block * BLOCK_LENGTH + element, *term / panta_term_row(BLOCK_LENGTH));
    }
  }
}

static double *follow_plan(system_under_test *s, const panta_sum_plan *plan, panta_index count) {
  const panta_sums sums = panta_p1_sums(plan, PANTA_ARRAY(&s->pool, double, count), &s->pool);
  UNIT_REQUIRE(sums.sum && sums.spill);
  for (panta_index block = 0; block * BLOCK_LENGTH < s->mesh.elements; block++)
    follow_block(&sums, block);
  panta_p1_add_spills(&s->p1, &sums);
  return sums.sum;
}

static const int SIZES[][4] = {{2, 1, 40, 1}, {2, 23, 17, 1}, {2, 150, 131, 1}, {3, 7, 5, 6}};

static panta_mesh_recipe recipe_of(int n) {
  const int *size = SIZES[n / 2];
  return box_recipe(size[0], size[1], size[2], size[3], n % 2);
}

UNIT_TEST(each_corner_term_reaches_its_vertex_once) {
  for (int n = 0; n < 8; n++) {
    system_under_test s;
    create(&s, recipe_of(n));
    double *sum = follow_plan(&s, &s.p1.corners, s.mesh.vertices), worst = 0;
    for (panta_index e = 0; e < s.mesh.elements; e++)
      for (int a = 0; a <= s.mesh.dim; a++)
        sum[s.mesh.element_vertex[a][e]] -= term_of(e, a);
    for (panta_index v = 0; v < s.mesh.vertices; v++)
      worst = fmax(worst, fabs(sum[v]));
    UNIT_NEAR(worst, 0, 0);
    release(&s);
  }
}

/* The largest difference between the kernel's A x and the sum over the elements' edges. */
static double miss_of_product(system_under_test *s) {
  const panta_mesh *mesh = &s->mesh;
  panta_system system = {.neighbours = &s->p1.neighbours,
                         .mass = PANTA_ARRAY(&s->pool, double, mesh->vertices),
                         .weight = follow_plan(s, &s->p1.edges, panta_p1_entries(&s->p1)),
                         .direction = PANTA_ARRAY(&s->pool, double, mesh->vertices),
                         .image = PANTA_ARRAY(&s->pool, double, mesh->vertices)};
  double *x = system.direction, worst = 0;
  UNIT_REQUIRE(system.mass && x && system.image);
  for (panta_index v = 0; v < mesh->vertices; v++)
    x[v] = round(unit_random(-1000, 1000));
  panta_over_ranges(mesh->vertices, s->p1.kernels->apply_matrix, &system);
  for (panta_index e = 0; e < mesh->elements; e++)
    for (int a = 0; a <= mesh->dim; a++)
      for (int b = 0; b <= mesh->dim; b++) {
        const panta_index v = mesh->element_vertex[a][e], w = mesh->element_vertex[b][e];
        system.image[v] -= term_of(e, panta_pair_number(a, b)) * (x[v] - x[w]);
      }
  for (panta_index v = 0; v < mesh->vertices; v++)
    worst = fmax(worst, fabs(system.image[v]));
  return worst;
}

UNIT_TEST(the_matrix_is_the_sum_of_its_edges) {
  for (int n = 0; n < 8; n++) {
    system_under_test s;
    create(&s, recipe_of(n));
    UNIT_NEAR(miss_of_product(&s), 0, 0);
    release(&s);
  }
}

UNIT_TEST(a_vertex_may_have_more_neighbours_than_a_vicinity_holds) {
  enum { SPOKES = 70 };
  char text[64 * SPOKES];
  int length = snprintf(text, sizeof text, "NDIME= 2\nNELEM= %d\n", SPOKES);
  for (int n = 0; n < SPOKES; n++)
    length +=
        snprintf(text + length, sizeof text - length, "5 0 %d %d\n", 1 + n, 1 + (n + 1) % SPOKES);
  length += snprintf(text + length, sizeof text - length, "NPOIN= %d\n0 0\n", SPOKES + 1);
  for (int n = 0; n < SPOKES; n++)
    length += snprintf(text + length, sizeof text - length, "%.6f %.6f\n",
                       cos(2 * M_PI * n / SPOKES), sin(2 * M_PI * n / SPOKES));
  length += snprintf(text + length, sizeof text - length, "NMARK= 0\n");
  system_under_test s;
  create(&s, (panta_mesh_recipe){.file = unit_write_file("wheel.su2", text, length)});
  UNIT_NEAR(miss_of_product(&s), 0, 0);
  release(&s);
}
