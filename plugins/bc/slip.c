#include <panta/bc.h>

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_CLOSED, .velocity = PANTA_BC_NORMAL_VELOCITY};
}

static void state(const void *self, const panta_bc_batch *batch) {
  (void)self;
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < batch->count; i++)
      batch->state[PANTA_VELOCITY + k][i] = batch->mesh_velocity[k][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {.plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "slip",
                                                 .description = "a frictionless, adiabatic wall"},
                                      .rule = rule,
                                      .state = state};
  return &descriptor.plugin;
}
