/* The conformance suite of a numerical flux. */
#include "plugin/trial.h"

enum { VARIABLES = 5, LEFT = 0, RIGHT = 1 };

static const double tolerance = 1e-10;

typedef struct side {
  panta_trial_row state[VARIABLES], flux[VARIABLES], velocity, speed;
} side;

typedef struct faces {
  side sides[2];
  panta_trial_row floor, flux[VARIABLES], left_share;
} faces;

static void solve_range(const panta_trial *trial, faces *all, int first, int count) {
  panta_flux_side sides[2];
  for (int s = LEFT; s <= RIGHT; s++) {
    const side *at = &all->sides[s];
    sides[s] =
        (panta_flux_side){(const double *)at->state + first, (const double *)at->flux + first,
                          at->velocity + first, at->speed + first};
  }
  const panta_flux_batch batch = {.count = count,
                                  .variables = VARIABLES,
                                  .stride = PANTA_TRIAL_ROW,
                                  .left = sides[LEFT],
                                  .right = sides[RIGHT],
                                  .floor = all->floor + first,
                                  .flux = (double *)all->flux + first,
                                  .left_share = all->left_share + first};
  trial->instance.is->flux.flux(trial->instance.self, &batch);
}

static void solve(panta_trial *trial, faces *all) {
  for (int v = 0; v < VARIABLES; v++)
    panta_trial_mark(all->flux[v]);
  panta_trial_mark(all->left_share);
  solve_range(trial, all, 0, PANTA_TRIAL_COUNT);
  for (int v = 0; v < VARIABLES; v++)
    panta_trial_check_extent(trial, all->flux[v], PANTA_TRIAL_COUNT);
  panta_trial_check_extent(trial, all->left_share, PANTA_TRIAL_COUNT);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    panta_trial_check(trial, "left_share lies between 0 and 1",
                      all->left_share[i] >= 0 && all->left_share[i] <= 1, "it is %s%g",
                      panta_trial_is_marked(all->left_share[i]) ? "unset: " : "",
                      all->left_share[i]);
    for (int v = 0; v < VARIABLES; v++)
      panta_trial_check(trial, "every flux is set and finite, also at rest",
                        isfinite(all->flux[v][i]) && !panta_trial_is_marked(all->flux[v][i]),
                        "not so at velocity %g, speed %g, floor %g", all->sides[LEFT].velocity[i],
                        all->sides[LEFT].speed[i], all->floor[i]);
  }
}

/* The bits of a face's number switch off its velocity, its speed and its floor. */
static void draw(panta_trial *trial, faces *all) {
  for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
    all->floor[i] = i & 4 ? 0 : panta_trial_uniform(trial, 0, 2);
    for (side *at = all->sides; at <= &all->sides[RIGHT]; at++) {
      at->velocity[i] = i & 1 ? 0 : panta_trial_uniform(trial, -2, 2);
      at->speed[i] = i & 2 ? 0 : panta_trial_uniform(trial, 0, 1);
      for (int v = 0; v < VARIABLES; v++) {
        at->state[v][i] = panta_trial_uniform(trial, v == 0 ? 0.1 : -2, 2);
        const double stress = v == 0 ? 0 : at->speed[i] * panta_trial_uniform(trial, -1, 1);
        at->flux[v][i] = at->velocity[i] * at->state[v][i] + stress;
      }
    }
  }
}

/* Multiplies the normal by `factor`; a negative one also exchanges the sides. */
static void scale_normal(const faces *from, double factor, faces *to) {
  for (int s = LEFT; s <= RIGHT; s++) {
    side *at = &to->sides[s];
    *at = from->sides[factor < 0 ? RIGHT - s : s];
    for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
      at->velocity[i] *= factor;
      at->speed[i] *= fabs(factor);
      to->floor[i] = from->floor[i] * fabs(factor);
      for (int v = 0; v < VARIABLES; v++)
        at->flux[v][i] *= factor;
    }
  }
}

static void check_scaling(panta_trial *trial, const char *property, const faces *base,
                          double factor) {
  faces scaled;
  scale_normal(base, factor, &scaled);
  solve(trial, &scaled);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    for (int v = 0; v < VARIABLES; v++)
      panta_trial_check(trial, property,
                        fabs(scaled.flux[v][i] / factor - base->flux[v][i]) <= tolerance,
                        "the flux %.9g becomes %.9g with %g times the normal", base->flux[v][i],
                        scaled.flux[v][i], factor);
    const double share = factor < 0 ? 1 - scaled.left_share[i] : scaled.left_share[i];
    const bool moves = base->sides[LEFT].velocity[i] != 0 || base->sides[LEFT].speed[i] != 0;
    panta_trial_check(trial, property, !moves || fabs(share - base->left_share[i]) <= tolerance,
                      "left_share %.9g becomes %.9g with %g times the normal", base->left_share[i],
                      scaled.left_share[i], factor);
  }
}

static void check_consistency(panta_trial *trial, faces *all) {
  all->sides[RIGHT] = all->sides[LEFT];
  solve(trial, all);
  for (int v = 0; v < VARIABLES; v++)
    for (int i = 0; i < PANTA_TRIAL_COUNT; i++)
      panta_trial_check(trial, "it is consistent: equal states give their own flux",
                        fabs(all->flux[v][i] - all->sides[LEFT].flux[v][i]) <= tolerance,
                        "it gives %.9g for a physical flux of %.9g", all->flux[v][i],
                        all->sides[LEFT].flux[v][i]);
}

/* Takes equal sides, and doubles the right state: a contact. */
static void check_damping(panta_trial *trial, faces *all) {
  const side *left = &all->sides[LEFT];
  side *right = &all->sides[RIGHT];
  for (int v = 0; v < VARIABLES; v++)
    for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
      right->state[v][i] += left->state[v][i];
      right->flux[v][i] += left->velocity[i] * left->state[v][i];
    }
  solve(trial, all);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    const double mean = (left->flux[0][i] + right->flux[0][i]) / 2;
    panta_trial_check(trial, "it does not steepen a density jump",
                      all->flux[0][i] <= mean + tolerance,
                      "from density %.6g to %.6g the flux is %.6g, above the mean %.6g",
                      left->state[0][i], right->state[0][i], all->flux[0][i], mean);
  }
}

void panta_trial_flux(panta_trial *trial) {
  faces all;
  draw(trial, &all);
  solve(trial, &all);
  check_scaling(trial, "it is antisymmetric: both cells see the same flux", &all, -1);
  check_scaling(trial, "it is proportional to the face's area", &all, 1.0 / 64);

  faces single = all;
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    solve_range(trial, &single, i, 1);
    for (int v = 0; v < VARIABLES; v++)
      panta_trial_check_alone(trial, all.flux[v][i], single.flux[v][i], 1);
  }
  check_consistency(trial, &all);
  check_damping(trial, &all);
}
