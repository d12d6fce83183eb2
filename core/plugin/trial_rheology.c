/* The conformance suite of a rheology. Its units are unknown, so each round draws from other
 * decades. A law may refuse a state with NaN, but not every state, and not for want of shear. */
#include "plugin/trial.h"

static const double relative_step = 1e-5, derivative_tolerance = 1e-4, round_off = 1e-12;

enum { RHO, P, T, RATE, STRAIN, INPUTS };
enum { MU, KAPPA };
enum { STRESS, BY_STRAIN, BY_RATE, RESULTS };

/* The decimal logarithms of the least and the greatest rho, p and T: near 1, and in SI units. */
static const double decades[][RATE][2] = {{{-1, 1}, {-1, 1}, {-0.5, 0.5}},
                                          {{-1, 4}, {4, 7}, {2.4, 3}}};

typedef struct point {
  double in[INPUTS], out[RESULTS];
} point;

typedef struct points {
  panta_trial_row in[INPUTS], out[RESULTS];
} points;

typedef void evaluator(const panta_trial *trial, points *all, int count);

static void call_transport(const panta_trial *trial, points *all, int count) {
  for (int i = 0; i < count; i++)
    all->out[MU][i] = 0.3, all->out[KAPPA][i] = 0.7;
  const panta_transport_batch batch = {.count = count,
                                       .rho = all->in[RHO],
                                       .p = all->in[P],
                                       .T = all->in[T],
                                       .shear_rate = all->in[RATE],
                                       .typical_rate = trial->typical_rate,
                                       .mu = all->out[MU],
                                       .kappa = all->out[KAPPA]};
  trial->instance.is->rheology.transport(trial->instance.self, &batch);
}

static void call_flow_stress(const panta_trial *trial, points *all, int count) {
  const panta_flow_stress_batch batch = {.count = count,
                                         .rho = all->in[RHO],
                                         .T = all->in[T],
                                         .plastic_strain = all->in[STRAIN],
                                         .plastic_rate = all->in[RATE],
                                         .stress = all->out[STRESS],
                                         .by_strain = all->out[BY_STRAIN],
                                         .by_rate = all->out[BY_RATE]};
  trial->instance.is->rheology.flow_stress(trial->instance.self, &batch);
}

/* The results at this point alone, with one of its inputs scaled. */
static point scaled(const panta_trial *trial, evaluator *evaluate, point at, int input,
                    double factor) {
  points one;
  at.in[input] *= factor;
  for (int k = 0; k < INPUTS; k++)
    one.in[k][0] = at.in[k];
  for (int k = 0; k < RESULTS; k++)
    one.out[k][0] = NAN;
  evaluate(trial, &one, 1);
  for (int k = 0; k < RESULTS; k++)
    at.out[k] = one.out[k][0];
  return at;
}

static void check_transport(panta_trial *trial, point at) {
  const point rest = scaled(trial, call_transport, at, RATE, 0);
  const point faster = scaled(trial, call_transport, at, RATE, 1 + relative_step);
  panta_trial_check(trial, "mu and kappa are not negative", at.out[MU] >= 0 && at.out[KAPPA] >= 0,
                    "mu = %.6g and kappa = %.6g at T = %.6g and the shear rate %.6g", at.out[MU],
                    at.out[KAPPA], at.in[T], at.in[RATE]);
  panta_trial_check(trial, "mu and kappa are finite at rest",
                    isfinite(rest.out[MU] + rest.out[KAPPA]),
                    "mu = %.6g and kappa = %.6g without shear, for typical_rate = %g", rest.out[MU],
                    rest.out[KAPPA], trial->typical_rate);
  panta_trial_check(trial, "the shear stress does not fall as the shear rate rises",
                    !(faster.out[MU] * (1 + relative_step) < at.out[MU] * (1 - round_off)),
                    "it falls at the shear rate %.6g, so a flow may have several solutions",
                    at.in[RATE])
      ->advisory = true;
}

