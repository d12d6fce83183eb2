#include "base/ranges.h"

#include "base/ranks.h"

#include <omp.h>
#include <string.h>

enum { MOST_RANGES = 256, SHORTEST_RANGE = 2048 };

void panta_add_tally(panta_tally *total, const panta_tally *part) {
  for (int k = 0; k < PANTA_TALLY_SIZE; k++) {
    total->sum[k] += part->sum[k];
    total->max[k] = part->max[k] > total->max[k] ? part->max[k] : total->max[k];
  }
}

panta_tally panta_over_span(panta_index begin, panta_index end, panta_range_task *task,
                            const void *context) {
  const panta_index count = end - begin;
  panta_index length = panta_whole_groups(count / MOST_RANGES + 1);
  if (length < SHORTEST_RANGE)
    length = SHORTEST_RANGE;
  const int ranges = (count + length - 1) / length;

  panta_tally total = {0};
  /* Even a team of one costs a system call. */
  if (ranges == 1 || omp_get_max_threads() == 1) {
    for (panta_index first = begin; first < end; first += length) {
      panta_tally part = {0};
      task(context, first, end - first > length ? first + length : end, &part);
      panta_add_tally(&total, &part);
    }
    return total;
  }

  panta_tally part[MOST_RANGES];
#pragma omp parallel for schedule(static)
  for (int n = 0; n < ranges; n++) {
    part[n] = (panta_tally){0};
    task(context, begin + n * length, n + 1 < ranges ? begin + (n + 1) * length : end, &part[n]);
  }
  for (int n = 0; n < ranges; n++)
    panta_add_tally(&total, &part[n]);
  return total;
}

static void clear_range(const void *values, panta_index begin, panta_index end,
                        panta_tally *tally) {
  (void)tally;
  memset((double *)values + begin, 0, (size_t)(end - begin) * sizeof(double));
}

void panta_clear(double *values, panta_index count) {
  panta_over_ranges(count, clear_range, values);
}

panta_tally panta_over_domain(panta_index count, panta_range_task *task, const void *context) {
  panta_tally tally = panta_over_ranges(count, task, context);
  panta_ranks_sum_and_max(tally.sum, tally.max, PANTA_TALLY_SIZE);
  return tally;
}
