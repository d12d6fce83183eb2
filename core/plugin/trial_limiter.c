/* The conformance suite of a slope limiter. */
#include "plugin/trial.h"

/* Leaves room for the small constant with which smooth limiters avoid 0 / 0. */
static const double tolerance = 1e-6;

static double limit(const panta_trial *trial, double a, double b, double share) {
  panta_trial_row in[3], out;
  in[0][0] = a, in[1][0] = b, in[2][0] = share, out[0] = NAN;
  trial->instance.is->limiter.limit(trial->instance.self, 1, in[0], in[1], in[2], out);
  return out[0];
}

static void check_pair(panta_trial *trial, double a, double b, double share) {
  const double result = limit(trial, a, b, share), slack = tolerance * fmax(fabs(a), fabs(b));
#define CHECK(property, holds)                                                                     \
  panta_trial_check(trial, property, holds, "a = %.6g and b = %.6g give %.6g", a, b, result)
  CHECK("the increment is set and finite, also for a = b = 0", isfinite(result));
  if (!isfinite(result))
    return;
  CHECK("a linear profile keeps its slope: a = b gives a", a != b || fabs(result - a) <= slack);
  CHECK("increments of one sign keep it", a * b <= 0 || copysign(1, a) * result >= -slack);
  CHECK("negating a and b negates the increment",
        fabs(limit(trial, -a, -b, share) + result) <= slack);
  CHECK("the order of the two elements does not matter",
        a == -b || fabs(limit(trial, b, a, 1 - share) - result) <= slack);
  if (!(trial->instance.is->limiter.flags & PANTA_LIMITER_UNBOUNDED))
    CHECK("it stays within twice the smaller increment, as it lacks PANTA_LIMITER_UNBOUNDED",
          fabs(result) <= 2 * fmin(fabs(a), fabs(b)) + slack);
#undef CHECK
}

static double draw(panta_trial *trial) {
  return copysign(pow(10, panta_trial_uniform(trial, -2, 2)), panta_trial_uniform(trial, -1, 1));
}

void panta_trial_limiter(panta_trial *trial) {
  panta_trial_row a, b, share, increment;
  panta_trial_fill(trial, share, 0.1, 0.9);
  for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
    a[i] = i % 7 == 6 ? 0 : draw(trial);
    const double special[] = {a[i], -a[i], 0};
    b[i] = i % 10 < 3 ? special[i % 10] : draw(trial);
  }
  panta_trial_mark(increment);
  trial->instance.is->limiter.limit(trial->instance.self, PANTA_TRIAL_COUNT, a, b, share,
                                    increment);
  panta_trial_check_extent(trial, increment, PANTA_TRIAL_COUNT);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    check_pair(trial, a[i], b[i], share[i]);
    panta_trial_check_alone(trial, increment[i], limit(trial, a[i], b[i], share[i]),
                            fabs(a[i]) + fabs(b[i]));
  }
}