/* A true derivative lies between the backward and the forward difference, even at a kink. */
static void check_derivative(panta_trial *trial, const char *property, point at, int input,
                             double claimed) {
  const double step = relative_step * at.in[input], stress = at.out[STRESS];
  const double ahead =
      (scaled(trial, call_flow_stress, at, input, 1 + relative_step).out[STRESS] - stress) / step;
  const double behind =
      (stress - scaled(trial, call_flow_stress, at, input, 1 - relative_step).out[STRESS]) / step;
  const double slack = derivative_tolerance * fabs(claimed) + round_off * stress / step;
  panta_trial_check(trial, property,
                    !isfinite(ahead + behind) || (claimed >= fmin(ahead, behind) - slack &&
                                                  claimed <= fmax(ahead, behind) + slack),
                    "at the strain %.6g and the rate %.6g it gives %.6g, but differences give %.6g",
                    at.in[STRAIN], at.in[RATE], claimed, (ahead + behind) / 2);
}

static void check_flow_stress(panta_trial *trial, point at) {
  const point virgin =
      scaled(trial, call_flow_stress, scaled(trial, call_flow_stress, at, RATE, 0), STRAIN, 0);
  panta_trial_check(trial, "the flow stress is not negative", at.out[STRESS] >= 0,
                    "it is %.6g at T = %.6g, the strain %.6g and the rate %.6g", at.out[STRESS],
                    at.in[T], at.in[STRAIN], at.in[RATE]);
  panta_trial_check(trial, "the flow stress and its derivatives are finite at first yield",
                    isfinite(virgin.out[STRESS] + virgin.out[BY_STRAIN] + virgin.out[BY_RATE]),
                    "they are %.6g, %.6g and %.6g without strain or rate", virgin.out[STRESS],
                    virgin.out[BY_STRAIN], virgin.out[BY_RATE]);
  check_derivative(trial, "by_strain is the flow stress's derivative", at, STRAIN,
                   at.out[BY_STRAIN]);
  check_derivative(trial, "by_rate is the flow stress's derivative", at, RATE, at.out[BY_RATE]);
}

static void draw(panta_trial *trial, const double (*range)[2], points *all) {
  for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
    for (int k = 0; k < RATE; k++)
      all->in[k][i] = pow(10, panta_trial_uniform(trial, range[k][0], range[k][1]));
    all->in[RATE][i] = pow(10, panta_trial_uniform(trial, -6, 6));
    all->in[STRAIN][i] = pow(10, panta_trial_uniform(trial, -5, 0.5));
  }
  for (int k = 0; k < RESULTS; k++)
    panta_trial_mark(all->out[k]);
}

static void try_function(panta_trial *trial, evaluator *evaluate, int results,
                         void (*check)(panta_trial *, point)) {
  bool has_answered = false;
  for (int round = 0; round < 4; round++) {
    points all;
    draw(trial, decades[round % 2], &all);
    const points before = all;
    trial->typical_rate = round < 2 ? 1 : 0;
    evaluate(trial, &all, PANTA_TRIAL_COUNT);
    bool is_unchanged = true;
    for (int k = 0; k < results; k++)
      panta_trial_check_extent(trial, all.out[k], PANTA_TRIAL_COUNT);
    for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
      point at = {0};
      for (int k = 0; k < INPUTS; k++) {
        at.in[k] = before.in[k][i];
        is_unchanged &= all.in[k][i] == at.in[k];
      }
      at = scaled(trial, evaluate, at, RATE, 1);
      if (!isfinite(at.out[0]))
        continue;
      has_answered = true;
      check(trial, at);
      for (int k = 0; k < results; k++)
        panta_trial_check_alone(trial, all.out[k][i], at.out[k], fabs(at.out[k]));
    }
    panta_trial_check(trial, "it leaves the state as it is", is_unchanged,
                      "a call wrote to its input");
  }
  panta_trial_check(trial, "it has finite results", has_answered,
                    "it has none for T from 0.3 to 3 or from 250 to 1000");
}

void panta_trial_rheology(panta_trial *trial) {
  const panta_rheology *is = &trial->instance.is->rheology;
  if (is->transport)
    try_function(trial, call_transport, KAPPA + 1, check_transport);
  if (is->flow_stress)
    try_function(trial, call_flow_stress, RESULTS, check_flow_stress);
}
