#include "fem/inverse.h"

#include "base/ranks.h"

#include <string.h>

static bool is_gathered(const panta_inverse *inverse) {
  return inverse->method == PANTA_SOLVE_CHOLMOD && panta_rank_count() > 1;
}

panta_status panta_inverse_create(panta_inverse *inverse, panta_pool *pool, panta_error *error) {
  const int ranks = panta_rank_count();
  uint64_t *counts = PANTA_ARRAY(pool, uint64_t, ranks);
  panta_index *start = inverse->rank_start = PANTA_ARRAY(pool, panta_index, ranks + 1);
  PANTA_TRY(panta_ranks_check_pool(pool, "the linear solver", error));
  counts[panta_rank()] = (uint64_t)inverse->rows;
  panta_ranks_sum_integers(counts, ranks);
  for (int rank = 0; rank < ranks; rank++)
    start[rank + 1] = start[rank] + (panta_index)counts[rank];
  inverse->first_row = start[panta_rank()];
  if (is_gathered(inverse) && panta_is_root())
    inverse->whole = PANTA_ARRAY(pool, double, 2 * (size_t)start[ranks]);
  return panta_ranks_check_pool(pool, "the linear solver", error);
}

void panta_inverse_free(panta_inverse *inverse) {
  panta_preconditioner_free(inverse->preconditioner);
  inverse->preconditioner = NULL;
  panta_pool_free(&inverse->work);
}

void panta_inverse_add(panta_inverse *inverse, panta_index row, panta_index column, double value) {
  if (value == 0 || (inverse->method == PANTA_SOLVE_CHOLMOD && column > row))
    return;
  if (inverse->count == inverse->capacity) {
    const size_t capacity = 2 * inverse->capacity + 16 * (size_t)inverse->rows + 1024;
    panta_entry_of_matrix *larger = panta_pool_reserve(&inverse->work, capacity, sizeof *larger);
    if (!larger)
      return;
    if (inverse->count > 0)
      memcpy(larger, inverse->entries, inverse->count * sizeof *larger);
    panta_pool_drop(&inverse->work, inverse->entries);
    inverse->entries = larger;
    inverse->capacity = capacity;
  }
  inverse->entries[inverse->count++] = (panta_entry_of_matrix){row, column, value};
}

/* Sorts the entries into rows that start with their diagonal, and merges those of one place. */
static void compress(panta_inverse *inverse, panta_csr *matrix) {
  const panta_index rows = matrix->rows, first = matrix->first_row;
  panta_pool *work = &inverse->work;
  panta_index *start = PANTA_ARRAY(work, panta_index, rows + 2);
  panta_index *place = PANTA_ARRAY(work, panta_index, inverse->rank_start[panta_rank_count()]);
  panta_index *order = PANTA_ARRAY(work, panta_index, inverse->count);
  panta_index *column = panta_pool_reserve(work, inverse->count + (size_t)rows, sizeof *column);
  double *value = panta_pool_reserve(work, inverse->count + (size_t)rows, sizeof *value);
  if (work->exhausted)
    return;
  for (size_t n = 0; n < inverse->count; n++)
    start[inverse->entries[n].row - first + 2]++;
  for (panta_index row = 0; row < rows; row++)
    start[row + 2] += start[row + 1];
  for (size_t n = 0; n < inverse->count; n++)
    order[start[inverse->entries[n].row - first + 1]++] = (panta_index)n;
  for (panta_index row = 0, n = 0, filled = 0; row < rows; row++) {
    column[filled++] = first + row;
    place[first + row] = filled; /* one past its entry */
    for (; n < start[row + 1]; n++) {
      const panta_entry_of_matrix *entry = &inverse->entries[order[n]];
      if (place[entry->column] <= start[row]) {
        column[filled++] = entry->column;
        place[entry->column] = filled;
      }
      value[place[entry->column] - 1] += entry->value;
    }
    start[row + 1] = filled;
  }
  panta_pool_drop(work, order);
  matrix->start = start, matrix->column = column, matrix->value = value;
}

static panta_status build(panta_inverse *inverse, panta_error *error) {
  panta_csr matrix = {.dim = inverse->dim,
                      .rows = inverse->rows,
                      .is_divided = panta_rank_count() > 1 && !is_gathered(inverse),
                      .first_row = inverse->first_row,
                      .components = inverse->components,
                      .is_quasi_definite = inverse->is_quasi_definite};
  panta_entry_of_matrix *own = inverse->entries;
  PANTA_TRY(panta_ranks_check_pool(&inverse->work, "the linear solver", error));
  if (is_gathered(inverse)) {
    panta_parcels all = {0};
    PANTA_TRY(panta_ranks_gather(own, inverse->count * sizeof *own, &inverse->work, &all, error));
    inverse->entries = (void *)all.bytes;
    inverse->count = panta_is_root() ? all.start[panta_rank_count()] / sizeof *own : 0;
    /* The build is collective, so the other ranks factor the matrix (1). */
    matrix.rows = panta_is_root() ? inverse->rank_start[panta_rank_count()] : 1;
    matrix.first_row = 0;
  }
  compress(inverse, &matrix);
  panta_pool_drop(&inverse->work, own);
  PANTA_TRY(panta_ranks_check_pool(&inverse->work, "the linear solver", error));
  if (is_gathered(inverse) && !panta_is_root())
    matrix.value = (const double[]){1};
  return panta_preconditioner_build(&inverse->preconditioner, inverse->method, &matrix, error);
}

panta_status panta_inverse_build(panta_inverse *inverse, panta_error *error) {
  const panta_status status = build(inverse, error);
  panta_pool_free(&inverse->work);
  inverse->work = (panta_pool){0};
  inverse->entries = NULL;
  inverse->count = inverse->capacity = 0;
  return status;
}

static void apply_on_root(const panta_inverse *inverse, const double *r, double *z) {
  const panta_index *start = inverse->rank_start;
  double *right = inverse->whole, *solution = right + start[panta_rank_count()];
  memcpy(right, r, (size_t)inverse->rows * sizeof *r);
  for (int rank = 1; rank < panta_rank_count(); rank++)
    panta_ranks_begin_receive(&right[start[rank]], (start[rank + 1] - start[rank]) * sizeof *r,
                              rank);
  panta_ranks_wait();
  panta_preconditioner_apply(inverse->preconditioner, right, solution);
  for (int rank = 1; rank < panta_rank_count(); rank++)
    panta_ranks_begin_send(&solution[start[rank]], (start[rank + 1] - start[rank]) * sizeof *r,
                           rank);
  memcpy(z, solution, (size_t)inverse->rows * sizeof *z);
  panta_ranks_wait();
}

void panta_inverse_apply(const panta_inverse *inverse, const double *r, double *z) {
  if (!is_gathered(inverse)) {
    panta_preconditioner_apply(inverse->preconditioner, r, z);
  } else if (panta_is_root()) {
    apply_on_root(inverse, r, z);
  } else {
    panta_ranks_begin_send(r, (size_t)inverse->rows * sizeof *r, 0);
    panta_ranks_wait();
    panta_ranks_begin_receive(z, (size_t)inverse->rows * sizeof *z, 0);
    panta_ranks_wait();
  }
}
