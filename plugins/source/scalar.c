#include <panta/source.h>

#include <stdio.h>
#include <string.h>

typedef struct target {
  const char *name;
  int scalar;
  char refusal[160];
} target;

enum { NAME, VALUE };

static const panta_param params[] = {
    [NAME] = {.name = "name", .help = "one of the case's scalars", .type = PANTA_TEXT},
    [VALUE] = {.name = "value", .help = "its mass per volume and time", .type = PANTA_SCALAR_FIELD},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  ((target *)instance)->name = arguments[NAME].text;
  return NULL;
}

static const char *bind(void *instance, int scalar_count, const char *const *scalar_names) {
  target *self = instance;
  for (self->scalar = 0; self->scalar < scalar_count; self->scalar++)
    if (strcmp(scalar_names[self->scalar], self->name) == 0)
      return NULL;
  snprintf(self->refusal, sizeof self->refusal,
           "undeclared scalar '%.64s'; add it to the case's `scalars`", self->name);
  return self->refusal;
}

/* rho dY/dt = value */
static void source(const void *self, const panta_source_batch *batch) {
  double *rate = batch->scalar_rate[((const target *)self)->scalar];
  for (int i = 0; i < batch->count; i++)
    rate[i] = batch->field[VALUE][0][i] / batch->state[PANTA_RHO][i];
}

const panta_plugin *panta_entry(void) {
  static const panta_source descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_SOURCE, panta_source), .name = "scalar",
                 .description = "makes or removes one scalar, at constant density",
                 .params = params, .instance_size = sizeof(target), .setup = setup},
      .source = source,
      .bind = bind};
  return &descriptor.plugin;
}
