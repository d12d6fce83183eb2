/* How ranks keep in step while they write. The root alone keeps the folder and writes every file
 * but the pieces of frames. A collective function that returns a status gives all ranks the same.
 */
#ifndef PANTA_OUTPUT_TOGETHER_H
#define PANTA_OUTPUT_TOGETHER_H

#include "base/ranks.h"

/* Collective: only the root makes the call, and all get its status. */
#define PANTA_ON_ROOT(call, error) panta_ranks_agree(panta_is_root() ? (call) : PANTA_OK, error)

static inline panta_status panta_pool_check_all(const panta_pool *pool, const char *purpose,
                                                panta_error *error) {
  const panta_status own = panta_pool_check(pool, purpose, error);
  const panta_status status = panta_ranks_agree(own, error);
  return status == PANTA_OK ? own : status;
}

#endif
