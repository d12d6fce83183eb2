/* The conformance suite of an equation of state. Its units are unknown, so states are drawn from
 * many decades, and those that it refuses are passed over. */
#include "plugin/trial.h"

enum { ROUNDS = 4, NEWTON_STEPS = 30 };

static const double relative_step = 1e-5, derivative_tolerance = 1e-4, round_off = 1e-12;

typedef struct point {
  double rho, p, value, by_rho, by_p;
} point;

static point evaluate(const panta_trial *trial, panta_eos_function *function, double rho,
                      double p) {
  panta_trial_row in[2], out[3];
  in[0][0] = rho, in[1][0] = p;
  out[0][0] = out[1][0] = out[2][0] = NAN;
  function(trial->instance.self, 1, in[0], in[1], out[0], out[1], out[2]);
  return (point){rho, p, out[0][0], out[1][0], out[2][0]};
}

/* The size of the terms that the value was summed from. */
static double size_of(point at) {
  return fabs(at.value) + fabs(at.rho * at.by_rho) + fabs(at.p * at.by_p);
}

/* A true derivative lies between the backward and the forward difference, even at a kink. */
static void check_derivative(panta_trial *trial, const char *property, panta_eos_function *function,
                             point at, bool by_rho) {
  const double d_rho = by_rho ? relative_step * at.rho : 0, d_p = by_rho ? 0 : relative_step * at.p;
  const double step = d_rho + d_p, claimed = by_rho ? at.by_rho : at.by_p;
  const double ahead =
      (evaluate(trial, function, at.rho + d_rho, at.p + d_p).value - at.value) / step;
  const double behind =
      (at.value - evaluate(trial, function, at.rho - d_rho, at.p - d_p).value) / step;
  if (!isfinite(ahead + behind))
    return;
  const double slack = derivative_tolerance * fabs(claimed) + round_off * size_of(at) / fabs(step);
  panta_trial_check(trial, property,
                    claimed >= fmin(ahead, behind) - slack &&
                        claimed <= fmax(ahead, behind) + slack,
                    "at rho = %.6g, p = %.6g it gives %.6g, but differences give %.6g", at.rho,
                    at.p, claimed, (ahead + behind) / 2);
}

static void check_round_trip(panta_trial *trial, point energy) {
  point guess = {.p = 1.01 * energy.p};
  for (int n = 0; n < NEWTON_STEPS; n++) {
    guess = evaluate(trial, trial->instance.is->eos.energy, energy.rho, guess.p);
    if (!isfinite(guess.value) || fabs(guess.value - energy.value) <= 1e-10 * size_of(energy))
      break;
    guess.p -= (guess.value - energy.value) / guess.by_p;
  }
  panta_trial_check(trial, "Newton's method recovers the pressure from the energy",
                    !(fabs(guess.p - energy.p) * energy.by_p > 1e-9 * size_of(energy)),
                    "at rho = %.6g, p = %.6g it finds p = %.6g", energy.rho, energy.p, guess.p);
}

/* An entropy exists if, along an isentrope, rho dT/drho = T / (dE1/dp). */
static void check_entropy(panta_trial *trial, point energy, point heat, double rho_c2) {
  const double found = heat.rho * heat.by_rho + rho_c2 * heat.by_p;
  const double needed = heat.value / energy.by_p;
  const double size = size_of(heat) + heat.by_p * size_of(energy) / energy.by_p;
  panta_trial_check(trial, "temperature and energy share an entropy (heat conduction needs it)",
                    fabs(found - needed) <= 1e-6 * (size + fabs(needed)),
                    "at rho = %.6g, p = %.6g an isentrope has rho dT/drho = %.6g, not "
                    "T / (dE1/dp) = %.6g",
                    heat.rho, heat.p, found, needed)
      ->advisory = true;
}

