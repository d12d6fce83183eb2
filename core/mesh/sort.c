#include "mesh/sort.h"

#include <string.h>

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

static void sort_by_digit(const panta_keyed *from, panta_keyed *to, size_t count, int shift) {
  size_t next[DIGITS + 1] = {0};
  for (size_t i = 0; i < count; i++)
    next[(from[i].key >> shift) % DIGITS + 1]++;
  for (int digit = 0; digit < DIGITS; digit++)
    next[digit + 1] += next[digit];
  for (size_t i = 0; i < count; i++)
    to[next[(from[i].key >> shift) % DIGITS]++] = from[i];
}

panta_status panta_sort_keyed(panta_keyed *items, size_t count, panta_error *error) {
  uint64_t varying_bits = 0;
  bool sorted = true;
  for (size_t i = 1; i < count; i++) {
    varying_bits |= items[i].key ^ items[0].key;
    sorted = sorted && items[i - 1].key <= items[i].key;
  }
  if (sorted)
    return PANTA_OK;

  panta_pool pool = {0};
  panta_keyed *from = items, *to = PANTA_ARRAY(&pool, panta_keyed, count);
  PANTA_TRY(panta_pool_check(&pool, "ordering the mesh", error));
  for (int shift = 0; shift < 64; shift += DIGIT_BITS)
    if ((varying_bits >> shift) % DIGITS != 0) {
      sort_by_digit(from, to, count, shift);
      panta_keyed *emptied = from;
      from = to;
      to = emptied;
    }
  if (from != items)
    memcpy(items, from, count * sizeof *items);
  panta_pool_free(&pool);
  return PANTA_OK;
}

size_t panta_search_keyed(const panta_keyed *items, size_t count, uint64_t key) {
  size_t low = 0, high = count;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (items[middle].key < key)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}
