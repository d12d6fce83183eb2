/* Where the running command's own files lie, whether it is installed or in its build tree. */
#ifndef PANTA_BASE_HOME_H
#define PANTA_BASE_HOME_H

#include "base/memory.h"

typedef struct panta_home {
  bool installed;
  const char *command, *plugins, *headers, *cases; /* folders */
} panta_home;

panta_status panta_home_find(panta_pool *pool, panta_home *home, panta_error *error);

/* Loads one of the command's private shared objects, which the source folder `origin` builds, for
 * good: BLAS and MPI do not survive being unloaded. Returns the symbol, or NULL and the cause. */
const void *panta_home_load(const char *origin, const char *name, const char *symbol,
                            panta_error *error);

#endif
