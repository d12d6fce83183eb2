/* Without flock(), a run first leaves a marker that names its process and machine, and then looks
 * for others. So of two that start together, at least one sees the other. */
#include "output/files/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define MARKER ".panta-lock."

/* Only on its own machine can a process be seen to have ended. */
static panta_status check_marker(const char *folder, int listing, const char *name,
                                 const char *host, panta_error *error) {
  char *rest = NULL;
  const long process = strtol(name + strlen(MARKER), &rest, 10);
  if (process <= 0 || process > INT_MAX || *rest++ != '@')
    return PANTA_OK;
  const bool is_here = strcmp(rest, host) == 0;
  if (is_here && process == getpid())
    return PANTA_OK;
  PANTA_REQUIRE(is_here && kill((pid_t)process, 0) != 0 && errno == ESRCH, error,
                PANTA_CANNOT_WRITE,
                "another run is writing to %s (process %ld on %s); wait for it, or choose another "
                "folder with --out. If that run was killed, remove %s/%s",
                folder, process, rest, folder, name);
  unlinkat(listing, name, 0);
  return PANTA_OK;
}

static panta_status check_markers(const char *folder, const char *host, panta_error *error) {
  DIR *listing = opendir(folder);
  PANTA_REQUIRE(listing, error, PANTA_CANNOT_WRITE,
                "cannot read the folder %s: %s; choose another with --out", folder,
                strerror(errno));
  panta_status status = PANTA_OK;
  for (const struct dirent *entry; status == PANTA_OK && (entry = readdir(listing));)
    if (strncmp(entry->d_name, MARKER, strlen(MARKER)) == 0)
      status = check_marker(folder, dirfd(listing), entry->d_name, host, error);
  closedir(listing);
  return status;
}

panta_status panta_lock_folder(const char *folder, int file, panta_pool *pool, const char **marker,
                               panta_error *error) {
  char host[HOST_NAME_MAX + 1] = "";
  gethostname(host, sizeof host - 1);
  if (flock(file, LOCK_EX | LOCK_NB) != 0) {
    PANTA_REQUIRE(errno != EWOULDBLOCK, error, PANTA_CANNOT_WRITE,
                  "another run is writing to %s; wait for it, or choose another folder with --out",
                  folder);
    *marker = panta_pool_format(pool, "%s/" MARKER "%ld@%s", folder, (long)getpid(), host);
    PANTA_TRY(panta_pool_check(pool, "the folder's lock", error));
    const int made = open(*marker, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    PANTA_REQUIRE(made >= 0 && close(made) == 0, error, PANTA_CANNOT_WRITE,
                  "cannot write %s: %s; choose another folder with --out", *marker,
                  strerror(errno));
  }
  return check_markers(folder, host, error);
}
