#include "unit.h"

#include "mesh/geometry.h"
#include "output/checkpoint/order.h"

static panta_mesh make_box(int dim, double length, bool periodic) {
  const panta_mesh_recipe recipe = {.dim = dim,
                                    .upper = {length, 1, dim == 3},
                                    .cells = {4, 3, dim == 3 ? 2 : 0},
                                    .periodic = {periodic}};
  panta_mesh mesh;
  panta_error error;
  UNIT_OK(panta_mesh_create(&recipe, &mesh, &error), &error);
  return mesh;
}

static void expect_same_place(const double a[3], const double b[3], double stretch) {
  UNIT_NEAR(remainder(a[0] - b[0] / stretch, 1), 0, 1e-14);
  UNIT_NEAR(a[1], b[1], 1e-14);
  UNIT_NEAR(a[2], b[2], 1e-14);
}

/* The index of each stored value. */
static panta_index *list_stored(panta_mesh *mesh, panta_record_location at, panta_index count) {
  panta_stored_order order;
  panta_error error;
  UNIT_OK(panta_stored_order_find(mesh, at, &mesh->pool, &order, &error), &error);
  CU_ASSERT_EQUAL_FATAL(order.length, (size_t)count);
  panta_index *indices = PANTA_ARRAY(&mesh->pool, panta_index, count);
  size_t first = 0;
  for (const panta_stored_piece *piece = order.pieces; piece < order.pieces + order.piece_count;
       piece++) {
    for (panta_index i = 0; i < piece->count; i++)
      indices[first + piece->entries[i].place] = piece->entries[i].index;
    first += piece->length;
  }
  return indices;
}

/* A stretched box has the same source numbers, but lies differently along the Hilbert curve. */
static void compare_with_stretched(int dim, bool periodic) {
  const double stretch = 16;
  panta_mesh meshes[2] = {make_box(dim, 1, periodic), make_box(dim, stretch, periodic)};
  CU_ASSERT(panta_numbering_fingerprint(&meshes[0]) != panta_numbering_fingerprint(&meshes[1]));
  const panta_index counts[] = {[PANTA_AT_CELLS] = meshes->cells,
                                [PANTA_AT_VERTICES] = meshes->vertices,
                                [PANTA_AT_POINTS] = meshes->points,
                                [PANTA_AT_BOUNDARY_FACES] = meshes->boundary_faces};
  for (int at = PANTA_AT_CELLS; at <= PANTA_AT_BOUNDARY_FACES; at++) {
    const panta_index *stored[] = {list_stored(&meshes[0], at, counts[at]),
                                   list_stored(&meshes[1], at, counts[at])};
    int64_t sum = 0;
    for (panta_index n = 0; n < counts[at]; n++) {
      double place[2][3];
      for (int m = 0; m < 2; m++) {
        const panta_index i = stored[m][n];
        if (at == PANTA_AT_VERTICES || at == PANTA_AT_POINTS)
          panta_point_position(&meshes[m], i, place[m]);
        else
          panta_cell_node(&meshes[m], at == PANTA_AT_CELLS ? i : meshes[m].boundary_cell[i],
                          place[m]);
      }
      expect_same_place(place[0], place[1], stretch);
      sum += stored[0][n];
    }
    CU_ASSERT_EQUAL(sum, (int64_t)counts[at] * (counts[at] - 1) / 2);
  }
  panta_mesh_free(&meshes[0]);
  panta_mesh_free(&meshes[1]);
}

UNIT_TEST(the_stored_order_does_not_depend_on_the_numbering) {
  for (int dim = 2; dim <= 3; dim++) {
    compare_with_stretched(dim, false);
    compare_with_stretched(dim, true);
  }
}

static uint64_t fingerprint_of_box(double length, bool periodic) {
  panta_mesh mesh = make_box(2, length, periodic);
  const uint64_t fingerprint = panta_mesh_fingerprint(&mesh);
  panta_mesh_free(&mesh);
  return fingerprint;
}

UNIT_TEST(a_fingerprint_tells_meshes_apart_but_not_round_off) {
  const uint64_t plain = fingerprint_of_box(1, false);
  CU_ASSERT(plain == fingerprint_of_box(1 - 1e-15, false));
  CU_ASSERT(plain != fingerprint_of_box(1.00001, false));
  CU_ASSERT(plain != fingerprint_of_box(2, false));
  CU_ASSERT(plain != fingerprint_of_box(1, true));
}
