#include "fem/vicinity.h"

/* The other group of rows that a slice refers to most often, among those next to it. */
static panta_index choose_partner(const panta_sliced *pattern, panta_index slice) {
  int before = 0, after = 0;
  for (panta_index n = pattern->start[slice]; n < pattern->start[slice + 1]; n++) {
    before += pattern->index[n] / PANTA_GROUP == slice - 1;
    after += pattern->index[n] / PANTA_GROUP == slice + 1;
  }
  return PANTA_GROUP * (after > before ? slice + 1 : before > 0 ? slice - 1 : slice);
}

static bool is_in_groups(const panta_vicinity *vicinity, panta_index slice, panta_index column) {
  return column / PANTA_GROUP == slice || column / PANTA_GROUP == vicinity->partner / PANTA_GROUP;
}

/* Lists the lowest and the highest of the other columns, and returns how many those are. */
static int list_farthest(const panta_sliced *pattern, panta_index slice, panta_vicinity *vicinity) {
  panta_index lowest = INT32_MAX, highest = -1;
  for (panta_index n = pattern->start[slice]; n < pattern->start[slice + 1]; n++)
    if (!is_in_groups(vicinity, slice, pattern->index[n])) {
      lowest = pattern->index[n] < lowest ? pattern->index[n] : lowest;
      highest = pattern->index[n] > highest ? pattern->index[n] : highest;
    }
  vicinity->other[0] = lowest;
  vicinity->other[1] = highest;
  return highest < 0 ? 0 : lowest == highest ? 1 : 2;
}

static bool pick_columns(const panta_sliced *pattern, panta_index slice, panta_vicinity *vicinity,
                         uint8_t *pick) {
  int count = list_farthest(pattern, slice, vicinity);
  for (panta_index n = pattern->start[slice]; n < pattern->start[slice + 1]; n++) {
    const panta_index column = pattern->index[n];
    if (is_in_groups(vicinity, slice, column)) {
      pick[n] = (uint8_t)(column % PANTA_GROUP + (column / PANTA_GROUP == slice ? 0 : PANTA_GROUP));
      continue;
    }
    int place = 0;
    while (place < count && vicinity->other[place] != column)
      place++;
    if (place == PANTA_VICINITY_OTHERS)
      return false;
    if (place == count)
      vicinity->other[count++] = column;
    pick[n] = (uint8_t)(2 * PANTA_GROUP + place);
  }
  for (; count < PANTA_VICINITY_OTHERS; count++)
    vicinity->other[count] = PANTA_GROUP * slice;
  return true;
}

void panta_list_vicinities(panta_sliced *pattern, panta_pool *pool) {
  const panta_index slices = panta_whole_groups(pattern->rows) / PANTA_GROUP;
  pattern->vicinity = PANTA_ARRAY(pool, panta_vicinity, slices);
  pattern->pick = PANTA_ARRAY(pool, uint8_t, pattern->start[slices]);
  if (pool->exhausted)
    return;
#pragma omp parallel for schedule(static)
  for (panta_index slice = 0; slice < slices; slice++) {
    panta_vicinity *vicinity = &pattern->vicinity[slice];
    vicinity->partner = choose_partner(pattern, slice);
    if (!pick_columns(pattern, slice, vicinity, pattern->pick))
      vicinity->partner = PANTA_NO_VICINITY;
  }
}
