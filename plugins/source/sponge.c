#include <panta/source.h>

enum { RATE, STATE };

static const panta_param params[] = {[RATE] = {.name = "rate",
                                               .help = "at which departures decay, in 1 / time",
                                               .type = PANTA_SCALAR_FIELD,
                                               .bounds = PANTA_AT_LEAST},
                                     [STATE] = {.name = "state",
                                                .help = "toward which the material is drawn",
                                                .type = PANTA_STATE_FIELD},
                                     {0}};

/* dq/dt = rate (target - q) */
static void draw(int count, const double *rate, const double *target, const double *q,
                 double *change) {
  for (int i = 0; i < count; i++)
    change[i] = rate[i] * (target[i] - q[i]);
}

/* With one rate for all components, a wave decays without changing its shape or reflecting. */
static void source(const void *self, const panta_source_batch *batch) {
  const double *rate = batch->field[RATE][0], *const *target = batch->field[STATE];
  (void)self;
  for (int n = 0; n < PANTA_T; n++)
    draw(batch->count, rate, target[n], batch->state[n], batch->rate[n]);
  for (int n = 0; n < batch->scalar_count; n++)
    draw(batch->count, rate, target[PANTA_SCALARS + n], batch->scalars[n], batch->scalar_rate[n]);
  for (int i = 0; i < batch->count; i++)
    batch->stiffness[i] = rate[i];
}

const panta_plugin *panta_entry(void) {
  static const panta_source descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_SOURCE, panta_source), .name = "sponge",
                 .description = "draws the whole state toward a given one", .params = params},
      .source = source};
  return &descriptor.plugin;
}
