/* The conformance suite of a boundary condition. */
#include "plugin/trial.h"

static const double tolerance = 1e-12;

typedef struct points {
  panta_trial_row position[3], normal[3], mesh_velocity[3], heat_flux;
  panta_trial_row initial[PANTA_STATE_WIDTH], state[PANTA_STATE_WIDTH];
} points;

static void draw_state(panta_trial *trial, panta_trial_row *state) {
  for (int k = 0; k < PANTA_STATE_WIDTH; k++) {
    const bool on_diagonal = k >= PANTA_A && k < PANTA_J && (k - PANTA_A) % 4 == 0;
    const double centre = k == PANTA_RHO || k == PANTA_P || k == PANTA_T || on_diagonal;
    panta_trial_mark(state[k]);
    for (int i = 0; i < PANTA_TRIAL_COUNT; i++)
      state[k][i] = centre + panta_trial_uniform(trial, -0.2, 0.2);
  }
}

/* Normals lie in the x-z plane, so a vector parameter, which points along y, is tangential. */
static void draw(panta_trial *trial, points *all) {
  for (int k = 0; k < 3; k++) {
    panta_trial_fill(trial, all->position[k], -1, 1);
    panta_trial_fill(trial, all->mesh_velocity[k], -1, 1);
  }
  for (int i = 0; i < PANTA_TRIAL_ROW; i++) {
    const double angle = panta_trial_uniform(trial, -M_PI, M_PI);
    all->normal[0][i] = cos(angle), all->normal[1][i] = 0, all->normal[2][i] = sin(angle);
  }
  panta_trial_mark(all->heat_flux);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++)
    all->heat_flux[i] = 0;
  draw_state(trial, all->initial);
  draw_state(trial, all->state);
}

/* The fields are constant, so they serve any range as they are. */
static void impose(const panta_trial *trial, points *all, const double *const *const *fields,
                   int first, int count) {
  panta_bc_batch batch = {
      .count = count, .time = 0.3, .field = fields, .heat_flux = all->heat_flux + first};
  for (int k = 0; k < 3; k++) {
    batch.position[k] = all->position[k] + first;
    batch.normal[k] = all->normal[k] + first;
    batch.mesh_velocity[k] = all->mesh_velocity[k] + first;
  }
  for (int k = 0; k < PANTA_STATE_WIDTH; k++) {
    batch.initial[k] = all->initial[k] + first;
    batch.state[k] = all->state[k] + first;
  }
  trial->instance.is->bc.state(trial->instance.self, &batch);
}

static void check_point(panta_trial *trial, panta_bc_rule rule, const points *all, int i) {
  double sum = 0, leak = 0;
  for (int k = 0; k < PANTA_STATE_WIDTH; k++)
    sum += all->state[k][i];
  for (int k = 0; k < 3; k++)
    leak += (all->state[PANTA_VELOCITY + k][i] - all->mesh_velocity[k][i]) * all->normal[k][i];
  panta_trial_check(trial, "the boundary state is finite, with a positive density",
                    isfinite(sum) && all->state[PANTA_RHO][i] > 0,
                    "its components sum to %g, with rho = %g", sum, all->state[PANTA_RHO][i]);
  panta_trial_check(trial, "the heat flux is finite", isfinite(all->heat_flux[i]), "it is %g",
                    all->heat_flux[i]);
  if (rule.surface == PANTA_BC_CLOSED && rule.velocity != PANTA_BC_ANY_VELOCITY)
    panta_trial_check(trial, "no material crosses a closed boundary, even a moving one",
                      fabs(leak) <= tolerance, "(u - mesh_velocity).n = %.6g", leak);
}

void panta_trial_bc(panta_trial *trial, const double *const *const *fields) {
  const panta_bc_rule rule = trial->instance.is->bc.rule(trial->instance.self);
  panta_trial_check(trial, "its rule holds known values",
                    (unsigned)rule.surface <= PANTA_BC_FREE &&
                        (unsigned)rule.velocity <= PANTA_BC_WHOLE_VELOCITY &&
                        (unsigned)rule.pressure <= PANTA_BC_FAR_PRESSURE,
                    "surface %d, velocity %d, pressure %d", (int)rule.surface, (int)rule.velocity,
                    (int)rule.pressure);
  points all;
  draw(trial, &all);
  points single = all;
  impose(trial, &all, fields, 0, PANTA_TRIAL_COUNT);
  for (int k = 0; k < PANTA_STATE_WIDTH; k++)
    panta_trial_check_extent(trial, all.state[k], PANTA_TRIAL_COUNT);
  panta_trial_check_extent(trial, all.heat_flux, PANTA_TRIAL_COUNT);
  for (int i = 0; i < PANTA_TRIAL_COUNT; i++) {
    check_point(trial, rule, &all, i);
    impose(trial, &single, fields, i, 1);
    for (int k = 0; k < PANTA_STATE_WIDTH; k++)
      panta_trial_check_alone(trial, all.state[k][i], single.state[k][i], 1);
  }
}
