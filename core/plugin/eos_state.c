#include "plugin/eos_state.h"

enum { MOST_STEPS = 100, MOST_HALVINGS = 40, SEARCHED_PER_DECADE = 8, SEARCHED_DECADES = 30 };

static const double TOLERANCE = 1e-11;

typedef struct point {
  double rho, T, by_rho, by_p;
} point;

static point evaluate(const panta_instance *eos, double rho, double p) {
  point at = {.rho = rho};
  eos->is->eos.temperature(eos->self, 1, &rho, &p, &at.T, &at.by_rho, &at.by_p);
  return at;
}

double panta_eos_temperature_at(const panta_instance *eos, double rho, double p) {
  return evaluate(eos, rho, p).T;
}

/* A material with dE1/dp > 0 expands with heat wherever it is stable. */
static bool is_stable(point at) {
  return at.rho > 0 && isfinite(at.T + at.by_rho) && at.by_rho < 0 && at.by_p > 0;
}

/* Looks ever further from the guess, on both sides in turn. */
static point find_start(const panta_instance *eos, double guess, double p) {
  point at = evaluate(eos, guess, p);
  for (int n = 2; !is_stable(at) && n < 2 * SEARCHED_PER_DECADE * SEARCHED_DECADES; n++) {
    const int distance = n % 2 ? -(n / 2) : n / 2;
    at = evaluate(eos, guess * pow(10, (double)distance / SEARCHED_PER_DECADE), p);
  }
  return at;
}

/* Newton's method in 1 / rho, in which a gas's temperature is linear. A step that leaves the stable
 * states, or comes no nearer, is halved. */
double panta_eos_density_at(const panta_instance *eos, double guess, double p, double T) {
  point at = find_start(eos, guess, p);
  for (int step = 0; step < MOST_STEPS && is_stable(at); step++) {
    double growth = (at.T - T) / (at.rho * at.by_rho);
    if (fabs(growth) < TOLERANCE)
      return at.rho / (1 + growth);
    point next = {0};
    for (int n = 0; !(is_stable(next) && fabs(next.T - T) < fabs(at.T - T)); n++) {
      if (n == MOST_HALVINGS)
        return NAN;
      if (growth > -1)
        next = evaluate(eos, at.rho / (1 + growth), p);
      growth /= 2;
    }
    at = next;
  }
  return NAN;
}
