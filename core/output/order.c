#include "output/order.h"

/* The indices in ascending order of their source numbers, which may have gaps. */
static panta_index *sort_by_source(const int64_t *source, panta_index count, panta_pool *pool) {
  int64_t end = 0;
  for (panta_index i = 0; i < count; i++)
    end = source[i] < end ? end : source[i] + 1;
  panta_index *sorted = PANTA_ARRAY(pool, panta_index, end);
  if (!sorted)
    return NULL;
  for (panta_index i = 0; i < count; i++)
    sorted[source[i]] = i + 1;
  for (int64_t n = 0, kept = 0; n < end; n++)
    if (sorted[n])
      sorted[kept++] = sorted[n] - 1;
  return sorted;
}

static void order_cells(const panta_mesh *mesh, const panta_index *elements, bool *seen,
                        panta_index *cells) {
  for (panta_index n = 0; n < mesh->elements; n++) {
    const panta_index element = elements[n];
    int64_t corner[PANTA_MAX_CORNERS] = {0};
    panta_index by_corner[PANTA_MAX_CORNERS] = {0};
    for (int a = 0; a <= mesh->dim; a++)
      corner[a] = mesh->point_source[mesh->element_point[a][element]];
    for (int a = 0; a <= mesh->dim; a++) {
      int rank = 0;
      for (int b = 0; b <= mesh->dim; b++)
        rank += corner[b] < corner[a];
      by_corner[rank] = mesh->element_cell[a][element];
    }
    for (int a = 0; a <= mesh->dim; a++)
      if (!seen[by_corner[a]]) {
        seen[by_corner[a]] = true;
        *cells++ = by_corner[a];
      }
  }
}

static void order_vertices(const panta_mesh *mesh, const panta_index *points, bool *seen,
                           panta_index *vertices) {
  for (panta_index n = 0; n < mesh->points; n++) {
    const panta_index vertex = mesh->point_vertex[points[n]];
    if (!seen[vertex]) {
      seen[vertex] = true;
      *vertices++ = vertex;
    }
  }
}

static panta_index face_of_cell(const panta_mesh *mesh, panta_index cell) {
  panta_index low = 0, high = mesh->boundary_faces - 1;
  while (low < high) {
    const panta_index middle = low + (high - low) / 2;
    if (mesh->boundary_cell[middle] < cell)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static void order_faces(const panta_mesh *mesh, const panta_index *cells, panta_index *faces) {
  for (panta_index n = 0; n < mesh->cells; n++)
    if (mesh->cell_slot[0][cells[n]] == mesh->cell_slot[1][cells[n]])
      *faces++ = face_of_cell(mesh, cells[n]);
}

panta_status panta_stored_order_find(const panta_mesh *mesh, panta_pool *pool,
                                     panta_stored_order *order, panta_error *error) {
  *order = (panta_stored_order){0};
  panta_index *elements = sort_by_source(mesh->element_source, mesh->elements, pool);
  bool *seen_cell = PANTA_ARRAY(pool, bool, mesh->cells);
  bool *seen_vertex = PANTA_ARRAY(pool, bool, mesh->vertices);
  order->at[PANTA_AT_POINTS] = sort_by_source(mesh->point_source, mesh->points, pool);
  order->at[PANTA_AT_CELLS] = PANTA_ARRAY(pool, panta_index, mesh->cells);
  order->at[PANTA_AT_VERTICES] = PANTA_ARRAY(pool, panta_index, mesh->vertices);
  order->at[PANTA_AT_BOUNDARY_FACES] = PANTA_ARRAY(pool, panta_index, mesh->boundary_faces);
  PANTA_TRY(panta_pool_check(pool, "a checkpoint", error));
  order_cells(mesh, elements, seen_cell, order->at[PANTA_AT_CELLS]);
  order_vertices(mesh, order->at[PANTA_AT_POINTS], seen_vertex, order->at[PANTA_AT_VERTICES]);
  order_faces(mesh, order->at[PANTA_AT_CELLS], order->at[PANTA_AT_BOUNDARY_FACES]);
  panta_pool_drop(pool, elements);
  panta_pool_drop(pool, seen_cell);
  panta_pool_drop(pool, seen_vertex);
  return PANTA_OK;
}

/* Released checkpoints hold these hashes: nothing below may change. */

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U + 1;
  hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
  return hash ^ hash >> 32;
}

/* Positions are counted in a power of two, near 2^-24 of the mesh's extent. */
static double inverse_unit(const panta_mesh *mesh, int axis) {
  double low = INFINITY, high = -INFINITY;
  for (panta_index point = 0; point < mesh->points; point++) {
    low = panta_min(low, mesh->position[axis][point]);
    high = panta_max(high, mesh->position[axis][point]);
  }
  return ldexp(1, 24 - ilogb(M_PI * (high - low) / 3));
}

/* A sum over elements and corners, so that parts of a mesh can add theirs in any order. */
uint64_t panta_mesh_fingerprint(const panta_mesh *mesh) {
  double scale[3] = {0};
  uint64_t hash = (uint64_t)mesh->dim;
  for (int k = 0; k < mesh->dim; k++) {
    scale[k] = inverse_unit(mesh, k);
    hash = mix(mix(hash, (uint64_t)ilogb(scale[k])), mesh->period[k] != 0);
  }
  for (panta_index element = 0; element < mesh->elements; element++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index point = mesh->element_point[a][element];
      uint64_t corner =
          mix((uint64_t)mesh->element_source[element] << 32, (uint64_t)mesh->point_source[point]);
      for (int k = 0; k < mesh->dim; k++)
        corner = mix(corner, (uint64_t)llrint(mesh->position[k][point] * scale[k]));
      hash += corner;
    }
  return hash;
}

uint64_t panta_numbering_fingerprint(const panta_mesh *mesh) {
  uint64_t hash = 0;
  for (panta_index element = 0; element < mesh->elements; element++)
    hash = mix(hash, (uint64_t)mesh->element_source[element]);
  for (panta_index point = 0; point < mesh->points; point++)
    hash = mix(hash, (uint64_t)mesh->point_source[point]);
  return hash;
}
