#include <panta/bc.h>

enum { P, TRACTION };

static const panta_param params[] = {
    [P] = {.name = "p",
           .help = "the pressure outside, relative to p_ref",
           .type = PANTA_SCALAR_FIELD,
           .presence = PANTA_DEFAULTED},
    /* The core reads this one itself. */
    [TRACTION] = {.name = "traction",
                  .help = "a further force on a solid, per present area",
                  .type = PANTA_VECTOR_FIELD,
                  .presence = PANTA_OPTIONAL},
    {0}};

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_FREE, .pressure = PANTA_BC_FIXED_PRESSURE};
}

static void state(const void *self, const panta_bc_batch *batch) {
  (void)self;
  for (int i = 0; i < batch->count; i++)
    batch->state[PANTA_P][i] = batch->field[P][0][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "free_surface",
                 .description = "moves with the material, and bears only the outer pressure",
                 .params = params},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
