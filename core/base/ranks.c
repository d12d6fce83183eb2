#include "base/ranks.h"

/* One process holds the whole domain, so its values are already the global ones. */

void panta_ranks_sum(double *values, int count) {
  (void)values, (void)count;
}

void panta_ranks_max(double *values, int count) {
  (void)values, (void)count;
}
