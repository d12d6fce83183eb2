/* A source term for panta. It starts as a drag that turns the motion into heat. */
#include <panta/source.h>

typedef struct model {
  double rate;
} model;

enum { RATE };
static const panta_param params[] = {
    [RATE] = {"rate", "at which the velocity decays", .bounds = PANTA_AT_LEAST, .lower = 0}, {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  *(model *)instance = (model){arguments[RATE].number};
  return NULL;
}

/* The place to look up the scalars that the source uses. Returns NULL, or why it cannot work. */
static const char *bind(void *instance, int scalar_count, const char *const *scalar_names) {
  (void)instance, (void)scalar_count, (void)scalar_names;
  return NULL;
}

/* The results arrive as zero. Threads call this concurrently. */
static void source(const void *self, const panta_source_batch *batch) {
  const model m = *(const model *)self;
  for (int i = 0; i < batch->count; i++) {
    for (int k = 0; k < 3; k++) {
      const double u = batch->state[PANTA_VELOCITY + k][i];
      batch->force[k][i] = -m.rate * batch->state[PANTA_RHO][i] * u;
      batch->heat[i] -= batch->force[k][i] * u;
    }
    batch->stiffness[i] = m.rate;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_source descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_SOURCE, panta_source), .name = "@NAME@",
                 .description = "a source term", .params = params, .instance_size = sizeof(model),
                 .setup = setup},
      .source = source,
      .bind = bind};
  return &descriptor.plugin;
}
