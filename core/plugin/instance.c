#include "plugin/registry.h"

int panta_field_width(panta_type type) {
  static const int widths[] = {
      [PANTA_SCALAR_FIELD] = 1, [PANTA_VECTOR_FIELD] = 3, [PANTA_STATE_FIELD] = PANTA_T};
  return widths[type];
}

panta_status panta_instance_begin(const panta_registered *plugin, panta_pool *pool,
                                  panta_instance *instance, panta_error *error) {
  const panta_param *params = plugin->descriptor.plugin.params;
  int count = 0;
  while (params && params[count].name)
    count++;
  *instance = (panta_instance){.is = &plugin->descriptor,
                               .param_count = count,
                               .arguments = PANTA_ARRAY(pool, panta_argument, (size_t)count),
                               .fields = PANTA_ARRAY(pool, panta_field, (size_t)count)};
  PANTA_TRY(panta_pool_check(pool, "a plugin's parameters", error));

  for (int n = 0; n < count; n++) {
    panta_field *field = &instance->fields[n];
    instance->arguments[n].number = params[n].fallback;
    field->origin = params[n].name;
    field->width = params[n].presence == PANTA_DEFAULTED ? panta_field_width(params[n].type) : 0;
    for (int k = 0; k < field->width; k++)
      field->constant[k] = params[n].fallback;
  }
  return PANTA_OK;
}

panta_status panta_instance_setup(panta_instance *instance, panta_pool *pool, panta_error *error) {
  const panta_plugin *plugin = &instance->is->plugin;
  void *self = PANTA_ARRAY(pool, char, plugin->instance_size);
  PANTA_TRY(panta_pool_check(pool, "a plugin's data", error));
  const char *refusal = plugin->setup ? plugin->setup(self, instance->arguments) : NULL;
  PANTA_REQUIRE(!refusal, error, PANTA_BAD_INPUT, "%s plugin '%s': %s",
                panta_kind_name(plugin->kind), plugin->name, refusal);
  instance->self = self;
  return PANTA_OK;
}

panta_status panta_instance_bind(panta_instance *source, int scalar_count,
                                 const char *const *scalar_names, panta_error *error) {
  const panta_source *is = &source->is->source;
  const char *refusal = is->bind ? is->bind(source->self, scalar_count, scalar_names) : NULL;
  PANTA_REQUIRE(!refusal, error, PANTA_BAD_INPUT, "source plugin '%s': %s", is->plugin.name,
                refusal);
  return PANTA_OK;
}

double ***panta_field_buffers(const panta_instance *instance, panta_index count, panta_pool *pool) {
  double ***buffers = PANTA_ARRAY(pool, double **, instance->param_count);
  for (int n = 0; buffers && n < instance->param_count; n++) {
    const int width = instance->fields[n].width;
    buffers[n] = width ? PANTA_ARRAY(pool, double *, width) : NULL;
    for (int k = 0; buffers[n] && k < width; k++)
      buffers[n][k] = PANTA_ARRAY(pool, double, count);
  }
  return buffers;
}

void panta_instance_release(panta_instance *instance) {
  if (instance->is && instance->self && instance->is->plugin.release)
    instance->is->plugin.release(instance->self);
  instance->self = NULL;
}
