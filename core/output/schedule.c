#include "output/schedule.h"

#include "output/files/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double round_to_digits(double value, int digits) {
  char text[PANTA_NUMBER_SIZE];
  snprintf(text, sizeof text, "%.*g", digits, value);
  return strtod(text, NULL);
}

/* Three times 0.1 must be the 0.3 that a user gives as a stop time. */
static double multiple(double interval, double count) {
  const bool is_decimal = round_to_digits(interval, 10) == interval;
  return is_decimal ? round_to_digits(count * interval, 15) : count * interval;
}

static double multiple_after(double interval, double time) {
  if (isinf(interval))
    return INFINITY;
  const double count = floor(time / interval);
  for (int more = 0; more < 3; more++)
    if (multiple(interval, count + more) > time)
      return multiple(interval, count + more);
  return nextafter(time, INFINITY);
}

panta_target panta_schedule_next(const panta_schedule *schedule, double time, double reached) {
  const double shorter = fmin(schedule->frame_every, schedule->checkpoint_every);
  const double near = isinf(shorter) ? 0 : 1e-4 * shorter;
  /* Counting from `reached` keeps a target that gave way to a later one due until that is met. */
  const double frame = multiple_after(schedule->frame_every, reached + near);
  const double checkpoint = multiple_after(schedule->checkpoint_every, reached + near);

  double target = frame <= checkpoint + near ? frame : checkpoint;
  if (schedule->stop <= target + near)
    target = schedule->stop;
  else if (target <= time) /* the intervals were changed for a restart */
    return panta_schedule_next(schedule, time, time);
  return (panta_target){target, frame <= target + near, checkpoint <= target + near};
}
