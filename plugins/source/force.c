#include <panta/source.h>

enum { VALUE };

static const panta_param params[] = {
    [VALUE] = {.name = "value", .help = "the force per volume", .type = PANTA_VECTOR_FIELD}, {0}};

static void source(const void *self, const panta_source_batch *batch) {
  (void)self;
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < batch->count; i++)
      batch->force[k][i] = batch->field[VALUE][k][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_source descriptor = {.plugin = {PANTA_DESCRIBE(PANTA_SOURCE, panta_source),
                                                     .name = "force", .description = "a body force",
                                                     .params = params},
                                          .source = source};
  return &descriptor.plugin;
}
