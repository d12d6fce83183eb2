#include <panta/source.h>

enum { VALUE };

static const panta_param params[] = {
    [VALUE] = {.name = "value", .help = "the mass per volume and time", .type = PANTA_SCALAR_FIELD},
    {0}};

static void source(const void *self, const panta_source_batch *batch) {
  (void)self;
  for (int i = 0; i < batch->count; i++)
    batch->rate[PANTA_RHO][i] = batch->field[VALUE][0][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_source descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_SOURCE, panta_source), .name = "mass",
                 .description = "adds mass, and leaves velocity, pressure and scalars as they are",
                 .params = params},
      .source = source};
  return &descriptor.plugin;
}