static void check_linearity(panta_trial *trial, point energy, point first) {
  const double predicted = first.value + first.by_p * (energy.p - first.p);
  panta_trial_check(
      trial, "the energy is a + b p with constant a and b, as PANTA_EOS_LINEAR says",
      fabs(energy.by_p - first.by_p) <= round_off * fabs(first.by_p) &&
          fabs(energy.value - predicted) <= round_off * (size_of(energy) + size_of(first)),
      "E1 = %.9g at rho = %.6g, p = %.6g, but the line through rho = %.6g, p = %.6g gives %.9g",
      energy.value, energy.rho, energy.p, first.rho, first.p, predicted);
}

static void check_state(panta_trial *trial, point energy, point heat) {
  const panta_eos *eos = &trial->instance.is->eos;
  check_derivative(trial, "dE1/drho is the energy's derivative", eos->energy, energy, true);
  check_derivative(trial, "dE1/dp is the energy's derivative", eos->energy, energy, false);

  const double rho_c2 = (energy.value + energy.p - energy.rho * energy.by_rho) / energy.by_p;
  if (!(energy.by_p > 0 && rho_c2 > 0))
    return;
  trial->reached_a_state = true;
  check_round_trip(trial, energy);
  panta_trial_check(trial, "a physical state has a temperature, which rises with the pressure",
                    isfinite(heat.value) && heat.by_p > 0,
                    "at rho = %.6g, p = %.6g, T = %.6g and dT/dp = %.6g", heat.rho, heat.p,
                    heat.value, heat.by_p);
  check_derivative(trial, "dT/drho is the temperature's derivative", eos->temperature, heat, true);
  check_derivative(trial, "dT/dp is the temperature's derivative", eos->temperature, heat, false);
  check_entropy(trial, energy, heat, rho_c2);
}

static void evaluate_batch(panta_trial *trial, panta_eos_function *function, const double *rho,
                           const double *p, point *points) {
  panta_trial_row out[3];
  for (int k = 0; k < 3; k++)
    panta_trial_mark(out[k]);
  function(trial->instance.self, PANTA_TRIAL_COUNT, rho, p, out[0], out[1], out[2]);
  for (int k = 0; k < 3; k++)
    panta_trial_check_extent(trial, out[k], PANTA_TRIAL_COUNT);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    const point alone = points[i] = evaluate(trial, function, rho[i], p[i]);
    panta_trial_check(trial, "it sets the value and both derivatives",
                      !panta_trial_is_marked(out[0][i]) &&
                          (!isfinite(alone.value) || isfinite(alone.by_rho + alone.by_p)),
                      "one is unset or not finite at rho = %.6g, p = %.6g", rho[i], p[i]);
    if (!isfinite(size_of(alone)))
      continue;
    panta_trial_check_alone(trial, out[0][i], alone.value, size_of(alone));
    panta_trial_check_alone(trial, out[1][i], alone.by_rho, size_of(alone) / rho[i]);
    panta_trial_check_alone(trial, out[2][i], alone.by_p, size_of(alone) / p[i]);
  }
}

void panta_trial_eos(panta_trial *trial) {
  const panta_eos *eos = &trial->instance.is->eos;
  point first = {.value = NAN};
  for (int round = 0; round < ROUNDS; round++) {
    /* The first round stays near 1, where a counterexample is easiest to read. */
    panta_trial_row rho, p;
    for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
      rho[i] = pow(10, panta_trial_uniform(trial, round ? -4 : -1, round ? 5 : 1));
      p[i] = pow(10, panta_trial_uniform(trial, round ? -3 : -1, round ? 12 : 1));
    }
    point energy[PANTA_TRIAL_COUNT], heat[PANTA_TRIAL_COUNT];
    evaluate_batch(trial, eos->energy, rho, p, energy);
    evaluate_batch(trial, eos->temperature, rho, p, heat);
    for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
      if (!isfinite(size_of(energy[i])))
        continue;
      check_state(trial, energy[i], heat[i]);
      if (isnan(first.value))
        first = energy[i];
      if (eos->flags & PANTA_EOS_LINEAR)
        check_linearity(trial, energy[i], first);
    }
  }
}
