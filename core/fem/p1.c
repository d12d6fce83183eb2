#include "fem/p1.h"

#include "base/ranks.h"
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
  panta_index stride;
  lists corners, cells, neighbours, edges;
  panta_index *mark; /* for each vertex */
  const panta_sliced *pattern;
} builder;

static void list_corners(builder *b) {
  for (panta_index e = 0; e < b->mesh->elements; e++)
    for (int a = 0; a <= b->mesh->dim; a++)
      append(&b->corners, b->mesh->element_vertex[a][e], panta_slot(e, a));
}

/* The corners are listed as slots, which are quick to take apart. This makes them places among the
 * terms. */
static bool slice_corners(builder *b, panta_pool *pool, panta_sliced *table) {
  panta_index *item = b->corners.item;
  for (panta_index n = 0; n < list_begin(&b->corners, b->corners.rows); n++)
    item[n] = panta_slot_face(item[n]) * b->stride + panta_slot_element(item[n]);
  return slice(&b->corners, (b->mesh->dim + 1) * b->stride, pool, table);
}

static void list_cells(builder *b) {
  for (panta_index c = 0; c < b->mesh->cells; c++)
    for (int j = 0; j < b->mesh->dim; j++)
      append(&b->cells, panta_cell_vertex(b->mesh, c, j), c);
}

static void list_neighbours(builder *b) {
  for (panta_index v = 0; v < b->mesh->vertices; v++)
    b->mark[v] = -1;
  for (panta_index v = 0; v < b->corners.rows; v++) {
    b->mark[v] = v;
    for (panta_index n = list_begin(&b->corners, v); n < b->corners.end[v]; n++)
      for (int a = 0; a <= b->mesh->dim; a++) {
        const panta_index other =
            b->mesh->element_vertex[a][panta_slot_element(b->corners.item[n])];
        if (b->mark[other] != v)
          append(&b->neighbours, v, other);
        b->mark[other] = v;
      }
  }
}

static void list_edges(builder *b) {
  for (panta_index v = 0; v < b->corners.rows; v++) {
    for (panta_index n = panta_row_begin(b->pattern, v); n < panta_row_end(b->pattern, v);
         n += PANTA_GROUP)
      b->mark[b->pattern->index[n]] = n;
    for (panta_index n = list_begin(&b->corners, v); n < b->corners.end[v]; n++) {
      const panta_index e = panta_slot_element(b->corners.item[n]);
      const int own = panta_slot_face(b->corners.item[n]);
      for (int a = 0; a <= b->mesh->dim; a++) {
        const panta_index other = b->mesh->element_vertex[a][e];
        if (other != v)
          append(&b->edges, b->mark[other], panta_pair_number(a, own) * b->stride + e);
      }
    }
  }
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

panta_status panta_p1_create(const panta_mesh *mesh, panta_index stride,
                             const panta_kernels *kernels, panta_pool *pool, panta_p1 *p1,
                             panta_error *error) {
  const int pairs = (mesh->dim + 1) * mesh->dim / 2;
  const panta_index rows = mesh->owned.vertices, slices = panta_whole_groups(rows) / PANTA_GROUP;
  panta_pool work = {0};
  builder b = {.mesh = mesh, .stride = stride, .pattern = &p1->neighbours};
  *p1 = (panta_p1){.kernels = kernels, .mesh = mesh};
  b.mark = PANTA_ARRAY(&work, panta_index, mesh->vertices);
  pool->exhausted |=
      !(b.mark && make_lists(&b, list_corners, &b.corners, rows, &work) &&
        make_lists(&b, list_neighbours, &b.neighbours, rows, &work) &&
        slice(&b.neighbours, -1, pool, &p1->neighbours) &&
        make_lists(&b, list_edges, &b.edges, p1->neighbours.start[slices], &work) &&
        slice(&b.edges, pairs * stride, pool, &p1->edges) && slice_corners(&b, pool, &p1->corners));
  panta_pool_free(&work);
  return panta_ranks_check_pool(pool, "the pressure matrix", error);
}

panta_status panta_p1_list_cells(panta_p1 *p1, panta_pool *pool, panta_error *error) {
  if (p1->cells.index)
    return PANTA_OK;
  panta_pool work = {0};
  builder b = {.mesh = p1->mesh};
  pool->exhausted |= !(make_lists(&b, list_cells, &b.cells, p1->corners.rows, &work) &&
                       slice(&b.cells, p1->mesh->cells, pool, &p1->cells));
  panta_pool_free(&work);
  return panta_ranks_check_pool(pool, "the cells around the vertices", error);
}

void panta_p1_sum_corners(const panta_p1 *p1, const double *corner_terms, double *at_vertices) {
  panta_over_ranges(p1->corners.rows, p1->kernels->sum_rows,
                    &(panta_row_sums){&p1->corners, corner_terms, at_vertices});
}

void panta_p1_sum_edges(const panta_p1 *p1, const double *edge_terms, double *weights) {
  panta_over_ranges(p1->edges.rows, p1->kernels->sum_rows,
                    &(panta_row_sums){&p1->edges, edge_terms, weights});
}
