/* The plugins found in PANTA_PLUGIN_PATH and in the command's own plugin folder. */
#ifndef PANTA_PLUGIN_REGISTRY_H
#define PANTA_PLUGIN_REGISTRY_H

#include "plugin/instance.h"

typedef struct panta_registered {
  panta_descriptor descriptor;
  const char *file;
  const char *hides; /* a later file with the same kind and name, or NULL */
} panta_registered;

#define PANTA_LAST_KIND PANTA_RHEOLOGY

typedef struct panta_registry panta_registry;

/* Of two plugins with one kind and name, the first found counts. A file that is no usable plugin is
 * an error. */
panta_status panta_registry_open(panta_registry **registry, panta_error *error);
void panta_registry_close(panta_registry *registry);

int panta_registry_count(const panta_registry *registry);
const panta_registered *panta_registry_at(const panta_registry *registry, int n);

/* An unknown name is an error that suggests the nearest one of that kind. */
panta_status panta_registry_find(const panta_registry *registry, panta_kind kind, const char *name,
                                 const panta_registered **found, panta_error *error);

const char *panta_kind_name(panta_kind kind);
/* The components of a parameter of this type; 0 if it is no field. A state is without scalars. */
int panta_field_width(panta_type type);

/* Allocates the arguments and fields, all absent or at their defaults, for the caller to fill. */
panta_status panta_instance_begin(const panta_registered *plugin, panta_pool *pool,
                                  panta_instance *instance, panta_error *error);
/* Runs the plugin's setup on the filled arguments. */
panta_status panta_instance_setup(panta_instance *instance, panta_pool *pool, panta_error *error);
/* Tells a source that is set up the names of the case's scalars. */
panta_status panta_instance_bind(panta_instance *source, int scalar_count,
                                 const char *const *scalar_names, panta_error *error);
/* Safe on an instance that is absent or was never set up. */
void panta_instance_release(panta_instance *instance);

#endif
