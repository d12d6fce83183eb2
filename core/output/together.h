/* How ranks keep in step while they write. The root alone keeps the folder and writes every file
 * but the pieces of frames. A collective function that returns a status gives all ranks the same.
 */
#ifndef PANTA_OUTPUT_TOGETHER_H
#define PANTA_OUTPUT_TOGETHER_H

#include "base/ranks.h"

/* Collective: only the root makes the call, and all get its status. */
#define PANTA_ON_ROOT(call, error) panta_ranks_agree(panta_is_root() ? (call) : PANTA_OK, error)

#endif
