/* Threads that must share cores with other programs spend their time waiting for each other. A run
 * that was given no thread count then uses fewer for a while, which changes no result. */
#ifndef PANTA_BASE_CROWDING_H
#define PANTA_BASE_CROWDING_H

#include <stdbool.h>

typedef struct panta_crowding {
  int most_threads; /* 0 if the count is to stay */
  long preemptions;
  double since, next_try;
} panta_crowding;

panta_crowding panta_crowding_begin(bool adapts);
/* Call it between steps. */
void panta_crowding_adapt(panta_crowding *crowding);
void panta_crowding_end(const panta_crowding *crowding);

#endif
