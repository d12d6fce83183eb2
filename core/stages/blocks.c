/* Cuts the mesh into the blocks of the transport stage. */
#include "mesh/geometry.h"
#include "stages/stages.h"

#include <omp.h>

/* A block's states and outflows should stay in the second-level cache. */
enum { FLUID_BLOCK = 1024, SOLID_BLOCK = 512 };

static panta_index round_up(panta_index count, panta_index unit) {
  return (count + unit - 1) / unit * unit;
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

static bool is_in_block(const panta_block *block, panta_index slot) {
  const panta_index n = panta_slot_element(slot) - block->first_element;
  return n >= 0 && n < block->elements;
}

static void count_block(const panta_mesh *mesh, const panta_block *previous, panta_block *block) {
  block->first_cell = previous->first_cell + previous->own_cells;
  block->first_rim = previous->first_rim + panta_whole_groups(previous->rim_cells);
  block->first_boundary_face = previous->first_boundary_face + previous->boundary_faces;
  for (panta_index e = block->first_element; e < block->first_element + block->elements; e++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index cell = mesh->element_cell[a][e];
      block->own_cells += mesh->cell_slot[0][cell] == panta_slot(e, a);
      block->rim_cells += !is_in_block(block, mesh->cell_slot[0][cell]);
      block->boundary_faces += mesh->cell_slot[0][cell] == mesh->cell_slot[1][cell];
    }
  block->entries =
      round_up(panta_whole_groups(block->own_cells) + block->rim_cells, PANTA_CELL_CHUNK);
}

static void fill_block(panta_solver *solver, const panta_block *block) {
  panta_blocks *blocks = &solver->flow.blocks;
  const panta_mesh *mesh = solver->mesh;
  panta_index rim = 0;
  for (panta_index e = block->first_element; e < block->first_element + block->elements; e++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index cell = mesh->element_cell[a][e];
      if (cell < block->first_cell || cell >= block->first_cell + block->own_cells)
        blocks->rim_cell[block->first_rim + rim++] = cell;
    }
  while (rim % PANTA_GROUP)
    blocks->rim_cell[block->first_rim + rim++] = -1;

  for (panta_index n = 0; n < block->boundary_faces; n++) {
    const panta_index face = block->first_boundary_face + n;
    solver->faces[face].stencil = choose_second_stencil(mesh, mesh->boundary_cell[face]);
    blocks->second_stencil[face] = panta_slot_across(mesh, solver->faces[face].stencil);
  }
}

static void allocate_tables(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  panta_blocks *blocks = &flow->blocks;
  panta_pool *pool = &solver->pool;
  const int dim = solver->mesh->dim;
  blocks->second_stencil = PANTA_ARRAY(pool, panta_index, solver->mesh->boundary_faces);
  blocks->rim_cell = PANTA_ARRAY(pool, panta_index, blocks->rim_length);
  for (int v = 0; v <= flow->layout.count; v++)
    blocks->rim_outflow[v] = PANTA_ARRAY(pool, double, blocks->rim_length);

  const panta_index outflows = panta_outflows_a_variable(dim, blocks);
  solver->thread_count = omp_get_max_threads();
  solver->scratch = PANTA_ARRAY(pool, panta_scratch, solver->thread_count);
  for (int t = 0; solver->scratch && t < solver->thread_count; t++)
    solver->scratch[t] = (panta_scratch){
        PANTA_ARRAY(pool, double, panta_state_place(dim, &flow->layout, blocks->most_entries)),
        PANTA_ARRAY(pool, double, (flow->layout.count + 1) * outflows),
        {PANTA_ARRAY(pool, panta_index, blocks->most_entries),
         PANTA_ARRAY(pool, panta_index, blocks->most_entries)},
        PANTA_ARRAY(pool, panta_index, outflows)};
}

/* The stencils hold the cells of the block's elements and of their neighbours. */
static bool reads_far_cells(const panta_mesh *mesh, const panta_block *block) {
  for (panta_index n = 0; mesh->near.cells < mesh->cells && n < block->elements; n++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index across = panta_slot_across(mesh, panta_slot(block->first_element + n, a));
      for (int b = 0; b <= mesh->dim; b++)
        if (mesh->element_cell[b][panta_slot_element(across)] >= mesh->near.cells)
          return true;
    }
  return false;
}

/* Lists the groups of one kind of entity, block after block. */
typedef struct fringe_list {
  panta_index *next, *end;
  const panta_block **lister; /* [group]: the last block to list it */
} fringe_list;

static void add_to_fringe(fringe_list *list, const panta_block *block, panta_fringe *fringe,
                          panta_index entity) {
  const panta_index group = entity / PANTA_GROUP;
  if (list->lister[group] == block || list->next == list->end)
    return;
  list->lister[group] = block;
  *list->next++ = group * PANTA_GROUP;
  fringe->count++;
}

static void find_fringes(const panta_mesh *mesh, panta_block *block, fringe_list *cells,
                         fringe_list *elements) {
  block->cell_fringe.first = cells->next;
  block->element_fringe.first = elements->next;
  for (panta_index n = 0; n < block->elements; n++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index across = panta_slot_across(mesh, panta_slot(block->first_element + n, a));
      if (is_in_block(block, across))
        continue;
      const panta_index element = panta_slot_element(across);
      add_to_fringe(elements, block, &block->element_fringe, element);
      for (int b = 0; b <= mesh->dim; b++)
        add_to_fringe(cells, block, &block->cell_fringe, mesh->element_cell[b][element]);
    }
}

/* A fringe only steers the prefetching, so what finds no room may be left out. */
static fringe_list start_fringes(panta_solver *solver, panta_index entities, panta_pool *work) {
  panta_index *room = PANTA_ARRAY(&solver->pool, panta_index, entities);
  return (fringe_list){room, room ? room + entities : NULL,
                       PANTA_ARRAY(work, const panta_block *, entities / PANTA_GROUP)};
}

static void list_fringes(panta_solver *solver) {
  const panta_blocks *blocks = &solver->flow.blocks;
  panta_pool work = {0};
  fringe_list cells = start_fringes(solver, solver->mesh->cells, &work);
  fringe_list elements = start_fringes(solver, solver->mesh->elements, &work);
  solver->pool.exhausted |= work.exhausted;
  for (panta_index n = 0; !solver->pool.exhausted && n < blocks->count; n++)
    find_fringes(solver->mesh, &blocks->block[n], &cells, &elements);
  panta_pool_free(&work);
}

static void order_blocks(const panta_mesh *mesh, panta_blocks *blocks) {
  for (panta_index n = 0, last = blocks->count; n < blocks->count; n++)
    blocks->order[reads_far_cells(mesh, &blocks->block[n]) ? --last : blocks->inner++] = n;
}

void panta_blocks_create(panta_solver *solver) {
  panta_blocks *blocks = &solver->flow.blocks;
  const panta_index elements = solver->mesh->near.elements;
  blocks->length = solver->flow.layout.A ? SOLID_BLOCK : FLUID_BLOCK;
  blocks->count = round_up(elements, blocks->length) / blocks->length;
  blocks->order = PANTA_ARRAY(&solver->pool, panta_index, blocks->count);
  blocks->block = PANTA_ARRAY(&solver->pool, panta_block, blocks->count);
  if (solver->pool.exhausted)
    return;

  const panta_block *last = &(panta_block){0};
  for (panta_index n = 0; n < blocks->count; n++) {
    panta_block *block = &blocks->block[n];
    block->first_element = n * blocks->length;
    block->elements = n + 1 < blocks->count ? blocks->length : elements - block->first_element;
    count_block(solver->mesh, last, block);
    if (block->entries > blocks->most_entries)
      blocks->most_entries = block->entries;
    last = block;
  }
  blocks->rim_length = last->first_rim + panta_whole_groups(last->rim_cells);
  allocate_tables(solver);
  if (solver->pool.exhausted)
    return;
#pragma omp parallel for schedule(static)
  for (panta_index n = 0; n < blocks->count; n++)
    fill_block(solver, &blocks->block[n]);
  list_fringes(solver);
  order_blocks(solver->mesh, blocks);
}
