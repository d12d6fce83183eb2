/* scheme.waves for a fluid that has cs beside mu, or ch beside kappa. Its waves are explicit, or
 * join the implicit stage of diffusion, with their relaxation time. */
#include "base/ranks.h"
#include "case/advice.h"
#include "case/rules.h"
#include "mesh/geometry.h"
#include "model/tuning.h"

enum { BATCH = 128 };

/* The largest of these in the initial state. */
enum { SPEED, SLOWNESS, IMPULSE_TIME, MEASURES };

static panta_status survey_batch(const panta_case *setup, panta_index first, int count,
                                 double most[MEASURES], panta_error *error) {
  const panta_problem *problem = &setup->problem;
  const panta_material *material = &problem->material;
  double x[3][BATCH], state[PANTA_T][BATCH], *values[PANTA_MAX_FIELD_WIDTH] = {0};
  for (int n = 0; n < PANTA_T; n++)
    values[n] = state[n];
  for (int i = 0; i < count; i++) {
    double node[3];
    panta_cell_node(&setup->mesh, first + i, node);
    for (int k = 0; k < 3; k++)
      x[k][i] = node[k];
  }
  const double *const position[3] = {x[0], x[1], setup->mesh.dim == 3 ? x[2] : NULL};
  PANTA_TRY(panta_field_evaluate(&problem->initial, count, position, 0, values, error));
  for (int i = 0; i < count; i++) {
    const double rho = state[PANTA_RHO][i], p = state[PANTA_P][i] + material->p_ref;
    double energy, T, by_rho, by_p;
    problem->eos.is->eos.temperature(problem->eos.self, 1, &rho, &p, &T, &by_rho, &by_p);
    problem->eos.is->eos.energy(problem->eos.self, 1, &rho, &p, &energy, &by_rho, &by_p);
    double *const *u = &values[PANTA_VELOCITY];
    most[SPEED] = fmax(most[SPEED], hypot(hypot(u[0][i], u[1][i]), u[2][i]));
    most[SLOWNESS] = fmax(most[SLOWNESS], sqrt(rho * by_p / (energy + p - rho * by_rho)));
    most[IMPULSE_TIME] =
        fmax(most[IMPULSE_TIME], material->tau2 * material->rho0 * material->T0 / (rho * T));
  }
  return PANTA_OK;
}

static panta_status survey(const panta_case *setup, double most[MEASURES], panta_error *error) {
  const panta_index cells = setup->mesh.owned.cells;
  for (panta_index first = 0; first < cells; first += BATCH)
    PANTA_TRY(
        survey_batch(setup, first, cells - first < BATCH ? cells - first : BATCH, most, error));
  return PANTA_OK;
}

/* Under `auto`, waves are implicit where they only stand for diffusion: they fade early in a run
 * that is long for sound, and the shear waves far outrun the flow. */
panta_status panta_rules_settle_relaxing_waves(panta_case *setup, panta_error *error) {
  panta_problem *problem = &setup->problem;
  const panta_material *material = &problem->material;
  const bool has_shear = setup->mu > 0 && material->cs > 0;
  const bool has_heat = setup->kappa > 0 && material->ch > 0;
  if (!(has_shear || has_heat) || problem->is_solid ||
      problem->scheme.waves == PANTA_WAVES_EXPLICIT)
    return PANTA_OK;
  double most[MEASURES] = {0};
  PANTA_TRY(panta_ranks_agree(survey(setup, most, error), error));
  panta_ranks_max(most, MEASURES);
  const bool is_asked = problem->scheme.waves == PANTA_WAVES_IMPLICIT;
  const double crossing = panta_mesh_extent(&setup->mesh) * most[SLOWNESS];
  const bool is_long = problem->steady > 0 || setup->stop >= PANTA_SHORT_RUN * crossing;
  const double brief = is_long ? PANTA_BRIEF_RELAXATION * setup->stop : 0;
  const double speed = fmax(most[SPEED], panta_case_boundary_speed(setup));
  if (has_shear && problem->scheme.cleaning_A == 0 &&
      (is_asked || (material->tau1 / 6 < brief && material->cs >= PANTA_COSTLY_WAVES * speed))) {
    problem->has_viscosity = true;
    problem->mu = setup->mu;
    problem->stress_time = material->tau1 / 6;
  }
  if (has_heat && problem->scheme.cleaning_J == 0 && (is_asked || most[IMPULSE_TIME] < brief)) {
    problem->has_conduction = true;
    problem->kappa = setup->kappa;
    problem->heat_flux_time = most[IMPULSE_TIME];
  }
  return PANTA_OK;
}
