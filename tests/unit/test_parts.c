#include "mesh_checks.h"

#include "mesh/box.h"
#include "mesh/partition/part.h"

#include <string.h>

static panta_part *cut_part(const panta_mesh *from, const int32_t *owner, int rank, int ranks,
                            panta_pool *pool) {
  panta_error error;
  panta_cutter cutter;
  UNIT_OK(panta_cutter_create(from, owner, ranks, pool, &cutter, &error), &error);
  panta_cutter_choose(&cutter, rank);
  panta_part *part = (void *)PANTA_ARRAY(pool, char, panta_cutter_part_size(&cutter));
  UNIT_REQUIRE(part);
  panta_cutter_write_part(&cutter, (char *)part);
  return part;
}

#define SAME(member, count) (memcmp(a->member, b->member, (count) * sizeof *a->member) == 0)

static void check_same_part(const panta_part *a, const panta_part *b) {
  const panta_mesh *mesh = &a->mesh;
  UNIT_REQUIRE(mesh->elements == b->mesh.elements && mesh->cells == b->mesh.cells &&
               mesh->points == b->mesh.points && mesh->boundary_faces == b->mesh.boundary_faces);
  CU_ASSERT(SAME(mesh.element_source, mesh->elements) && SAME(mesh.point_source, mesh->points));
  CU_ASSERT(SAME(mesh.cell_slot[0], mesh->cells) && SAME(mesh.cell_slot[1], mesh->cells));
  CU_ASSERT(SAME(mesh.point_vertex, mesh->points));
  CU_ASSERT(SAME(ghost_cell_key, mesh->cells - mesh->owned.cells));
  CU_ASSERT(SAME(ghost_cell_owner, mesh->cells - mesh->owned.cells));
  CU_ASSERT(SAME(ghost_vertex_owner, mesh->vertices - mesh->owned.vertices));
  CU_ASSERT(SAME(group_faces, a->group_face_count));
  for (int axis = 0; axis < mesh->dim; axis++)
    for (panta_index point = 0; point < mesh->points; point++)
      CU_ASSERT_EQUAL(mesh->position[axis][point], b->mesh.position[axis][point]);
}

/* Every rank's region, and from them the owner of each element of the whole box. */
static panta_part **cut_regions(const panta_mesh_recipe *recipe, const panta_mesh *whole, int ranks,
                                int32_t *owner, panta_pool *pool) {
  panta_part **parts = PANTA_ARRAY(pool, panta_part *, ranks);
  int32_t *by_source = PANTA_ARRAY(pool, int32_t, whole->elements);
  for (int rank = 0; rank < ranks; rank++) {
    panta_error error;
    panta_mesh region;
    int32_t *region_owner = NULL;
    UNIT_OK(panta_box_create_region(recipe, rank, ranks, &region, &region_owner, &error), &error);
    parts[rank] = cut_part(&region, region_owner, rank, ranks, pool);
    for (panta_index e = 0; e < parts[rank]->mesh.owned.elements; e++)
      by_source[parts[rank]->mesh.element_source[e]] = rank;
    panta_mesh_free(&region);
  }
  for (panta_index e = 0; e < whole->elements; e++)
    owner[e] = by_source[whole->element_source[e]];
  return parts;
}

static void check_division(panta_mesh_recipe recipe, int ranks) {
  panta_pool pool = {0};
  panta_mesh whole = make_mesh(recipe);
  int32_t *owner = PANTA_ARRAY(&pool, int32_t, whole.elements);
  panta_part **parts = cut_regions(&recipe, &whole, ranks, owner, &pool);
  panta_index elements = 0, cells = 0, vertices = 0, faces = 0;
  for (int rank = 0; rank < ranks; rank++) {
    const panta_mesh *mesh = &parts[rank]->mesh;
    check_same_part(parts[rank], cut_part(&whole, owner, rank, ranks, &pool));
    CU_ASSERT(mesh->owned.elements > 0);
    elements += mesh->owned.elements;
    cells += mesh->owned.cells;
    vertices += mesh->owned.vertices;
    faces += mesh->owned.boundary_faces;
  }
  CU_ASSERT(elements == whole.elements && cells == whole.cells && vertices == whole.vertices &&
            faces == whole.boundary_faces);
  panta_mesh_free(&whole);
  panta_pool_free(&pool);
}

UNIT_TEST(a_region_of_a_box_is_the_part_cut_from_the_whole) {
  for (int trial = 0; trial < 60; trial++) {
    const int dim = trial % 4 ? 2 : 3, most = dim == 2 ? 30 : 15;
    const int nx = (int)unit_random(1, most), ny = (int)unit_random(1, most);
    const int nz = dim == 3 ? (int)unit_random(1, 6) : 1, ranks = (int)unit_random(2, 13);
    check_division(box_recipe(dim, nx, ny, nz, (int)unit_random(0, 1 << dim)),
                   ranks < nx * ny * nz ? ranks : nx * ny * nz);
  }
}
