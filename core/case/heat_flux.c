/* Which conditions give a heat flux, and whether the material can take it. */
#include "case/rules.h"

#include "base/ranks.h"
#include "plugin/eos_state.h"

#include <float.h>

/* A flux may be zero at first, so the call shows whether the plugin writes it at all. */
static panta_status writes_heat_flux(panta_case *setup, const panta_instance *condition,
                                     const double *const position[3], bool *writes,
                                     panta_error *error) {
  static const double zero = 0, one = 1;
  double ***field = panta_field_buffers(condition, 1, &setup->pool);
  PANTA_TRY(panta_pool_check(&setup->pool, "the case", error));
  for (int n = 0; n < condition->param_count; n++)
    PANTA_TRY(panta_field_evaluate(&condition->fields[n], 1, position, 0, field[n], error));
  double initial[PANTA_STATE_WIDTH] = {0}, state[PANTA_STATE_WIDTH], flux = DBL_MIN;
  double *rows[PANTA_MAX_FIELD_WIDTH] = {0};
  for (int n = 0; n < PANTA_T; n++)
    rows[n] = &initial[n];
  PANTA_TRY(panta_field_evaluate(&setup->problem.initial, 1, position, 0, rows, error));
  initial[PANTA_T] = panta_eos_temperature_at(&setup->problem.eos, initial[PANTA_RHO],
                                              initial[PANTA_P] + setup->problem.material.p_ref);
  panta_bc_batch batch = {.count = 1,
                          .position = {position[0], position[1], position[2] ? position[2] : &zero},
                          .normal = {&one, &zero, &zero},
                          .mesh_velocity = {&zero, &zero, &zero},
                          .field = (const double *const *const *)field,
                          .heat_flux = &flux};
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    state[n] = initial[n];
    batch.initial[n] = &initial[n];
    batch.state[n] = &state[n];
  }
  condition->is->bc.state(condition->self, &batch);
  *writes = flux != DBL_MIN;
  return PANTA_OK;
}

panta_status panta_rules_try_heat_flux(panta_case *setup, panta_boundary *boundary,
                                       const double *const position[3], panta_error *error) {
  const panta_problem *problem = &setup->problem;
  const panta_instance *condition = &boundary->condition;
  const panta_bc_rule rule = condition->is->bc.rule(condition->self);
  if (rule.surface == PANTA_BC_OPEN || rule.fixed_temperature)
    return PANTA_OK;
  PANTA_TRY(panta_ranks_agree(
      writes_heat_flux(setup, condition, position, &boundary->has_heat_flux, error), error));
  const bool conducts = setup->kappa > 0 || problem->has_conduction;
  PANTA_REQUIRE(
      !boundary->has_heat_flux || (conducts && problem->material.ch == 0), error, PANTA_BAD_INPUT,
      "%s: boundary.%s gives a heat flux, which needs Fourier's conduction: %s", setup->path,
      boundary->name, conducts ? "remove material.ch" : "give material.kappa, without ch");
  return PANTA_OK;
}
