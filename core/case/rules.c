#include "case/rules.h"

#include "base/log.h"
#include "case/effort.h"

#include <string.h>

static panta_status settle_mesh(panta_draft *draft, panta_error *error) {
  panta_mesh_recipe *recipe = &draft->setup.recipe;
  const int dim = draft->cells.length;
  PANTA_REQUIRE(dim || recipe->file, error, PANTA_BAD_INPUT, "mesh needs a box or a file");
  PANTA_REQUIRE(!dim || !recipe->file, error, PANTA_BAD_INPUT,
                "mesh has both a box and a file; keep one");
  PANTA_REQUIRE(draft->lower.length == dim && draft->upper.length == dim, error, PANTA_BAD_INPUT,
                "mesh.box: lower, upper and cells have %d, %d and %d entries; give each two for 2D "
                "or three for 3D",
                draft->lower.length, draft->upper.length, dim);
  recipe->dim = dim;
  for (int axis = 0; axis < dim; axis++) {
    const double cells = draft->cells.value[axis];
    PANTA_REQUIRE(cells >= 1 && cells == floor(cells), error, PANTA_BAD_INPUT,
                  "mesh.box.cells[%d] must be a whole number, at least 1, not %s%s", axis + 1,
                  panta_words_number(cells).text,
                  cells == floor(cells) ? "" : "; Lua divides to a whole number with //");
    PANTA_REQUIRE(cells < 0x1p62, error, PANTA_BAD_INPUT, "mesh.box.cells[%d] is too large: %g",
                  axis + 1, cells);
    recipe->lower[axis] = draft->lower.value[axis];
    recipe->upper[axis] = draft->upper.value[axis];
    recipe->cells[axis] = (int64_t)cells;
  }
  return PANTA_OK;
}

/* A transport coefficient and the relaxation time that stands for it. */
typedef struct relaxation {
  const char *coefficient_name, *time_name, *speed_name;
  const char *without, *unrelaxed; /* the material with no such transport, and with no relaxation */
  double coefficient, time;        /* NaN where absent */
  double speed, scale;             /* coefficient = scale speed^2 time */
} relaxation;

static panta_status settle_relaxation(panta_reader *reader, relaxation of, double *coefficient,
                                      double *time, panta_error *error) {
  const char *name = of.coefficient_name;
  PANTA_REQUIRE(isnan(of.coefficient) || isnan(of.time), error, PANTA_BAD_INPUT,
                "material has both %s and %s, and each fixes the other; keep one", name,
                of.time_name);
  PANTA_REQUIRE(!(of.coefficient == 0 && of.speed > 0), error, PANTA_BAD_INPUT,
                "material.%s = 0 with %s > 0 would make %s zero; for %s set %s = 0, and for %s "
                "leave %s out",
                name, of.speed_name, of.time_name, of.without, of.speed_name, of.unrelaxed, name);
  if (!isnan(of.time) && of.speed == 0)
    panta_warning("%s: material.%s has no effect on the flow, since %s = 0", reader->setup->path,
                  of.time_name, of.speed_name);
  *time = isnan(of.time) ? INFINITY : of.time;
  if (of.coefficient > 0)
    *coefficient = of.coefficient;
  if (of.coefficient > 0 && of.speed > 0) {
    *time = of.coefficient / (of.scale * of.speed * of.speed);
    PANTA_REQUIRE(isnormal(*time), error, PANTA_BAD_INPUT,
                  "material.%s and %s give %s = %g, which is out of range", name, of.speed_name,
                  of.time_name, *time);
    panta_reader_record(reader, panta_words_format("material.%s", of.time_name).text,
                        panta_words_format("%.15g", *time).text);
  }
  return PANTA_OK;
}

static panta_status settle_material(panta_reader *reader, panta_draft *draft, panta_error *error) {
  panta_case *setup = &draft->setup;
  panta_material *material = &setup->problem.material;
  const relaxation shear = {
      "mu",      "tau1",      "cs",         "an inviscid fluid", "an elastic solid",
      draft->mu, draft->tau1, material->cs, material->rho0 / 6};
  const relaxation heat = {
      "kappa",      "tau2",      "ch",         "no heat conduction",         "undamped heat waves",
      draft->kappa, draft->tau2, material->ch, material->rho0 * material->T0};
  PANTA_TRY(settle_relaxation(reader, shear, &setup->mu, &material->tau1, error));
  PANTA_TRY(settle_relaxation(reader, heat, &setup->kappa, &material->tau2, error));
  panta_problem *problem = &setup->problem;
  problem->mu = material->cs > 0 ? 0 : setup->mu;
  problem->kappa = material->ch > 0 ? 0 : setup->kappa;
  problem->has_viscosity = problem->mu > 0;
  problem->has_conduction = problem->kappa > 0;
  return PANTA_OK;
}

