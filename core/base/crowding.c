#include "base/crowding.h"

#include "base/clock.h"

#include <omp.h>
#include <sys/resource.h>

#define WINDOW_SECONDS 0.2
#define SECONDS_TO_NEXT_TRY 5
#define CROWDED_PREEMPTIONS_A_SECOND 60

static long count_preemptions(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? usage.ru_nivcsw : 0;
}

panta_crowding panta_crowding_begin(bool adapts) {
  return (panta_crowding){.most_threads = adapts ? omp_get_max_threads() : 0,
                          .preemptions = count_preemptions(),
                          .since = panta_clock()};
}

void panta_crowding_adapt(panta_crowding *crowding) {
  const double now = panta_clock(), seconds = now - crowding->since;
  if (crowding->most_threads < 2 || seconds < WINDOW_SECONDS)
    return;
  const long preemptions = count_preemptions();
  const int threads = omp_get_max_threads();
  if (threads > 1 &&
      (double)(preemptions - crowding->preemptions) > CROWDED_PREEMPTIONS_A_SECOND * seconds) {
    omp_set_num_threads(threads / 2);
    crowding->next_try = now + SECONDS_TO_NEXT_TRY;
  } else if (now > crowding->next_try) {
    omp_set_num_threads(crowding->most_threads);
  }
  crowding->preemptions = preemptions;
  crowding->since = now;
}

void panta_crowding_end(const panta_crowding *crowding) {
  if (crowding->most_threads > 0)
    omp_set_num_threads(crowding->most_threads);
}
