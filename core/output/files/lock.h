/* Keeps two runs out of one folder, also where the file system has no locks. */
#ifndef PANTA_OUTPUT_FILES_LOCK_H
#define PANTA_OUTPUT_FILES_LOCK_H

#include "base/memory.h"

/* Locks `file`, which lies in the folder, until it is closed. Where that cannot be done, `marker`
 * becomes the path of a file that stands for the lock; remove it at the end, after a failure too.
 */
panta_status panta_lock_folder(const char *folder, int file, panta_pool *pool, const char **marker,
                               panta_error *error);

#endif
