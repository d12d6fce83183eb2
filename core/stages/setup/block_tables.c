/* Numbers each block's cells and elements, and fills its tables. */
#include "mesh/geometry.h"
#include "stages/stages.h"

#include <string.h>

/* The entities of one kind that a block lists beyond its own. */
typedef struct listing {
  panta_index count, *entity;
  panta_index *position; /* [entity]: where it was last listed, by any block */
} listing;

typedef struct tabulator {
  panta_solver *solver;
  panta_block *block;
  listing cells, elements;
} tabulator;

static panta_index position_in(listing *list, panta_index entity) {
  panta_index *position = &list->position[entity];
  if (*position >= list->count || list->entity[*position] != entity) {
    *position = list->count++;
    list->entity[*position] = entity;
  }
  return *position;
}

/* Kernels read whole groups, so the rest of the last one repeats its first. */
static void pad_listing(listing *list) {
  for (; list->count % PANTA_GROUP; list->count++)
    list->entity[list->count] = list->entity[list->count - 1];
}

static panta_index *keep_listing(listing *list, panta_pool *pool) {
  pad_listing(list);
  panta_index *kept = PANTA_ARRAY(pool, panta_index, list->count);
  if (kept)
    memcpy(kept, list->entity, list->count * sizeof *kept);
  return kept;
}

static panta_index entry_of(tabulator *t, panta_index cell) {
  const panta_index entry = cell - t->block->first_cell;
  if (entry >= t->block->own_begin && entry < t->block->own_end)
    return entry;
  return t->block->halo_begin + position_in(&t->cells, cell);
}

static panta_index element_number(tabulator *t, panta_index element) {
  const panta_index n = element - t->block->first_element;
  if (n >= 0 && n < t->block->elements)
    return n;
  return t->solver->step.blocks.length + position_in(&t->elements, element);
}

/* A boundary cell has one element, but the limiter needs two gradients. The second comes from the
 * neighbouring element that lies deepest inside. Returns the slot that leads there, or the cell's
 * own if there is none. */
static panta_index choose_second_stencil(const panta_mesh *mesh, panta_index cell) {
  const panta_index own = mesh->cell_slot[0][cell], element = panta_slot_element(own);
  const panta_simplex simplex = panta_element_simplex(mesh, element);
  panta_index best = own;
  double deepest = INFINITY;
  for (int b = 0; b <= mesh->dim; b++) {
    const double *n = simplex.normal[b];
    const double facing =
        panta_dot(n, simplex.normal[panta_slot_face(own)]) / sqrt(panta_dot(n, n));
    const panta_index slot = panta_slot(element, b);
    if (panta_slot_across(mesh, slot) != slot && facing < deepest) {
      deepest = facing;
      best = slot;
    }
  }
  return best;
}

/* Cells and boundary faces are in the order of their first elements. */
static void find_own_cells(const panta_mesh *mesh, const panta_block *previous,
                           panta_block *block) {
  const panta_index begin = previous->first_cell + previous->own_end;
  const panta_index end_slot = panta_slot(block->first_element + block->elements, 0);
  panta_index end = begin;
  while (end < mesh->near.cells && mesh->cell_slot[0][end] < end_slot)
    end++;
  block->first_cell = begin - begin % PANTA_GROUP;
  block->own_begin = begin - block->first_cell;
  block->own_end = end - block->first_cell;
  block->halo_begin = panta_whole_groups(block->own_end);
  block->first_boundary_face = previous->first_boundary_face + previous->boundary_faces;
  for (panta_index f = block->first_boundary_face;
       f < mesh->boundary_faces && mesh->boundary_cell[f] < end; f++)
    block->boundary_faces++;
}

/* This lists the halo. */
static void tabulate_entries(tabulator *t) {
  const panta_mesh *mesh = t->solver->mesh;
  panta_block *block = t->block;
  for (panta_index n = 0; n < block->elements; n++)
    for (int a = 0; a <= mesh->dim; a++)
      block->entry[panta_table_place(mesh->dim + 1, a, n)] =
          (panta_local)(PANTA_PACK * entry_of(t, mesh->element_cell[a][block->first_element + n]));
  block->halo_end = block->halo_begin + t->cells.count;
  pad_listing(&t->cells);
}

static void tabulate_neighbours(tabulator *t, panta_index entry, int side, panta_index slot) {
  const panta_mesh *mesh = t->solver->mesh;
  const int dim = mesh->dim, columns = panta_stencil_columns(dim), face = panta_slot_face(slot);
  panta_local *row = &t->block->stencil[panta_table_place(columns, 0, entry)];
  for (int j = 0; j < dim; j++) {
    const panta_index cell = mesh->element_cell[j + (j >= face)][panta_slot_element(slot)];
    row[(PANTA_STENCIL_NEIGHBOUR + side * dim + j) * PANTA_GROUP] =
        (panta_local)(PANTA_PACK * entry_of(t, cell));
  }
}

static panta_local *element_column(const tabulator *t, panta_index entry, int side) {
  const int columns = panta_stencil_columns(t->solver->mesh->dim);
  return &t->block->stencil[panta_table_place(columns, PANTA_STENCIL_ELEMENT + side, entry)];
}

