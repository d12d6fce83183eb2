/* Runs through a block's entries in chunks, and views arrays of cells as if all were in a row. */
#ifndef PANTA_KERNELS_ENTRIES_H
#define PANTA_KERNELS_ENTRIES_H

#include "kernels/variant.h"

enum { CHUNK = PANTA_CELL_CHUNK, UPCOMING = 4 };

typedef struct entry_chunk {
  panta_index first, count;    /* entries, in whole groups */
  panta_index cell;            /* the first, of a chunk of own cells */
  const panta_index *listed;   /* or NULL: the cells of a chunk of outer ones */
  const panta_index *upcoming; /* or NULL: a few halo cells, to ask for meanwhile */
} entry_chunk;

INLINE entry_chunk chunk_at(const panta_block *block, panta_index first, panta_index end) {
  const bool is_outer = first >= block->halo_begin;
  const panta_index left = (is_outer ? panta_whole_groups(end) : block->halo_begin) - first;
  const panta_index passed = first / CHUNK * UPCOMING;
  const bool has_upcoming = !is_outer && block->halo_begin + passed < block->halo_end;
  return (entry_chunk){.first = first,
                       .count = left < CHUNK ? left : CHUNK,
                       .cell = block->first_cell + first,
                       .upcoming = has_upcoming ? &block->outer_cell[passed] : NULL,
                       .listed = is_outer ? &block->outer_cell[first - block->halo_begin] : NULL};
}

/* `end` is the block's own_end or halo_end. */
#define EACH_ENTRY_CHUNK(chunk, block, end)                                                        \
  for (entry_chunk chunk = chunk_at(block, 0, end); chunk.first < (end);                           \
       chunk = chunk_at(block, chunk.first + chunk.count, end))

INLINE void ask_for_upcoming(const entry_chunk *chunk, const void *values, size_t size) {
  if (chunk->upcoming)
    EACH_OF(n, UPCOMING)
      __builtin_prefetch((const char *)values + size * chunk->upcoming[n]);
}

/* The chunk's part of an array of cells. That of outer cells is copied to `room`. */
static inline const double *view(const entry_chunk *chunk, const double *values,
                                 double room[CHUNK]) {
  ask_for_upcoming(chunk, values, sizeof *values);
  if (!chunk->listed)
    return &values[chunk->cell];
  EACH_LANES(i, 0, chunk->count)
    store(&room[i], gather(values, &chunk->listed[i]));
  return room;
}

static inline const panta_index *view_indices(const entry_chunk *chunk, const panta_index *values,
                                              panta_index room[CHUNK]) {
  ask_for_upcoming(chunk, values, sizeof *values);
  if (!chunk->listed)
    return &values[chunk->cell];
  for (int i = 0; i < chunk->count; i++)
    room[i] = values[chunk->listed[i]];
  return room;
}

typedef struct vector_view {
  const double *at[DIM];
} vector_view;

INLINE vector_view view_vector(const entry_chunk *chunk, double *const *values,
                               double (*room)[CHUNK]) {
  vector_view result;
  EACH_AXIS(k)
    result.at[k] = view(chunk, values[k], room[k]);
  return result;
}

INLINE vector stream_view(vector_view values, int i) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = stream_in(&values.at[k][i]);
  return v;
}

/* The block that this thread is likely to take next. */
INLINE const panta_block *block_after(const panta_step *step, const panta_block *block) {
  return block->number + 1 < step->blocks.count ? block + 1 : block;
}

/* These lists are too short for the CPU to foresee. */
INLINE void look_ahead_at_lists(const panta_block *block, panta_index end_entry) {
  enum { A_LINE = 64 / sizeof(panta_index) };
  for (panta_index n = 0; n < end_entry - block->halo_begin; n += A_LINE)
    __builtin_prefetch(&block->outer_cell[n]);
  for (panta_index n = 0; n < block->halo_elements; n += A_LINE)
    __builtin_prefetch(&block->halo_element[n]);
}

/* Writes an entry's lanes to an array of cells, but for those that are another block's. */
INLINE void store_own(const panta_block *block, double *values, panta_index entry, lanes value) {
  double *to = &values[block->first_cell + entry];
  if (__builtin_expect(entry >= block->own_begin && entry + LANES <= block->own_end, true))
    stream_out(to, value);
  else
    store_between(to, value, block->own_begin - entry, block->own_end - entry);
}

INLINE const panta_local *column_of(const panta_local *table, int columns, int column,
                                    panta_index row) {
  return &table[panta_table_place(columns, column, LANES == PANTA_GROUP ? row & -LANES : row)];
}

/* With several ranks, some near cells are no block's own. Such an orphan lies in one block's halo.
 */
INLINE bool has_orphans(const panta_step *step) {
  return step->blocks.own_cells < step->mesh->near.cells;
}

/* Writes lanes of a chunk to an array of cells, so that all blocks together fill the near ones. */
INLINE void store_entries(const panta_step *step, const panta_block *block,
                          const entry_chunk *chunk, int i, double *values, lanes value) {
  if (!chunk->listed)
    store_own(block, values, chunk->first + i, value);
  else if (has_orphans(step))
    for (int n = 0; n < LANES && chunk->first + i + n < block->halo_end; n++)
      if (chunk->listed[i + n] >= step->blocks.own_cells)
        values[chunk->listed[i + n]] = value[n];
}

#endif