static panta_status settle_scheme(panta_draft *draft, panta_error *error) {
  static const double unstable_cfl = 0.9;
  panta_case *setup = &draft->setup;
  panta_scheme *scheme = &setup->problem.scheme;
  scheme->limits_conserved = draft->variables == 1;
  scheme->waves = (panta_waves)draft->waves;
  setup->problem.steady = isnan(draft->steady) ? 0 : draft->steady;
  setup->problem.is_viscous = setup->mu > 0;
  PANTA_REQUIRE(
      setup->problem.steady == 0 || setup->stop > 0, error, PANTA_BAD_INPUT,
      "time.steady seeks the state under the loads of time.stop, which is 0; give a positive stop");
  scheme->order = (int)draft->order;
  scheme->picard = (int)draft->picard;
  scheme->solver = (panta_linear_method)draft->solver;
  PANTA_REQUIRE(scheme->solver != PANTA_SOLVE_AMG || panta_preconditioner_exists(PANTA_SOLVE_AMG),
                error, PANTA_BAD_INPUT,
                "scheme.solver = \"amg\" needs hypre, and this panta was built without it; use "
                "\"auto\", or install libhypre-dev and build again");
  setup->problem.limits.stop = setup->stop;
  setup->max_steps = draft->max_steps < 0x1p62 ? (int64_t)draft->max_steps : INT64_MAX;
  if (setup->problem.limits.cfl >= unstable_cfl)
    panta_warning("%s: time.cfl = %g is likely to be unstable; 0.5 is safe", setup->path,
                  setup->problem.limits.cfl);
  return PANTA_OK;
}

static bool is_recorded(const panta_case *setup, const char *key) {
  for (int n = 0; n < setup->setting_count; n++)
    if (strcmp(setup->settings[n].key, key) == 0)
      return true;
  return false;
}

static void settle_fields(panta_reader *reader, panta_case *setup) {
  panta_problem *problem = &setup->problem;
  bool *fields = setup->output.fields;
  const bool needs_A = problem->material.cs > 0 || problem->scheme.cleaning_A > 0;
  const bool needs_J = problem->material.ch > 0 || problem->scheme.cleaning_J > 0;
  if (!is_recorded(setup, "output.fields")) {
    fields[PANTA_FIELD_RHO] = fields[PANTA_FIELD_VELOCITY] = true;
    fields[PANTA_FIELD_P] = fields[PANTA_FIELD_T] = true;
    fields[PANTA_FIELD_A] = needs_A;
    fields[PANTA_FIELD_J] = needs_J;
    fields[PANTA_FIELD_PLASTIC_STRAIN] = panta_yields(problem);
    for (int n = 0; n < problem->scalar_count; n++)
      fields[PANTA_FIELD_COUNT + n] = true;
    panta_words list = {""};
    for (int field = 0; field < PANTA_MOST_FIELDS; field++)
      if (fields[field])
        panta_words_append(&list, panta_output_field_name(problem, field));
    panta_reader_record(reader, "output.fields", list.text);
  }
  problem->shows_displacement =
      fields[PANTA_FIELD_DISPLACEMENT] || problem->sampled[PANTA_SAMPLED_DISPLACEMENT];
  problem->shows_A = fields[PANTA_FIELD_A];
  problem->shows_J = fields[PANTA_FIELD_J];
  problem->carries_A_and_J = needs_A || needs_J || fields[PANTA_FIELD_A] || fields[PANTA_FIELD_J];
}

static panta_status settle_forces(panta_draft *draft, panta_error *error) {
  panta_problem *problem = &draft->setup.problem;
  const double *g = draft->gravity.value;
  memcpy(problem->gravity, g, sizeof problem->gravity);
  problem->source_count = draft->sources.count;
  problem->sources = draft->sources.items;
  PANTA_REQUIRE(problem->background.width == 0 || g[0] != 0 || g[1] != 0 || g[2] != 0, error,
                PANTA_BAD_INPUT,
                "background is a state in balance with gravity, and the case has none; add "
                "`gravity`, or remove `background`");
  return PANTA_OK;
}

panta_status panta_rules_apply(panta_reader *reader, panta_draft *draft, panta_error *error) {
  PANTA_TRY(settle_mesh(draft, error));
  PANTA_TRY(panta_rules_settle_moduli(reader, draft, error));
  PANTA_TRY(panta_rules_settle_rheology(draft, error));
  PANTA_TRY(settle_material(reader, draft, error));
  PANTA_TRY(settle_scheme(draft, error));
  panta_rules_list_slits(draft);
  PANTA_TRY(panta_pool_check(reader->pool, "the case", error));
  settle_fields(reader, &draft->setup);
  PANTA_TRY(panta_effort_check_keys(&draft->setup, error));
  return settle_forces(draft, error);
}
