/* material.rheology: what it may stand beside, and what a trial call shows of it. */
#include "case/rules.h"

#include "base/log.h"
#include "base/ranks.h"
#include "plugin/eos_state.h"

static panta_status check_yielding(const panta_draft *draft, panta_error *error) {
  const panta_problem *problem = &draft->setup.problem;
  const char *name = problem->rheology.is->plugin.name;
  PANTA_REQUIRE(problem->material.cs > 0, error, PANTA_BAD_INPUT,
                "material.rheology: '%s' is a law for a solid, and this material has no shear "
                "stiffness; give E and nu, or cs",
                name);
  PANTA_REQUIRE(!(draft->mu > 0) && !isfinite(draft->tau1), error, PANTA_BAD_INPUT,
                "material.rheology: '%s' is a law for a solid that is elastic until it yields, and "
                "with %s this one creeps under any stress; remove one of them",
                name, draft->mu > 0 ? "mu" : "tau1");
  PANTA_REQUIRE(
      problem->scheme.cleaning_A == 0, error, PANTA_BAD_INPUT,
      "scheme.cleaning.A would remove the curl that plastic flow gives A, and with it the "
      "residual stress; leave it out beside the rheology '%s'",
      name);
  PANTA_REQUIRE(
      !draft->setup.initial_from, error, PANTA_BAD_INPUT,
      "initial.from does not carry the plastic strain that the rheology '%s' needs; go on "
      "with --restart, or give an initial state",
      name);
  return PANTA_OK;
}

static double flow_stress_at(const panta_problem *problem, double T) {
  const double strain = 0.1, rate = 0;
  double stress = 0, by_strain = 0, by_rate = 0;
  const panta_flow_stress_batch batch = {
      1, &problem->material.rho0, &T, &strain, &rate, &stress, &by_strain, &by_rate};
  problem->rheology.is->rheology.flow_stress(problem->rheology.self, &batch);
  return stress;
}

/* E and nu alone give a heat capacity that is no metal's. */
static void check_softening(const panta_case *setup) {
  const panta_problem *problem = &setup->problem;
  const double T0 = problem->material.T0;
  if (problem->eos_is_implied && flow_stress_at(problem, T0) != flow_stress_at(problem, 1e4 * T0))
    panta_warning("%s: the rheology '%s' softens with heat, but E and nu give no true heat "
                  "capacity, so the metal stays near material.T0 = %g. To let it warm, add eos = "
                  "{ \"liquid\", rho0 = ..., T0 = ..., c0 = ..., beta = ..., cp = ... }",
                  setup->path, problem->rheology.is->plugin.name, T0);
}

panta_status panta_rules_settle_rheology(const panta_draft *draft, panta_error *error) {
  const panta_problem *problem = &draft->setup.problem;
  PANTA_REQUIRE(panta_yields(problem) || !(problem->sampled[PANTA_SAMPLED_PLASTIC_STRAIN] ||
                                           draft->setup.output.fields[PANTA_FIELD_PLASTIC_STRAIN]),
                error, PANTA_BAD_INPUT,
                "output: plastic_strain needs a material that yields; add a material.rheology such "
                "as { \"von_mises\", yield = ... }, or leave it out");
  if (!problem->rheology.is)
    return PANTA_OK;
  const panta_rheology *is = &problem->rheology.is->rheology;
  if (is->flow_stress) {
    PANTA_TRY(check_yielding(draft, error));
    check_softening(&draft->setup);
  }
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
