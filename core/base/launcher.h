/* What the environment says about the launcher that started this process. */
#ifndef PANTA_BASE_LAUNCHER_H
#define PANTA_BASE_LAUNCHER_H

#include "base/error.h"

#include <stdbool.h>

typedef struct panta_launch {
  bool joins_mpi;
  int rank;
  int count;           /* of processes; without `counted`, the least that there can be */
  const char *counted; /* the variable that gave the count, or NULL */
} panta_launch;

/* A count above 1 without `joins_mpi` means that the processes cannot reach each other. */
panta_status panta_launch_read(panta_launch *launch, panta_error *error);

#endif
