/* Opens one shared object and checks its descriptor. */
#ifndef PANTA_PLUGIN_LOADER_H
#define PANTA_PLUGIN_LOADER_H

#include "plugin/instance.h"

#include <ltdl.h>

/* Needs lt_dlinit(). On success the caller closes the handle; on failure nothing is open. */
panta_status panta_plugin_load(const char *file, lt_dlhandle *handle, panta_descriptor *descriptor,
                               panta_error *error);

/* Copies what panta_entry() returned, if the core can use it. */
panta_status panta_descriptor_read(const panta_plugin *plugin, panta_descriptor *descriptor,
                                   panta_error *error);

#endif
