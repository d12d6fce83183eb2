#include "fem/p1.h"

#include "base/ranks.h"
#include "fem/sums.h"
#include "fem/vicinity.h"
#include "mesh/geometry.h"

/* Lists by rows, before slicing. They are filled in two sweeps: one counts, one appends. */
typedef struct lists {
  panta_index rows;
  panta_index *end, *item;
} lists;

static panta_index list_begin(const lists *all, panta_index row) {
  return row == 0 ? 0 : all->end[row - 1];
}

static void append(lists *all, panta_index row, panta_index item) {
  if (row >= all->rows)
    return;
  if (all->item)
    all->item[all->end[row]] = item;
  all->end[row]++;
}

static bool start_filling(lists *all, panta_pool *work) {
  panta_index total = 0;
  for (panta_index row = 0; row < all->rows; row++) {
    const panta_index count = all->end[row];
    all->end[row] = total;
    total += count;
  }
  all->item = PANTA_ARRAY(work, panta_index, total);
  return all->item != NULL;
}

/* A negative `padding` pads each row with its own number. */
static bool slice(const lists *all, panta_index padding, panta_pool *pool, panta_sliced *table) {
  const panta_index slices = panta_whole_groups(all->rows) / PANTA_GROUP;
  *table = (panta_sliced){.rows = all->rows, .start = PANTA_ARRAY(pool, panta_index, slices + 1)};
  if (!table->start)
    return false;
  for (panta_index s = 0; s < slices; s++) {
    panta_index width = 0;
    for (panta_index row = s * PANTA_GROUP; row < (s + 1) * PANTA_GROUP && row < all->rows; row++)
      if (all->end[row] - list_begin(all, row) > width)
        width = all->end[row] - list_begin(all, row);
    table->start[s + 1] = table->start[s] + width * PANTA_GROUP;
  }
  table->index = PANTA_ARRAY(pool, panta_index, table->start[slices]);
  for (panta_index row = 0; table->index && row < slices * PANTA_GROUP; row++) {
    panta_index next = row < all->rows ? list_begin(all, row) : 0;
    const panta_index end = row < all->rows ? all->end[row] : 0;
    for (panta_index n = panta_row_begin(table, row); n < panta_row_end(table, row);
         n += PANTA_GROUP)
      table->index[n] = next < end ? all->item[next++] : padding < 0 ? row : padding;
  }
  return table->index != NULL;
}

typedef struct builder {
  const panta_mesh *mesh;
  lists elements, cells, neighbours;
  panta_index *mark; /* for each vertex */
} builder;

static void list_elements(builder *b) {
  for (panta_index e = 0; e < b->mesh->elements; e++)
    for (int a = 0; a <= b->mesh->dim; a++)
      append(&b->elements, b->mesh->element_vertex[a][e], e);
}

static void list_cells(builder *b) {
  for (panta_index c = 0; c < b->mesh->cells; c++)
    for (int j = 0; j < b->mesh->dim; j++)
      append(&b->cells, panta_cell_vertex(b->mesh, c, j), c);
}

static void list_neighbours(builder *b) {
  for (panta_index v = 0; v < b->mesh->vertices; v++)
    b->mark[v] = -1;
  for (panta_index v = 0; v < b->elements.rows; v++) {
    b->mark[v] = v;
    for (panta_index n = list_begin(&b->elements, v); n < b->elements.end[v]; n++)
      for (int a = 0; a <= b->mesh->dim; a++) {
        const panta_index other = b->mesh->element_vertex[a][b->elements.item[n]];
        if (b->mark[other] != v)
          append(&b->neighbours, v, other);
        b->mark[other] = v;
      }
  }
}

static panta_index block_elements(const panta_p1 *p1, panta_index block) {
  return panta_block_elements(p1->mesh->near.elements, p1->block_length, block);
}

static panta_index list_corner_uses(const void *context, panta_index block, panta_term_use *uses) {
  const panta_p1 *p1 = context;
  const panta_mesh *mesh = p1->mesh;
  const panta_index first = block * p1->block_length, row = panta_term_row(p1->block_length);
  panta_index count = 0;
  for (panta_index n = 0, end = block_elements(p1, block); n < end; n++)
    for (int a = 0; a <= mesh->dim; a++)
      if (mesh->element_vertex[a][first + n] < mesh->owned.vertices)
        uses[count++] =
            (panta_term_use){mesh->element_vertex[a][first + n], (panta_local)(a * row + n)};
  return count;
}

