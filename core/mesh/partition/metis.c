#include "mesh/partition/part.h"

#include <metis.h>

_Static_assert(sizeof(idx_t) == sizeof(panta_index), "METIS must have 32-bit indices");

static bool divide(panta_index nodes, panta_index *start, panta_index *neighbour, int parts,
                   int32_t *part) {
  idx_t options[METIS_NOPTIONS], constraints = 1, cut = 0;
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_UFACTOR] = 10; /* no part is over 1% larger than the mean */
  return METIS_PartGraphKway(&nodes, &constraints, start, neighbour, NULL, NULL, NULL, &parts, NULL,
                             NULL, options, &cut, part) == METIS_OK;
}

const panta_partitioner panta_partitioner_entry = {divide};
