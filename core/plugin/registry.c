#include "plugin/registry.h"

#include "base/home.h"
#include "base/log.h"
#include "base/names.h"
#include "plugin/loader.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PLUGINS = 1024 };

struct panta_registry {
  panta_pool pool;
  int count;
  panta_registered plugins[MOST_PLUGINS];
  lt_dlhandle handles[MOST_PLUGINS];
};

static const struct {
  const char *name, *build_folder;
} kinds[] = {[PANTA_EOS] = {"eos", "eos/.libs"},
             [PANTA_FLUX] = {"flux", "flux/.libs"},
             [PANTA_LIMITER] = {"limiter", "limiters/.libs"},
             [PANTA_MESHMOTION] = {"meshmotion", "meshmotion/.libs"},
             [PANTA_BC] = {"bc", "bc/.libs"},
             [PANTA_SOURCE] = {"source", "source/.libs"},
             [PANTA_RHEOLOGY] = {"rheology", "rheology/.libs"}};

const char *panta_kind_name(panta_kind kind) {
  return kinds[kind].name;
}

static int index_of(const panta_registry *registry, panta_kind kind, const char *name) {
  for (int n = 0; n < registry->count; n++) {
    const panta_plugin *plugin = &registry->plugins[n].descriptor.plugin;
    if (plugin->kind == kind && strcmp(plugin->name, name) == 0)
      return n;
  }
  return -1;
}

/* A file that cannot be used is an error even if no case names it: it may be meant to replace a
 * shipped plugin, and its name cannot be read to tell. */
static panta_status add_file(panta_registry *registry, const char *folder, const char *name,
                             panta_error *error) {
  PANTA_REQUIRE(registry->count < MOST_PLUGINS, error, PANTA_BAD_INPUT,
                "more than %d plugins; shorten PANTA_PLUGIN_PATH", MOST_PLUGINS);
  panta_registered *entry = &registry->plugins[registry->count];
  lt_dlhandle *handle = &registry->handles[registry->count];
  entry->file = panta_pool_format(&registry->pool, "%s/%s", folder, name);
  PANTA_TRY(panta_pool_check(&registry->pool, "the plugins' paths", error));
  if (panta_plugin_load(entry->file, handle, &entry->descriptor, error) != PANTA_OK) {
    const panta_error cause = *error;
    return PANTA_FAIL(error, PANTA_BAD_INPUT,
                      "plugin %s: %s; rebuild it against this panta's headers, or take it out of "
                      "that folder",
                      entry->file, cause.message);
  }
  const int first =
      index_of(registry, entry->descriptor.plugin.kind, entry->descriptor.plugin.name);
  if (first < 0) {
    registry->count++;
    return PANTA_OK;
  }
  panta_registered *winner = &registry->plugins[first];
  if (!winner->hides && strcmp(winner->file, entry->file) != 0)
    winner->hides = entry->file;
  lt_dlclose(*handle);
  return PANTA_OK;
}

static int is_shared_object(const struct dirent *entry) {
  const char *suffix = strrchr(entry->d_name, '.');
  return entry->d_name[0] != '.' && suffix && strcmp(suffix, ".so") == 0;
}

