#include <panta/source.h>

enum { RATE };

static const panta_param params[] = {[RATE] = {.name = "rate",
                                               .help = "at which the velocity decays, in 1 / time",
                                               .type = PANTA_SCALAR_FIELD,
                                               .bounds = PANTA_AT_LEAST},
                                     {0}};

/* force = -rate rho u */
static void source(const void *self, const panta_source_batch *batch) {
  const double *rate = batch->field[RATE][0], *rho = batch->state[PANTA_RHO];
  (void)self;
  for (int i = 0; i < batch->count; i++) {
    for (int k = 0; k < 3; k++)
      batch->force[k][i] = -rate[i] * rho[i] * batch->state[PANTA_VELOCITY + k][i];
    batch->stiffness[i] = rate[i];
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_source descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_SOURCE, panta_source), .name = "damping",
                 .description = "a drag toward rest, whose work leaves the material",
                 .params = params},
      .source = source};
  return &descriptor.plugin;
}