static panta_index entry_of(const panta_sliced *pattern, panta_index row, panta_index column) {
  panta_index n = panta_row_begin(pattern, row);
  while (pattern->index[n] != column)
    n += PANTA_GROUP;
  return n;
}

static panta_index list_edge_uses(const void *context, panta_index block, panta_term_use *uses) {
  const panta_p1 *p1 = context;
  const panta_mesh *mesh = p1->mesh;
  const panta_index first = block * p1->block_length, row = panta_term_row(p1->block_length);
  panta_index count = 0;
  for (panta_index n = 0, end = block_elements(p1, block); n < end; n++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index own = mesh->element_vertex[a][first + n];
      for (int b = 0; own < mesh->owned.vertices && b <= mesh->dim; b++)
        if (mesh->element_vertex[b][first + n] != own)
          uses[count++] =
              (panta_term_use){entry_of(&p1->neighbours, own, mesh->element_vertex[b][first + n]),
                               (panta_local)(panta_pair_number(a, b) * row + n)};
    }
  return count;
}

static void plan_sums(panta_p1 *p1, panta_pool *pool) {
  const int dim = p1->mesh->dim;
  panta_sum_recipe recipe = {.sums = p1->neighbours.rows,
                             .blocks = panta_block_count(p1->mesh->near.elements, p1->block_length),
                             .block_length = p1->block_length,
                             .most_uses = dim * (dim + 1),
                             .list_uses = list_corner_uses,
                             .context = p1};
  panta_plan_sums(&recipe, pool, &p1->corners);
  recipe.sums = panta_p1_entries(p1);
  recipe.list_uses = list_edge_uses;
  panta_plan_sums(&recipe, pool, &p1->edges);
}

static bool make_lists(builder *b, void (*sweep)(builder *), lists *all, panta_index rows,
                       panta_pool *work) {
  *all = (lists){.rows = rows, .end = PANTA_ARRAY(work, panta_index, rows)};
  if (!all->end)
    return false;
  sweep(b);
  if (!start_filling(all, work))
    return false;
  sweep(b);
  return true;
}

panta_status panta_p1_create(const panta_mesh *mesh, panta_index block_length,
                             const panta_kernels *kernels, panta_pool *pool, panta_p1 *p1,
                             panta_error *error) {
  const panta_index rows = mesh->owned.vertices;
  panta_pool work = {0};
  builder b = {.mesh = mesh, .mark = PANTA_ARRAY(&work, panta_index, mesh->vertices)};
  *p1 = (panta_p1){.kernels = kernels, .mesh = mesh, .block_length = block_length};
  pool->exhausted |= !(b.mark && make_lists(&b, list_elements, &b.elements, rows, &work) &&
                       make_lists(&b, list_neighbours, &b.neighbours, rows, &work) &&
                       slice(&b.neighbours, -1, pool, &p1->neighbours));
  panta_pool_free(&work);
  if (!pool->exhausted && kernels->uses_vicinities)
    panta_list_vicinities(&p1->neighbours, pool);
  if (!pool->exhausted)
    plan_sums(p1, pool);
  return panta_ranks_check_pool(pool, "the pressure matrix", error);
}

panta_status panta_p1_list_cells(panta_p1 *p1, panta_pool *pool, panta_error *error) {
  if (p1->cells.index)
    return PANTA_OK;
  panta_pool work = {0};
  builder b = {.mesh = p1->mesh};
  pool->exhausted |= !(make_lists(&b, list_cells, &b.cells, p1->neighbours.rows, &work) &&
                       slice(&b.cells, p1->mesh->cells, pool, &p1->cells));
  panta_pool_free(&work);
  return panta_ranks_check_pool(pool, "the cells around the vertices", error);
}

panta_sums panta_p1_sums(const panta_sum_plan *plan, double *sum, panta_pool *pool) {
  return (panta_sums){plan, sum, PANTA_ARRAY(pool, double, PANTA_GROUP *(size_t)plan->spills)};
}

void panta_p1_add_spills(const panta_p1 *p1, const panta_sums *sums) {
  panta_over_ranges(sums->plan->spills, p1->kernels->add_spills, sums);
}
