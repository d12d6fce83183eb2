/* A loaded plugin together with the values that a case gave its parameters. */
#ifndef PANTA_PLUGIN_INSTANCE_H
#define PANTA_PLUGIN_INSTANCE_H

#include "base/field.h"

#include <panta/bc.h>
#include <panta/eos.h>
#include <panta/flux.h>
#include <panta/limiter.h>
#include <panta/meshmotion.h>
#include <panta/rheology.h>
#include <panta/source.h>

/* The loader copies a descriptor into zeroed memory, so members that an older plugin lacks are 0.
 */
typedef union panta_descriptor {
  panta_plugin plugin;
  panta_eos eos;
  panta_flux flux;
  panta_limiter limiter;
  panta_meshmotion meshmotion;
  panta_bc bc;
  panta_source source;
  panta_rheology rheology;
} panta_descriptor;

typedef struct panta_instance {
  const panta_descriptor *is; /* NULL if absent */
  void *self;
  int param_count;
  panta_argument *arguments; /* [parameter] */
  panta_field *fields;       /* [parameter]; of width 0 where absent or no field */
} panta_instance;

/* Room for the values of a plugin's fields at `count` points: [parameter][component][point]. */
double ***panta_field_buffers(const panta_instance *instance, panta_index count, panta_pool *pool);

#endif
