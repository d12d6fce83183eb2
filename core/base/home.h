/* Where the running command's own files lie, whether it is installed or in its build tree. */
#ifndef PANTA_BASE_HOME_H
#define PANTA_BASE_HOME_H

#include "base/memory.h"

typedef struct panta_home {
  bool installed;
  const char *plugins, *solvers, *headers; /* folders */
} panta_home;

panta_status panta_home_find(panta_pool *pool, panta_home *home, panta_error *error);

#endif
