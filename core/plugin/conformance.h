/* The properties that the core relies on in every plugin of a kind, tried on seeded data. */
#ifndef PANTA_PLUGIN_CONFORMANCE_H
#define PANTA_PLUGIN_CONFORMANCE_H

#include "plugin/registry.h"

enum { PANTA_MOST_PROPERTIES = 16 };

typedef struct panta_finding {
  const char *property;
  bool advisory;     /* its failure is worth a warning only */
  char failure[512]; /* the first counterexample; empty if the property held */
} panta_finding;

typedef struct panta_conformance {
  int count;
  panta_finding findings[PANTA_MOST_PROPERTIES];
} panta_conformance;

/* `settings` are "name=value". Other parameters get trial values within their bounds, and those
 * that may be left out are tried both ways. A source is bound to the scalars of
 * "scalars=a,b", or else to one for each of its texts. An error means that the suite could not run.
 */
panta_status panta_conformance_run(const panta_registered *plugin, int setting_count,
                                   char *const *settings, panta_conformance *result,
                                   panta_error *error);

int panta_conformance_failures(const panta_conformance *result);

#endif
