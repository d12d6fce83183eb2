/* The conformance suite of a source. */
#include "plugin/trial.h"

#include <string.h>

/* The rows of the results. Rates lie as the components of a state do, and heat in the place of T.
 */
enum { HEAT = PANTA_T, FORCE = PANTA_MAX_FIELD_WIDTH, STIFFNESS = FORCE + 3, RESULTS };

typedef struct points {
  panta_trial_row position[3], state[PANTA_MAX_FIELD_WIDTH];
} points;

typedef struct results {
  panta_trial_row of[RESULTS];
} results;

typedef struct bench {
  panta_trial *trial;
  const double *const *const *fields;
  int width; /* of a state with its scalars */
  points at;
} bench;

/* Every tenth point is at rest and unstrained, with its scalars at 0 or 1. */
static void draw(bench *self) {
  for (int k = 0; k < 3; k++)
    panta_trial_fill(self->trial, self->at.position[k], -1, 1);
  for (int k = 0; k < self->width; k++) {
    const bool on_diagonal = k >= PANTA_A && k < PANTA_J && (k - PANTA_A) % 4 == 0;
    const double centre = k == PANTA_RHO || k == PANTA_P || k == PANTA_T || on_diagonal;
    double *row = self->at.state[k];
    if (k < PANTA_SCALARS)
      panta_trial_fill(self->trial, row, centre - 0.2, centre + 0.2);
    else
      panta_trial_fill(self->trial, row, 0, 1);
    for (int i = 0; i < PANTA_TRIAL_ROW; i += 10)
      row[i] = k < PANTA_SCALARS ? centre : row[i] > 0.5;
  }
}

/* The fields are constant, so they serve any range as they are. */
static void evaluate(const bench *self, int first, int count, results *out) {
  const double *state[PANTA_MAX_FIELD_WIDTH];
  double *rows[RESULTS];
  for (int k = 0; k < PANTA_MAX_FIELD_WIDTH; k++)
    state[k] = self->at.state[k] + first;
  for (int k = 0; k < RESULTS; k++)
    rows[k] = memset(out->of[k] + first, 0, (size_t)count * sizeof(double));
  panta_source_batch batch = {.count = count,
                              .time = 0.3,
                              .field = self->fields,
                              .scalar_count = self->width - PANTA_SCALARS,
                              .scalars = state + PANTA_SCALARS,
                              .heat = rows[HEAT],
                              .scalar_rate = rows + PANTA_SCALARS,
                              .stiffness = rows[STIFFNESS]};
  for (int k = 0; k < 3; k++) {
    batch.position[k] = self->at.position[k] + first;
    batch.force[k] = rows[FORCE + k];
  }
  memcpy(batch.state, state, sizeof batch.state);
  memcpy(batch.rate, rows, sizeof batch.rate);
  self->trial->instance.is->source.source(self->trial->instance.self, &batch);
}

static void check_point(const bench *self, const results *all, int i) {
  results alone;
  evaluate(self, i, 1, &alone);
  double sum = 0;
  for (int k = 0; k < RESULTS; k++) {
    sum += all->of[k][i];
    panta_trial_check_alone(self->trial, all->of[k][i], alone.of[k][i], fabs(alone.of[k][i]));
  }
  panta_trial_check(self->trial, "the results are finite, at rest too", isfinite(sum),
                    "they sum to %g at u = %g", sum, self->at.state[PANTA_VELOCITY][i]);
}

static double rate_of(const bench *self, const results *all, int k, int i) {
  const int axis = k - PANTA_VELOCITY;
  return all->of[k][i] +
         (axis >= 0 && axis < 3 ? all->of[FORCE + axis][i] / self->at.state[PANTA_RHO][i] : 0);
}

static void evaluate_shifted(bench *self, int k, double shift, results *out) {
  panta_trial_row kept;
  memcpy(kept, self->at.state[k], sizeof kept);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++)
    self->at.state[k][i] += shift;
  evaluate(self, 0, PANTA_TRIAL_COUNT, out);
  memcpy(self->at.state[k], kept, sizeof kept);
}

/* Each component's response to itself, on the gentler side so that a threshold passes. That of heat
 * to T depends on the material, which the suite does not know. */
static void check_stiffness(bench *self, const results *all, int k) {
  static const double step = 1e-6, slack = 1e-3;
  results above, below;
  evaluate_shifted(self, k, step, &above);
  evaluate_shifted(self, k, -step, &below);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    const double rate = rate_of(self, all, k, i), stiffness = all->of[STIFFNESS][i];
    const double response =
        fmin(fabs(rate_of(self, &above, k, i) - rate), fabs(rate_of(self, &below, k, i) - rate)) /
        step;
    panta_trial_check(self->trial,
                      "the stiffness is no less than a rate's response to its variable",
                      !(response > (1 + slack) * stiffness + slack * (fabs(rate) + slack)),
                      "%s responds at %.6g, and the stiffness is %.6g",
                      k >= PANTA_SCALARS ? self->trial->scalar_names[k - PANTA_SCALARS]
                      : k == PANTA_RHO   ? "rho"
                      : k == PANTA_P     ? "p"
                      : k < PANTA_A      ? "the velocity"
                      : k < PANTA_J      ? "A"
                                         : "J",
                      response, stiffness);
  }
}

void panta_trial_source(panta_trial *trial, const double *const *const *fields) {
  bench self = {.trial = trial, .fields = fields, .width = PANTA_SCALARS + trial->scalar_count};
  draw(&self);
  const points before = self.at;
  results all;
  for (int k = 0; k < RESULTS; k++)
    panta_trial_mark(all.of[k]);
  evaluate(&self, 0, PANTA_TRIAL_COUNT, &all);
  bool is_intact = true;
  for (int k = 0; k < self.width; k++)
    for (int i = 0; i < PANTA_TRIAL_COUNT; i++)
      is_intact &= self.at.state[k][i] == before.state[k][i];
  panta_trial_check(trial, "it leaves the state unchanged", is_intact,
                    "a call wrote to the state, not to its rate");
  for (int k = 0; k < RESULTS; k++)
    panta_trial_check_extent(trial, all.of[k], PANTA_TRIAL_COUNT);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++)
    check_point(&self, &all, i);
  for (int k = 0; k < self.width; k++)
    if (k != PANTA_T)
      check_stiffness(&self, &all, k);
}
