#include "mesh/components.h"

#include "base/ranks.h"

#include <stdlib.h>

static panta_index root_of(panta_index *parent, panta_index v) {
  while (parent[v] != v)
    v = parent[v] = parent[parent[v]];
  return v;
}

/* Union-find. A root is its set's lowest vertex, so one last pass links all to their roots. */
static void join_local_vertices(const panta_mesh *mesh, panta_index *parent) {
  for (panta_index v = 0; v < mesh->vertices; v++)
    parent[v] = v;
  for (panta_index e = 0; e < mesh->elements; e++)
    for (int a = 1; a <= mesh->dim; a++) {
      const panta_index one = root_of(parent, mesh->element_vertex[0][e]),
                        other = root_of(parent, mesh->element_vertex[a][e]);
      parent[one > other ? one : other] = one < other ? one : other;
    }
  for (panta_index v = 0; v < mesh->vertices; v++)
    parent[v] = parent[parent[v]];
}

/* Each vertex gets the lowest point number of its component. That crosses one rank a turn. */
static void spread_labels(const panta_mesh *mesh, const panta_index *root, double *label) {
  for (panta_index v = 0; v < mesh->vertices; v++)
    label[v] = (double)mesh->point_source[v];
  for (bool has_changed = true; panta_ranks_any(has_changed);) {
    has_changed = false;
    panta_halo_exchange(mesh->halo.vertices, &label, 1);
    for (panta_index v = 0; v < mesh->vertices; v++) {
      has_changed |= v < mesh->owned.vertices && label[v] != label[root[v]];
      if (label[v] < label[root[v]]) {
        has_changed |= root[v] < mesh->owned.vertices;
        label[root[v]] = label[v];
      }
    }
    for (panta_index v = 0; v < mesh->vertices; v++)
      label[v] = label[root[v]];
  }
}

static int compare_labels(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static panta_status number_labels(const panta_mesh *mesh, const double *label, panta_pool *work,
                                  panta_pool *pool, panta_components *components,
                                  panta_error *error) {
  uint64_t *counts = PANTA_ARRAY(work, uint64_t, panta_rank_count());
  PANTA_TRY(panta_ranks_check_pool(work, "the mesh's components", error));
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    counts[panta_rank()] += label[v] == (double)mesh->point_source[v];
  panta_ranks_sum_integers(counts, panta_rank_count());
  int next = 0;
  for (int rank = 0; rank < panta_rank_count(); rank++) {
    next += rank < panta_rank() ? (int)counts[rank] : 0;
    components->count += (int)counts[rank];
  }
  if (components->count == 1)
    return PANTA_OK;

  double *labels = PANTA_ARRAY(work, double, components->count);
  components->of_vertex = PANTA_ARRAY(pool, panta_index, mesh->vertices);
  work->exhausted |= pool->exhausted;
  PANTA_TRY(panta_ranks_check_pool(work, "the mesh's components", error));
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    if (label[v] == (double)mesh->point_source[v])
      labels[next++] = label[v];
  panta_ranks_sum(labels, components->count);
  qsort(labels, (size_t)components->count, sizeof *labels, compare_labels);
  for (panta_index v = 0; v < mesh->vertices; v++) {
    const double *found =
        bsearch(&label[v], labels, (size_t)components->count, sizeof *labels, compare_labels);
    components->of_vertex[v] = (panta_index)(found - labels);
  }
  return PANTA_OK;
}

panta_status panta_components_find(const panta_mesh *mesh, panta_pool *pool,
                                   panta_components *components, panta_error *error) {
  panta_pool work = {0};
  panta_index *root = PANTA_ARRAY(&work, panta_index, mesh->vertices);
  double *label = PANTA_ARRAY(&work, double, mesh->vertices);
  *components = (panta_components){0};
  panta_status status = panta_ranks_check_pool(&work, "the mesh's components", error);
  if (status == PANTA_OK) {
    join_local_vertices(mesh, root);
    spread_labels(mesh, root, label);
    status = number_labels(mesh, label, &work, pool, components, error);
  }
  panta_pool_free(&work);
  return status;
}
