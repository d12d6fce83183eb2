#include <panta/bc.h>

enum { P, RHO, TEMPERATURE };

static const panta_param params[] = {
    [P] = {.name = "p",
           .help = "the pressure outside, relative to p_ref",
           .type = PANTA_SCALAR_FIELD,
           .presence = PANTA_DEFAULTED},
    [RHO] = {.name = "rho",
             .help = "the density of what enters, in place of T",
             .type = PANTA_SCALAR_FIELD,
             .presence = PANTA_OPTIONAL,
             .bounds = PANTA_ABOVE},
    [TEMPERATURE] = {.name = "T",
                     .help = "the temperature of what enters; absent, it has the initial entropy",
                     .type = PANTA_SCALAR_FIELD,
                     .presence = PANTA_OPTIONAL,
                     .bounds = PANTA_ABOVE},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  (void)instance;
  return arguments[RHO].given && arguments[TEMPERATURE].given ? "give rho or T, not both" : NULL;
}

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_OPEN, .pressure = PANTA_BC_FIXED_PRESSURE};
}

static void state(const void *self, const panta_bc_batch *batch) {
  static const int component[] = {[P] = PANTA_P, [RHO] = PANTA_RHO, [TEMPERATURE] = PANTA_T};
  (void)self;
  for (int n = P; n <= TEMPERATURE; n++)
    for (int i = 0; batch->field[n] && i < batch->count; i++)
      batch->state[component[n]][i] = batch->field[n][0][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "pressure",
                 .description = "an opening at a given pressure", .params = params, .setup = setup},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
