#include <panta/bc.h>

enum { STATE };

static const panta_param params[] = {
    [STATE] = {.name = "state",
               .help = "the state far outside; absent, the initial one",
               .type = PANTA_STATE_FIELD,
               .presence = PANTA_OPTIONAL},
    {0}};

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_OPEN, .pressure = PANTA_BC_FAR_PRESSURE};
}

static void state(const void *self, const panta_bc_batch *batch) {
  const double *const *given = batch->field[STATE] ? batch->field[STATE] : batch->initial;
  (void)self;
  for (int n = 0; n < PANTA_T; n++)
    for (int i = 0; i < batch->count; i++)
      batch->state[n][i] = given[n][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "farfield",
                 .description = "a distant state; waves and material pass both ways",
                 .params = params},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
