/* Threaded loops whose results do not depend on the number of threads: the ranges, and the order in
 * which their sums are added, follow from the count alone. */
#ifndef PANTA_BASE_RANGES_H
#define PANTA_BASE_RANGES_H

#include "base/memory.h"

enum { PANTA_TALLY_SIZE = 9 };

/* Starts at zero, so maxima are of non-negative values. */
typedef struct panta_tally {
  double sum[PANTA_TALLY_SIZE], max[PANTA_TALLY_SIZE];
} panta_tally;

void panta_add_tally(panta_tally *total, const panta_tally *part);

/* `begin` is a multiple of PANTA_GROUP, and so is `end` but in the last range. */
typedef void panta_range_task(const void *context, panta_index begin, panta_index end,
                              panta_tally *tally);

panta_tally panta_over_span(panta_index begin, panta_index end, panta_range_task *task,
                            const void *context);

static inline panta_tally panta_over_ranges(panta_index count, panta_range_task *task,
                                            const void *context) {
  return panta_over_span(0, count, task, context);
}

/* As panta_over_ranges, with the tally combined over all ranks. */
panta_tally panta_over_domain(panta_index count, panta_range_task *task, const void *context);

/* Zeroes the values, each on the thread whose range has it, so that they stay in that core's cache.
 */
void panta_clear(double *values, panta_index count);

#endif
