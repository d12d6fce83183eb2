/* Divides a mesh among the ranks. Each makes its own region of a box. The root reads a file, has
 * METIS divide it, and sends out the parts. */
#include "base/home.h"
#include "base/ranks.h"
#include "mesh/box.h"
#include "mesh/partition/part.h"

#include <malloc.h>

/* METIS is made for graphs much larger than the number of parts. */
enum { FEWEST_ELEMENTS_FOR_METIS = 32 };

/* The mesh that parts are cut from. */
typedef struct division {
  panta_mesh from;
  int32_t *owner;
  panta_cutter cutter;
  panta_pool pool;
} division;

static panta_status cut_own_region(division *self, const panta_mesh_recipe *recipe,
                                   panta_pool *pool, char **block, panta_error *error) {
  PANTA_TRY(panta_box_create_region(recipe, panta_rank(), panta_rank_count(), &self->from,
                                    &self->owner, error));
  PANTA_TRY(panta_cutter_create(&self->from, self->owner, panta_rank_count(), &self->pool,
                                &self->cutter, error));
  panta_cutter_choose(&self->cutter, panta_rank());
  *block = PANTA_ARRAY(pool, char, panta_cutter_part_size(&self->cutter));
  PANTA_TRY(panta_pool_check(pool, "the mesh", error));
  panta_cutter_write_part(&self->cutter, *block);
  return PANTA_OK;
}

/* In a narrow periodic strip, two elements may share several faces. */
static void list_neighbours(const panta_mesh *mesh, panta_index *start, panta_index *neighbour) {
  for (panta_index e = 0, end = 0; e < mesh->elements; start[++e] = end)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index other = panta_slot_element(panta_slot_across(mesh, panta_slot(e, a)));
      panta_index n = start[e];
      while (n < end && neighbour[n] != other)
        n++;
      if (n == end && other != e)
        neighbour[end++] = other;
    }
}

static panta_status ask_metis(const division *self, panta_pool *work, bool *leaves_rank_empty,
                              panta_error *error) {
  const panta_mesh *mesh = &self->from;
  const int ranks = panta_rank_count();
  const panta_partitioner *metis =
      panta_home_load("core/mesh/partition", "metis", "panta_partitioner_entry", error);
  if (!metis) {
    panta_error_prefix(error, "cannot load METIS; install panta again: ");
    return PANTA_BAD_INPUT;
  }
  panta_index *start = PANTA_ARRAY(work, panta_index, (size_t)mesh->elements + 1);
  panta_index *neighbour = PANTA_ARRAY(work, panta_index, (size_t)mesh->elements * (mesh->dim + 1));
  bool *has_element = PANTA_ARRAY(work, bool, ranks);
  PANTA_TRY(panta_pool_check(work, "dividing the mesh", error));
  list_neighbours(mesh, start, neighbour);
  PANTA_REQUIRE(metis->divide(mesh->elements, start, neighbour, ranks, self->owner), error,
                PANTA_BAD_INPUT, "METIS cannot divide the mesh; give the first rank more memory");
  for (panta_index e = 0; e < mesh->elements; e++)
    has_element[self->owner[e]] = true;
  *leaves_rank_empty = false;
  for (int rank = 0; rank < ranks; rank++)
    *leaves_rank_empty |= !has_element[rank];
  return PANTA_OK;
}

static panta_status assign_elements(division *self, const char *file, panta_error *error) {
  const panta_index elements = self->from.elements;
  const int ranks = panta_rank_count();
  PANTA_REQUIRE(elements >= ranks, error, PANTA_BAD_INPUT,
                "%s has %d elements, too few for %d ranks; use fewer ranks", file, elements, ranks);
  self->owner = PANTA_ARRAY(&self->pool, int32_t, elements);
  PANTA_TRY(panta_pool_check(&self->pool, "dividing the mesh", error));
  bool follows_curve = true;
  panta_pool work = {0};
  const panta_status status = elements / ranks >= FEWEST_ELEMENTS_FOR_METIS
                                  ? ask_metis(self, &work, &follows_curve, error)
                                  : PANTA_OK;
  panta_pool_free(&work);
  for (panta_index e = 0; follows_curve && e < elements; e++)
    self->owner[e] = (int32_t)((int64_t)e * ranks / elements);
  return status;
}

static panta_status cut_all_parts(division *self, const panta_mesh_recipe *recipe,
                                  panta_parcels *parts, panta_error *error) {
  const int ranks = panta_rank_count();
  PANTA_TRY(panta_mesh_create_whole(recipe, &self->from, error));
  PANTA_TRY(assign_elements(self, recipe->file, error));
  PANTA_TRY(
      panta_cutter_create(&self->from, self->owner, ranks, &self->pool, &self->cutter, error));
  for (int rank = 0; rank < ranks; rank++) {
    panta_cutter_choose(&self->cutter, rank);
    parts->start[rank + 1] = parts->start[rank] + panta_cutter_part_size(&self->cutter);
  }
  parts->bytes = PANTA_ARRAY(&self->pool, char, parts->start[ranks]);
  PANTA_TRY(panta_pool_check(&self->pool, "dividing the mesh", error));
  for (int rank = 0; rank < ranks; rank++) {
    panta_cutter_choose(&self->cutter, rank);
    panta_cutter_write_part(&self->cutter, parts->bytes + parts->start[rank]);
  }
  return PANTA_OK;
}

static panta_status receive_part(division *self, const panta_mesh_recipe *recipe, panta_pool *pool,
                                 char **block, panta_error *error) {
  panta_parcels parts = {.start = PANTA_ARRAY(&self->pool, size_t, panta_rank_count() + 1)}, own;
  panta_status status = panta_pool_check(&self->pool, "dividing the mesh", error);
  if (status == PANTA_OK && panta_is_root())
    status = cut_all_parts(self, recipe, &parts, error);
  PANTA_TRY(panta_ranks_agree(status, error));
  PANTA_TRY(panta_ranks_exchange(&parts, pool, &own, error));
  *block = own.bytes;
  return PANTA_OK;
}

panta_status panta_mesh_create_divided(const panta_mesh_recipe *recipe, panta_mesh *mesh,
                                       panta_error *error) {
  *mesh = (panta_mesh){0};
  division self = {0};
  char *block = NULL;
  panta_status status =
      recipe->file
          ? receive_part(&self, recipe, &mesh->pool, &block, error)
          : panta_ranks_agree(cut_own_region(&self, recipe, &mesh->pool, &block, error), error);
  panta_mesh_free(&self.from);
  panta_pool_free(&self.pool);
  if (status == PANTA_OK)
    status = panta_part_open(block, mesh, error);
  if (status != PANTA_OK)
    panta_mesh_free(mesh);
  malloc_trim(0);
  return status;
}
