#include "base/home.h"

#include "paths.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *beside(panta_pool *pool, const char *folder, const char *relative) {
  const char *path = panta_pool_format(pool, "%s/%s", folder, relative);
  char plain[PATH_MAX];
  return path && realpath(path, plain) ? panta_pool_format(pool, "%s", plain) : path;
}

panta_status panta_home_find(panta_pool *pool, panta_home *home, panta_error *error) {
  char folder[PATH_MAX] = "";
  PANTA_REQUIRE(readlink("/proc/self/exe", folder, sizeof folder - 1) > 0, error, PANTA_BAD_INPUT,
                "cannot find the command's own folder: /proc/self/exe: %s", strerror(errno));
  *strrchr(folder, '/') = '\0';

  const char *marker = beside(pool, folder, "panta-uninstalled.pc");
  home->installed = !marker || access(marker, F_OK) != 0;
  home->command = panta_pool_format(pool, "%s", folder);
  home->plugins = beside(pool, folder, home->installed ? PANTA_BIN_TO_PLUGINS : "plugins");
  home->headers = home->installed ? beside(pool, folder, PANTA_BIN_TO_HEADERS)
                                  : PANTA_SOURCE_TREE "/core/include";
  home->cases = home->installed ? beside(pool, folder, PANTA_BIN_TO_CASES)
                                : PANTA_SOURCE_TREE "/scripts/cases";
  return panta_pool_check(pool, "the plugins' paths", error);
}

const void *panta_home_load(const char *origin, const char *name, const char *symbol,
                            panta_error *error) {
  panta_pool pool = {0};
  panta_home home;
  const void *found = NULL;
  if (panta_home_find(&pool, &home, error) == PANTA_OK) {
    const char *file =
        home.installed ? panta_pool_format(&pool, "%s/solver/%s.so", home.plugins, name)
                       : panta_pool_format(&pool, "%s/%s/.libs/%s.so", home.command, origin, name);
    void *handle = file ? dlopen(file, RTLD_LAZY | RTLD_LOCAL) : NULL;
    found = handle ? dlsym(handle, symbol) : NULL;
    if (!found)
      panta_error_set(error, "%s", file ? dlerror() : "out of memory");
  }
  panta_pool_free(&pool);
  return found;
}
