/* material.rheology: what it may stand beside, and what a trial call shows of it. */
#include "case/rules.h"

#include "base/log.h"
#include "base/ranks.h"
#include "plugin/eos_state.h"

panta_status panta_rules_settle_rheology(const panta_draft *draft, panta_error *error) {
  const panta_problem *problem = &draft->setup.problem;
  if (!problem->rheology.is)
    return PANTA_OK;
  const panta_rheology *is = &problem->rheology.is->rheology;
  PANTA_REQUIRE(!is->flow_stress, error, PANTA_BAD_INPUT,
                "material.rheology: '%s' gives a flow stress, and panta has no plasticity",
                is->plugin.name);
  PANTA_REQUIRE(!is->transport || (problem->material.cs == 0 && problem->material.ch == 0), error,
                PANTA_BAD_INPUT,
                "material.rheology: '%s' is a law for a fluid without shear or heat waves; remove "
                "%s",
                is->plugin.name, problem->is_solid ? "it, or E and nu" : "cs and ch");
  return PANTA_OK;
}

typedef struct coefficients {
  double mu, kappa;
} coefficients;

static coefficients transport_at(const panta_problem *problem, double rho, double p,
                                 coefficients given) {
  const double rate = 1, T = panta_eos_temperature_at(&problem->eos, rho, p);
  const panta_transport_batch batch = {1, &rho, &p, &T, &rate, rate, &given.mu, &given.kappa};
  problem->rheology.is->rheology.transport(problem->rheology.self, &batch);
  return given;
}

panta_status panta_rules_try_rheology(panta_draft *draft, const double *const position[3],
                                      panta_error *error) {
  panta_problem *problem = &draft->setup.problem;
  if (!problem->rheology.is || !problem->rheology.is->rheology.transport)
    return PANTA_OK;
  double rho = 0, p = 0;
  double *const state[PANTA_MAX_FIELD_WIDTH] = {[PANTA_RHO] = &rho, [PANTA_P] = &p};
  PANTA_TRY(panta_ranks_agree(panta_field_evaluate(&problem->initial, 1, position, 0, state, error),
                              error));
  p += problem->material.p_ref;
  const coefficients given = {fmax(draft->mu, 0), fmax(draft->kappa, 0)};
  const coefficients with = transport_at(problem, rho, p, given);
  const coefficients without = transport_at(problem, rho, p, (coefficients){0});
  const coefficients doubled =
      transport_at(problem, rho, p, (coefficients){2 * given.mu, 2 * given.kappa});
  problem->has_viscosity = with.mu != 0;
  problem->has_conduction = with.kappa != 0;
  const char *name = problem->rheology.is->plugin.name;
  if (given.mu > 0 && with.mu == without.mu && with.mu == doubled.mu)
    panta_warning("%s: material.mu has no effect, since the rheology '%s' sets the viscosity",
                  draft->setup.path, name);
  if (given.kappa > 0 && with.kappa == without.kappa && with.kappa == doubled.kappa)
    panta_warning("%s: material.kappa has no effect, since the rheology '%s' sets the conductivity",
                  draft->setup.path, name);
  return PANTA_OK;
}
