/* Chooses and orders the entities of one rank's part. Ownership follows from the elements': a cell
 * or a vertex goes with the first element along the curve that has it. */
#include "mesh/partition/part.h"

#include <stdlib.h>
#include <string.h>

static void make_choice(panta_choice *choice, panta_index count, panta_pool *pool) {
  choice->chosen = PANTA_ARRAY(pool, panta_index, count);
  choice->number = PANTA_ARRAY(pool, panta_index, count);
  if (choice->number)
    memset(choice->number, -1, count * sizeof *choice->number);
}

static void clear_choice(panta_choice *choice) {
  while (choice->count > 0)
    choice->number[choice->chosen[--choice->count]] = -1;
}

static void choose(panta_choice *choice, panta_index entity) {
  if (choice->number[entity] < 0) {
    choice->number[entity] = choice->count;
    choice->chosen[choice->count++] = entity;
  }
}

static int compare_indices(const void *first, const void *second) {
  return *(const panta_index *)first - *(const panta_index *)second;
}

static void sort_from(panta_choice *choice, panta_index first) {
  qsort(choice->chosen + first, choice->count - first, sizeof *choice->chosen, compare_indices);
  for (panta_index n = first; n < choice->count; n++)
    choice->number[choice->chosen[n]] = n;
}

/* Lists each element under key[a][element] for every a. */
static void list_elements(panta_index elements, const panta_index *const *key, int keys,
                          panta_index lists, panta_index *start, panta_index *listed) {
  for (int a = 0; a < keys; a++)
    for (panta_index e = 0; e < elements; e++)
      start[key[a][e]]++;
  for (panta_index n = 0; n < lists; n++)
    start[n + 1] += start[n];
  for (panta_index e = elements - 1; e >= 0; e--)
    for (int a = 0; a < keys; a++)
      listed[--start[key[a][e]]] = e;
}

panta_status panta_cutter_create(const panta_mesh *from, const int32_t *owner, int ranks,
                                 panta_pool *pool, panta_cutter *cutter, panta_error *error) {
  *cutter = (panta_cutter){
      .from = from,
      .owner = owner,
      .vertex_owner = PANTA_ARRAY(pool, int32_t, from->vertices),
      .star_start = PANTA_ARRAY(pool, panta_index, (size_t)from->vertices + 1),
      .star = PANTA_ARRAY(pool, panta_index, (size_t)from->elements * (from->dim + 1)),
      .share_start = PANTA_ARRAY(pool, panta_index, ranks + 1),
      .share = PANTA_ARRAY(pool, panta_index, from->elements)};
  make_choice(&cutter->elements, from->elements, pool);
  make_choice(&cutter->cells, from->cells, pool);
  make_choice(&cutter->points, from->points, pool);
  make_choice(&cutter->faces, from->boundary_faces, pool);
  PANTA_TRY(panta_pool_check(pool, "dividing the mesh", error));
  list_elements(from->elements, (const panta_index *const *)from->element_vertex, from->dim + 1,
                from->vertices, cutter->star_start, cutter->star);
  list_elements(from->elements, &owner, 1, ranks, cutter->share_start, cutter->share);
  for (panta_index vertex = 0; vertex < from->vertices; vertex++)
    cutter->vertex_owner[vertex] = owner[cutter->star[cutter->star_start[vertex]]];
  return PANTA_OK;
}

static void choose_near_elements(panta_cutter *cutter, panta_index own) {
  const panta_mesh *from = cutter->from;
  for (int a = 0; a <= from->dim; a++) {
    const panta_index *star = &cutter->star_start[from->element_vertex[a][own]];
    for (panta_index n = star[0]; cutter->star[star[0]] == own && n < star[1]; n++)
      choose(&cutter->elements, cutter->star[n]);
    choose(&cutter->elements, panta_slot_element(from->cell_slot[1][from->element_cell[a][own]]));
  }
}

static void choose_elements(panta_cutter *cutter, int rank) {
  const panta_mesh *from = cutter->from;
  panta_mesh *part = &cutter->part.mesh;
  panta_choice *elements = &cutter->elements;
  for (panta_index n = cutter->share_start[rank]; n < cutter->share_start[rank + 1]; n++)
    choose(elements, cutter->share[n]);
  part->owned.elements = elements->count;

  for (panta_index n = 0; n < part->owned.elements; n++)
    choose_near_elements(cutter, elements->chosen[n]);
  sort_from(elements, part->owned.elements);
  part->near.elements = elements->count;

  for (panta_index n = 0; n < part->near.elements; n++)
    for (int a = 0; a <= from->dim; a++)
      for (int side = 0; side < 2; side++)
        choose(elements, panta_slot_element(
                             from->cell_slot[side][from->element_cell[a][elements->chosen[n]]]));
  sort_from(elements, part->near.elements);
  part->elements = elements->count;
}