static void tabulate_cell(tabulator *t, panta_index entry, panta_index cell) {
  const panta_mesh *mesh = t->solver->mesh;
  const panta_blocks *blocks = &t->solver->step.blocks;
  const int sides = mesh->cell_slot[0][cell] == mesh->cell_slot[1][cell] ? 1 : 2;
  for (int side = 0; side < sides; side++) {
    const panta_index slot = mesh->cell_slot[side][cell];
    const panta_index n = element_number(t, panta_slot_element(slot));
    *element_column(t, entry, side) = (panta_local)(PANTA_PACK * n + panta_slot_face(slot));
    tabulate_neighbours(t, entry, side, slot);
    if (n < blocks->length)
      t->block->outflow[panta_table_place(2, side, entry)] =
          (panta_local)(panta_slot_face(slot) * panta_outflow_row(blocks) + PANTA_PACK * n);
  }
}

static void tabulate_second_stencils(tabulator *t) {
  const panta_mesh *mesh = t->solver->mesh;
  const panta_block *block = t->block;
  const panta_index first = t->solver->step.blocks.length + block->halo_elements;
  for (panta_index n = 0; n < block->boundary_faces; n++) {
    const panta_index face = block->first_boundary_face + n, cell = mesh->boundary_cell[face];
    const panta_index slot = t->solver->faces[face].stencil = choose_second_stencil(mesh, cell);
    *element_column(t, cell - block->first_cell, 1) = (panta_local)(PANTA_PACK * (first + n));
    tabulate_neighbours(t, cell - block->first_cell, 1, panta_slot_across(mesh, slot));
  }
}

static void tabulate_block(tabulator *t) {
  const panta_mesh *mesh = t->solver->mesh;
  panta_pool *pool = &t->solver->pool;
  panta_block *block = t->block;
  const panta_index rows = (block->elements + PANTA_ELEMENT_CHUNK - 1) & -PANTA_ELEMENT_CHUNK;
  t->cells.count = t->elements.count = 0;
  block->entry = PANTA_ARRAY(pool, panta_local, (mesh->dim + 1) * rows);
  block->state = PANTA_ARRAY(pool, panta_local, (mesh->dim + 1) * rows);
  if (pool->exhausted)
    return;
  tabulate_entries(t);

  const panta_index entries = panta_whole_groups(block->halo_end);
  block->stencil = PANTA_ARRAY(pool, panta_local, panta_stencil_columns(mesh->dim) * entries);
  block->outflow = PANTA_ARRAY(pool, panta_local, 2 * entries);
  if (pool->exhausted)
    return;
  for (panta_index n = 0; n < 2 * entries; n++)
    block->outflow[n] = panta_zero_outflow(&t->solver->step.blocks);
  for (panta_index entry = block->own_begin; entry < block->own_end; entry++)
    tabulate_cell(t, entry, block->first_cell + entry);
  for (panta_index entry = block->halo_begin; entry < block->halo_end; entry++)
    tabulate_cell(t, entry, t->cells.entity[entry - block->halo_begin]);
  block->halo_element = keep_listing(&t->elements, pool);
  block->halo_elements = t->elements.count;
  tabulate_second_stencils(t);
  block->outer_cell = keep_listing(&t->cells, pool);
  block->stencil_end = block->halo_begin + t->cells.count;
  for (panta_index n = 0; n < t->cells.count; n++)
    block->reads_far_cells |= t->cells.entity[n] >= mesh->near.cells;
}

/* The states' rows are as long as the largest block needs, so this table comes last. */
static void tabulate_states(const panta_mesh *mesh, const panta_blocks *blocks,
                            const panta_block *block) {
  for (panta_index n = 0; n < block->elements; n++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index e = block->first_element + n;
      const int side = mesh->cell_slot[0][mesh->element_cell[a][e]] != panta_slot(e, a);
      const size_t place = panta_table_place(mesh->dim + 1, a, n);
      block->state[place] = (panta_local)(block->entry[place] + side * panta_state_row(blocks));
    }
}

static void raise_to(panta_index *most, panta_index count) {
  /* An odd number of groups keeps rows out of each other's cache sets. */
  if (count > *most)
    *most = panta_whole_groups(count) | PANTA_GROUP;
}

void panta_tabulate_blocks(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  panta_blocks *blocks = &solver->step.blocks;
  const size_t corners = mesh->dim + 1, faces = corners * blocks->length + PANTA_GROUP;
  panta_pool work = {0};
  tabulator t = {.solver = solver,
                 .cells = {.entity = PANTA_ARRAY(&work, panta_index, corners * faces),
                           .position = PANTA_ARRAY(&work, panta_index, mesh->cells)},
                 .elements = {.entity = PANTA_ARRAY(&work, panta_index, faces),
                              .position = PANTA_ARRAY(&work, panta_index, mesh->elements)}};
  solver->pool.exhausted |= work.exhausted;
  for (panta_index n = 0; !solver->pool.exhausted && n < blocks->count; n++) {
    panta_block *block = t.block = &blocks->block[n];
    find_own_cells(mesh, n > 0 ? block - 1 : &(panta_block){0}, block);
    tabulate_block(&t);
    block->first_halo_cell = blocks->halo_cells;
    blocks->halo_cells += panta_whole_groups(block->halo_end) - block->halo_begin;
    blocks->own_cells = block->first_cell + block->own_end;
    raise_to(&blocks->most_entries, block->halo_end);
    raise_to(&blocks->most_stencil_cells, block->stencil_end);
    raise_to(&blocks->most_elements, blocks->length + block->halo_elements + block->boundary_faces);
  }
  panta_pool_free(&work);
  if (solver->pool.exhausted)
    return;
#pragma omp parallel for schedule(static)
  for (panta_index n = 0; n < blocks->count; n++)
    tabulate_states(mesh, blocks, &blocks->block[n]);
}
