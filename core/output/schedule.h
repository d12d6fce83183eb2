/* The times on which steps must end. They follow from the case alone, so a restarted run meets the
 * same ones as an unbroken run. */
#ifndef PANTA_OUTPUT_SCHEDULE_H
#define PANTA_OUTPUT_SCHEDULE_H

#include <stdbool.h>

typedef struct panta_schedule {
  double stop;
  double frame_every, checkpoint_every; /* INFINITY where absent */
} panta_schedule;

typedef struct panta_target {
  double time;
  bool frame, checkpoint; /* whether a multiple of the interval falls on it */
} panta_target;

/* The first target after `time`; `reached` is the last target that the run met, or 0. Targets less
 * than 1e-4 of the shorter interval apart are one, since a tiny step spoils the pressure. */
panta_target panta_schedule_next(const panta_schedule *schedule, double time, double reached);

#endif
