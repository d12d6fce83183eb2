/* What the columns of a table in time do from some time on. */
#ifndef PANTA_OUTPUT_SAMPLING_STATISTICS_H
#define PANTA_OUTPUT_SAMPLING_STATISTICS_H

#include "output/sampling/monitors.h"

typedef struct panta_statistics {
  double final, min, max;
  double mean, rms; /* in time; the second of the difference from the first */
  double frequency; /* the dominant one; NaN unless the column oscillates */
} panta_statistics;

/* On the root. Reads the table's file, and gives the statistics of the columns of its first
 * `owners`, between `from` and the run's end. NULL without rows, or without memory. */
panta_statistics *panta_statistics_find(const panta_monitors *monitors, int table, int owners,
                                        double from, const panta_progress *end, panta_pool *pool);

#endif