/* The cells whose first side is in these elements, with their boundary faces. */
static void choose_first_sides(panta_cutter *cutter, panta_index begin, panta_index end) {
  const panta_mesh *from = cutter->from;
  for (panta_index n = begin; n < end; n++)
    for (int a = 0; a <= from->dim; a++) {
      const panta_index e = cutter->elements.chosen[n], cell = from->element_cell[a][e];
      if (from->cell_slot[0][cell] == panta_slot(e, a))
        choose(&cutter->cells, cell);
      if (from->cell_slot[0][cell] == from->cell_slot[1][cell])
        choose(&cutter->faces, panta_cell_boundary_face(from, cell));
    }
}

static void choose_all_of(const panta_cutter *cutter, panta_index begin, panta_index end,
                          panta_index *const *of_element, panta_choice *choice) {
  for (panta_index n = begin; n < end; n++)
    for (int a = 0; a <= cutter->from->dim; a++)
      choose(choice, of_element[a][cutter->elements.chosen[n]]);
}

static void choose_cells(panta_cutter *cutter) {
  panta_index *const *element_cell = cutter->from->element_cell;
  panta_mesh *part = &cutter->part.mesh;
  choose_first_sides(cutter, 0, part->owned.elements);
  part->owned.cells = cutter->cells.count;
  part->owned.boundary_faces = cutter->faces.count;
  choose_first_sides(cutter, part->owned.elements, part->near.elements);
  part->boundary_faces = cutter->faces.count;
  choose_all_of(cutter, 0, part->near.elements, element_cell, &cutter->cells);
  part->near.cells = cutter->cells.count;
  choose_all_of(cutter, part->near.elements, part->elements, element_cell, &cutter->cells);
  part->cells = cutter->cells.count;
}

static bool has_foreign_neighbour(const panta_cutter *cutter, panta_index vertex, int rank) {
  for (panta_index n = cutter->star_start[vertex]; n < cutter->star_start[vertex + 1]; n++)
    for (int a = 0; a <= cutter->from->dim; a++)
      if (cutter->vertex_owner[cutter->from->element_vertex[a][cutter->star[n]]] != rank)
        return true;
  return false;
}

static void choose_own_vertices(panta_cutter *cutter, int rank, bool only_inner) {
  for (panta_index n = 0; n < cutter->part.mesh.owned.elements; n++)
    for (int a = 0; a <= cutter->from->dim; a++) {
      const panta_index e = cutter->elements.chosen[n], vertex = cutter->from->element_vertex[a][e];
      if (cutter->star[cutter->star_start[vertex]] == e &&
          !(only_inner && has_foreign_neighbour(cutter, vertex, rank)))
        choose(&cutter->points, vertex);
    }
}

static void choose_points(panta_cutter *cutter, int rank) {
  panta_mesh *part = &cutter->part.mesh;
  choose_own_vertices(cutter, rank, true);
  part->inner_vertices = cutter->points.count;
  choose_own_vertices(cutter, rank, false);
  part->owned.vertices = cutter->points.count;
  choose_all_of(cutter, 0, part->elements, cutter->from->element_vertex, &cutter->points);
  part->vertices = cutter->points.count;
  choose_all_of(cutter, 0, part->elements, cutter->from->element_point, &cutter->points);
  part->points = cutter->points.count;
}

static void count_groups(panta_cutter *cutter) {
  for (int g = 0; g < cutter->from->group_count; g++) {
    const panta_face_group *group = &cutter->from->groups[g];
    cutter->part.name_bytes += strlen(group->name) + 1;
    for (panta_index n = 0; n < group->count; n++)
      cutter->part.group_face_count += cutter->faces.number[group->faces[n]] >= 0;
  }
}

void panta_cutter_choose(panta_cutter *cutter, int rank) {
  const panta_mesh *from = cutter->from;
  clear_choice(&cutter->elements);
  clear_choice(&cutter->cells);
  clear_choice(&cutter->points);
  clear_choice(&cutter->faces);
  cutter->part =
      (panta_part){.mesh = {.dim = from->dim,
                            .period = {from->period[0], from->period[1], from->period[2]},
                            .group_count = from->group_count}};
  choose_elements(cutter, rank);
  choose_cells(cutter);
  choose_points(cutter, rank);
  count_groups(cutter);
}
