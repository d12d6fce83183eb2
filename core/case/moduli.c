/* material.E and nu: they give cs, and an equation of state unless the case has one. */
#include "case/rules.h"

#include <string.h>

/* Given constants agree with E and nu to this share, which passes values of three digits. */
static const double AGREEMENT = 0.01;
/* G / K at nu = 0.5, and how far above that a given equation of state may lie. */
static const double LEAST_COMPLIANCE = 1e-7, NEGLIGIBLE_COMPLIANCE = 1e-3;

/* A stiffened gas with the bulk modulus K and the temperature T0 at (rho0, p_ref). */
static panta_status make_eos(panta_reader *reader, double K, panta_error *error) {
  panta_problem *problem = &reader->setup->problem;
  const panta_material *material = &problem->material;
  const double square = K / material->rho0;
  const struct {
    const char *name;
    double value;
  } given[] = {{"gamma", 2},
               {"cv", square / (2 * material->T0)},
               {"rho0", material->rho0},
               {"c0", sqrt(square)},
               {"p0", material->p_ref}};
  const panta_registered *plugin = NULL;
  PANTA_TRY(panta_registry_find(reader->registry, PANTA_EOS, "stiffened", &plugin, error));
  PANTA_TRY(panta_instance_begin(plugin, reader->pool, &problem->eos, error));
  panta_reader_record(reader, "material.eos", "stiffened");
  for (int n = 0; n < problem->eos.param_count; n++)
    for (size_t k = 0; k < sizeof given / sizeof *given; k++)
      if (strcmp(plugin->descriptor.plugin.params[n].name, given[k].name) == 0) {
        problem->eos.arguments[n] = (panta_argument){.given = true, .number = given[k].value};
        panta_reader_record(reader, panta_words_format("material.eos.%s", given[k].name).text,
                            panta_words_number(given[k].value).text);
      }
  return panta_instance_setup(&problem->eos, reader->pool, error);
}

static panta_status check_eos(const panta_problem *problem, double G, double compliance,
                              panta_error *error) {
  const double rho = problem->material.rho0, p = problem->material.p_ref;
  double energy = 0, by_rho = 0, by_p = 0;
  problem->eos.is->eos.energy(problem->eos.self, 1, &rho, &p, &energy, &by_rho, &by_p);
  const double K = (energy + p - rho * by_rho) / by_p;
  PANTA_REQUIRE(fabs(G / K - compliance) <= AGREEMENT * compliance + NEGLIGIBLE_COMPLIANCE, error,
                PANTA_BAD_INPUT,
                "material.eos has the bulk modulus %.4g at rho0 and p_ref, which contradicts E and "
                "nu: they give %.4g. Leave eos out, or give cs in place of E and nu",
                K, G / compliance);
  return PANTA_OK;
}

panta_status panta_rules_settle_moduli(panta_reader *reader, panta_draft *draft,
                                       panta_error *error) {
  panta_problem *problem = &draft->setup.problem;
  panta_material *material = &problem->material;
  const double E = draft->E, nu = draft->nu;
  PANTA_REQUIRE(!isnan(E) == !isnan(nu), error, PANTA_BAD_INPUT,
                "material has %s but no %s; an elastic solid needs both", isnan(E) ? "nu" : "E",
                isnan(E) ? "E" : "nu");
  problem->is_solid = !isnan(E);
  PANTA_REQUIRE(
      problem->is_solid || problem->eos.is, error, PANTA_BAD_INPUT,
      "material.eos is missing: the equation of state; a solid may give E and nu instead");
  problem->eos_is_implied = !problem->eos.is;
  if (problem->eos.is && problem->eos.is->eos.set_p_ref)
    problem->eos.is->eos.set_p_ref(problem->eos.self, material->p_ref);
  if (!problem->is_solid)
    return PANTA_OK;
  const double G = E / (2 * (1 + nu)), cs = sqrt(G / material->rho0);
  const double compliance = 3 * (1 - 2 * nu) / (2 * (1 + nu));
  PANTA_REQUIRE(isnormal(G / LEAST_COMPLIANCE) && isnormal(cs * cs / LEAST_COMPLIANCE), error,
                PANTA_BAD_INPUT, "material.E, nu and rho0 give cs = %g, which is out of range", cs);
  PANTA_REQUIRE(
      material->cs == 0 || fabs(material->cs - cs) <= 0.5 * AGREEMENT * cs, error, PANTA_BAD_INPUT,
      "material.cs = %g contradicts E, nu and rho0, which give %g; leave cs out", material->cs, cs);
  material->cs = cs;
  for (int n = 0; n < draft->setup.setting_count; n++)
    if (strcmp(draft->setup.settings[n].key, "material.cs") == 0)
      draft->setup.settings[n].value =
          panta_pool_format(reader->pool, "%s", panta_words_number(cs).text);
  PANTA_TRY(panta_pool_check(reader->pool, "the case", error));
  return problem->eos.is ? check_eos(problem, G, compliance, error)
                         : make_eos(reader, G / fmax(compliance, LEAST_COMPLIANCE), error);
}
