#include "plugin/loader.h"

#include "plugin/registry.h"

#include <dlfcn.h>
#include <string.h>

#define END_OF(type, member) (offsetof(type, member) + sizeof(((type *)NULL)->member))

/* What follows a kind's last required function is optional. */
static const size_t least_size[] = {[PANTA_EOS] = END_OF(panta_eos, temperature),
                                    [PANTA_FLUX] = END_OF(panta_flux, flux),
                                    [PANTA_LIMITER] = END_OF(panta_limiter, limit),
                                    [PANTA_MESHMOTION] = END_OF(panta_meshmotion, move),
                                    [PANTA_BC] = END_OF(panta_bc, state),
                                    [PANTA_SOURCE] = END_OF(panta_source, source),
                                    [PANTA_RHEOLOGY] = END_OF(panta_rheology, transport)};

static const char *missing_function(const panta_descriptor *is) {
  switch (is->plugin.kind) {
  case PANTA_EOS:
    return !is->eos.energy ? "energy" : !is->eos.temperature ? "temperature" : NULL;
  case PANTA_FLUX:
    return is->flux.flux ? NULL : "flux";
  case PANTA_LIMITER:
    return is->limiter.limit ? NULL : "limit";
  case PANTA_MESHMOTION:
    return is->meshmotion.move ? NULL : "move";
  case PANTA_SOURCE:
    return is->source.source ? NULL : "source";
  case PANTA_RHEOLOGY:
    return is->rheology.transport || is->rheology.flow_stress ? NULL : "transport' or 'flow_stress";
  default:
    return !is->bc.rule ? "rule" : !is->bc.state ? "state" : NULL;
  }
}

static panta_status check_params(const panta_plugin *plugin, panta_error *error) {
  const bool takes_fields =
      plugin->kind == PANTA_BC || plugin->kind == PANTA_MESHMOTION || plugin->kind == PANTA_SOURCE;
  for (const panta_param *param = plugin->params; param && param->name; param++) {
    PANTA_REQUIRE(
        (unsigned)param->type <= PANTA_STATE_FIELD && (unsigned)param->presence <= PANTA_OPTIONAL,
        error, PANTA_BAD_INPUT, "its parameter '%s' has an unknown type or presence", param->name);
    PANTA_REQUIRE(
        takes_fields || param->type < PANTA_SCALAR_FIELD, error, PANTA_BAD_INPUT,
        "its parameter '%s' is a field, which only bc, meshmotion and source plugins may take",
        param->name);
    PANTA_REQUIRE(
        param->presence != PANTA_DEFAULTED ||
            (param->type != PANTA_TEXT && param->type != PANTA_STATE_FIELD),
        error, PANTA_BAD_INPUT,
        "its parameter '%s' is a text or a state, which has no default: use PANTA_OPTIONAL",
        param->name);
    PANTA_REQUIRE(plugin->kind != PANTA_BC || strcmp(param->name, "mesh_velocity") != 0, error,
                  PANTA_BAD_INPUT, "it declares 'mesh_velocity', which the core adds itself");
    for (const panta_param *earlier = plugin->params; earlier < param; earlier++)
      PANTA_REQUIRE(strcmp(earlier->name, param->name) != 0, error, PANTA_BAD_INPUT,
                    "it declares the parameter '%s' twice", param->name);
  }
  return PANTA_OK;
}

panta_status panta_descriptor_read(const panta_plugin *plugin, panta_descriptor *descriptor,
                                   panta_error *error) {
  PANTA_REQUIRE(plugin, error, PANTA_BAD_INPUT, "its panta_entry() returns no descriptor");
  PANTA_REQUIRE(plugin->abi == PANTA_ABI, error, PANTA_BAD_INPUT,
                "it was built for ABI version %d, and this panta has ABI version %d", plugin->abi,
                PANTA_ABI);
  PANTA_REQUIRE(plugin->kind >= PANTA_EOS && plugin->kind <= PANTA_LAST_KIND, error,
                PANTA_BAD_INPUT, "its kind, %d, is unknown", (int)plugin->kind);
  PANTA_REQUIRE(plugin->size >= least_size[plugin->kind], error, PANTA_BAD_INPUT,
                "its descriptor has %zu bytes, and the ABI of its kind needs %zu", plugin->size,
                least_size[plugin->kind]);

  memset(descriptor, 0, sizeof *descriptor);
  memcpy(descriptor, plugin, plugin->size < sizeof *descriptor ? plugin->size : sizeof *descriptor);
  if (!plugin->description)
    descriptor->plugin.description = "";
  PANTA_REQUIRE(plugin->name && plugin->name[0], error, PANTA_BAD_INPUT, "it has no name");
  const char *missing = missing_function(descriptor);
  PANTA_REQUIRE(!missing, error, PANTA_BAD_INPUT, "its descriptor lacks the function '%s'",
                missing);
  return check_params(plugin, error);
}

static panta_status open_file(const char *file, lt_dlhandle *handle, panta_error *error) {
  /* libltdl calls every failure "file not found", and binds lazily, so that a missing symbol would
   * end a run halfway. The system's loader gives the real cause, and gives it now. */
  void *probe = dlopen(file, RTLD_NOW | RTLD_LOCAL);
  PANTA_REQUIRE(probe, error, PANTA_BAD_INPUT, "it cannot be loaded (%s)", dlerror());
  *handle = lt_dlopen(file);
  dlclose(probe);
  PANTA_REQUIRE(*handle, error, PANTA_BAD_INPUT, "it cannot be loaded (%s)", lt_dlerror());
  return PANTA_OK;
}

panta_status panta_plugin_load(const char *file, lt_dlhandle *handle, panta_descriptor *descriptor,
                               panta_error *error) {
  PANTA_TRY(open_file(file, handle, error));
  const union {
    void *address;
    const panta_plugin *(*call)(void);
  } entry = {lt_dlsym(*handle, "panta_entry")};
  const panta_status status =
      entry.call ? panta_descriptor_read(entry.call(), descriptor, error)
                 : PANTA_FAIL(error, PANTA_BAD_INPUT, "it does not define panta_entry()");
  if (status != PANTA_OK)
    lt_dlclose(*handle);
  return status;
}