static panta_status add_folder(panta_registry *registry, const char *root, const char *child,
                               panta_error *error) {
  char path[PATH_MAX], folder[PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", root, child);
  struct dirent **entries = NULL;
  const int count =
      realpath(path, folder) ? scandir(folder, &entries, is_shared_object, alphasort) : -1;
  const int cause = errno;
  if (count < 0 && cause == ENOENT && !child[0])
    panta_warning("the plugin folder %s does not exist", root);
  PANTA_REQUIRE(count >= 0 || cause == ENOENT || (cause == ENOTDIR && child[0]), error,
                PANTA_BAD_INPUT, "cannot read the plugin folder %s: %s; check PANTA_PLUGIN_PATH",
                child[0] ? path : root, strerror(cause));
  panta_status status = PANTA_OK;
  for (int n = 0; n < count; n++) {
    if (status == PANTA_OK)
      status = add_file(registry, folder, entries[n]->d_name, error);
    free(entries[n]);
  }
  free(entries);
  return status;
}

/* A folder's plugins lie in it, or in its subfolder for their kind. */
static panta_status add_tree(panta_registry *registry, const char *root, bool is_build_tree,
                             panta_error *error) {
  PANTA_TRY(add_folder(registry, root, "", error));
  for (int kind = PANTA_EOS; kind <= PANTA_LAST_KIND; kind++)
    PANTA_TRY(add_folder(registry, root,
                         is_build_tree ? kinds[kind].build_folder : kinds[kind].name, error));
  return PANTA_OK;
}

static panta_status add_all(panta_registry *registry, panta_error *error) {
  const char *variable = getenv("PANTA_PLUGIN_PATH");
  char *path = panta_pool_format(&registry->pool, "%s", variable ? variable : "");
  panta_home home;
  PANTA_TRY(panta_home_find(&registry->pool, &home, error));
  while (path) {
    const char *folder = strsep(&path, ":");
    if (folder[0])
      PANTA_TRY(add_tree(registry, folder, false, error));
  }
  return add_tree(registry, home.plugins, !home.installed, error);
}

panta_status panta_registry_open(panta_registry **registry, panta_error *error) {
  *registry = NULL;
  PANTA_REQUIRE(lt_dlinit() == 0, error, PANTA_BAD_INPUT, "libltdl cannot start: %s", lt_dlerror());
  panta_registry *opened = calloc(1, sizeof *opened);
  if (!opened) {
    lt_dlexit();
    return PANTA_FAIL(error, PANTA_BAD_INPUT, "out of memory for the plugins");
  }
  const panta_status status = add_all(opened, error);
  if (status == PANTA_OK)
    *registry = opened;
  else
    panta_registry_close(opened);
  return status;
}

void panta_registry_close(panta_registry *registry) {
  if (!registry)
    return;
  for (int n = 0; n < registry->count; n++)
    lt_dlclose(registry->handles[n]);
  lt_dlexit();
  panta_pool_free(&registry->pool);
  free(registry);
}

int panta_registry_count(const panta_registry *registry) {
  return registry->count;
}

const panta_registered *panta_registry_at(const panta_registry *registry, int n) {
  return &registry->plugins[n];
}

static panta_status refuse_name(const panta_registry *registry, panta_kind kind, const char *name,
                                panta_error *error) {
  const char *names[MOST_PLUGINS];
  char list[1024] = "";
  int count = 0;
  for (int n = 0; n < registry->count; n++) {
    const panta_plugin *plugin = &registry->plugins[n].descriptor.plugin;
    if (plugin->kind != kind)
      continue;
    const size_t length = strlen(list);
    snprintf(list + length, sizeof list - length, "%s%s", count ? ", " : "", plugin->name);
    names[count++] = plugin->name;
  }
  PANTA_REQUIRE(count > 0, error, PANTA_BAD_INPUT,
                "unknown %s plugin '%s': none of that kind is installed or in PANTA_PLUGIN_PATH",
                kinds[kind].name, name);
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "unknown %s plugin '%s'; did you mean '%s'? (Found: %s. For one of your own, "
                    "add its folder to PANTA_PLUGIN_PATH.)",
                    kinds[kind].name, name, panta_nearest_name(name, names, count), list);
}

panta_status panta_registry_find(const panta_registry *registry, panta_kind kind, const char *name,
                                 const panta_registered **found, panta_error *error) {
  const int n = index_of(registry, kind, name);
  if (n < 0)
    return refuse_name(registry, kind, name, error);
  *found = &registry->plugins[n];
  if ((*found)->hides)
    panta_warning("the %s plugin '%s' is taken from %s, not from %s", kinds[kind].name, name,
                  (*found)->file, (*found)->hides);
  return PANTA_OK;
}
