#include <panta/bc.h>

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_OPEN, .pressure = PANTA_BC_RADIATING_PRESSURE};
}

static void state(const void *self, const panta_bc_batch *batch) {
  (void)self, (void)batch; /* the state outside is the one inside */
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "outflow",
                 .description = "lets material and sound leave, and imposes nothing"},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
