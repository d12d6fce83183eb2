/* panta new-plugin KIND NAME */
#include "base/home.h"
#include "base/log.h"
#include "base/names.h"
#include "cli/commands.h"
#include "plugin/registry.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Defines template_eos and so on: the files of the folder templates/, as text. */
#include "templates.h"

enum { LONGEST_NAME = 64 };

static const char *const sources[] = {[PANTA_EOS] = template_eos,
                                      [PANTA_FLUX] = template_flux,
                                      [PANTA_LIMITER] = template_limiter,
                                      [PANTA_MESHMOTION] = template_meshmotion,
                                      [PANTA_BC] = template_bc,
                                      [PANTA_SOURCE] = template_source,
                                      [PANTA_RHEOLOGY] = template_rheology};

static panta_status find_source(const char *kind_name, const char **source, panta_error *error) {
  const char *names[PANTA_LAST_KIND];
  for (panta_kind kind = PANTA_EOS; kind <= PANTA_LAST_KIND; kind++) {
    names[kind - PANTA_EOS] = panta_kind_name(kind);
    *source = sources[kind];
    if (strcmp(kind_name, panta_kind_name(kind)) == 0)
      return PANTA_OK;
  }
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "unknown kind '%s'; did you mean '%s'? The kinds are eos, flux, limiter, "
                    "meshmotion, bc, source and rheology",
                    kind_name, panta_nearest_name(kind_name, names, PANTA_LAST_KIND));
}

/* The name goes into file names, make rules and a C string. */
static bool is_plain(const char *name) {
  for (const char *at = name; *at; at++)
    if (!isalnum((unsigned char)*at) && *at != '_' && *at != '-')
      return false;
  return isalnum((unsigned char)name[0]) && strlen(name) <= LONGEST_NAME;
}

static void put_make_value(const char *text, FILE *file) {
  for (; *text; text++) {
    if (*text == '$' || *text == '#')
      fputc(*text == '$' ? '$' : '\\', file);
    fputc(*text, file);
  }
}

static bool skip(const char **text, const char *word) {
  const bool found = strncmp(*text, word, strlen(word)) == 0;
  *text += found ? strlen(word) : 0;
  return found;
}

static panta_status write_template(const char *path, const char *text, const char *name,
                                   const char *headers, panta_error *error) {
  FILE *file = fopen(path, "wx");
  PANTA_REQUIRE(file, error, PANTA_CANNOT_WRITE, "cannot write %s: %s", path, strerror(errno));
  while (*text)
    if (skip(&text, "@NAME@"))
      fputs(name, file);
    else if (skip(&text, "@HEADERS@"))
      put_make_value(headers, file);
    else
      fputc(*text++, file);
  const bool intact = !ferror(file);
  PANTA_REQUIRE(fclose(file) == 0 && intact, error, PANTA_CANNOT_WRITE, "cannot write %s: %s", path,
                strerror(errno));
  return PANTA_OK;
}

static panta_status write_folder(const char *name, const char *source, panta_pool *pool,
                                 panta_error *error) {
  const char *source_path = panta_pool_format(pool, "%s/%s.c", name, name);
  const char *makefile_path = panta_pool_format(pool, "%s/Makefile", name);
  panta_home home;
  PANTA_TRY(panta_home_find(pool, &home, error));
  if (mkdir(name, ACCESSPERMS) != 0) {
    PANTA_REQUIRE(errno != EEXIST, error, PANTA_BAD_INPUT,
                  "%s exists already; choose another name, or move it away", name);
    return PANTA_FAIL(error, PANTA_CANNOT_WRITE, "cannot make the folder %s: %s", name,
                      strerror(errno));
  }
  if (write_template(source_path, source, name, home.headers, error) != PANTA_OK ||
      write_template(makefile_path, template_plugin, name, home.headers, error) != PANTA_OK) {
    unlink(source_path);
    unlink(makefile_path);
    rmdir(name);
    return PANTA_CANNOT_WRITE;
  }
  panta_notice("wrote %s and %s. Next:\n"
               "  make -C %s\n"
               "  export PANTA_PLUGIN_PATH=\"$PWD/%s\"\n"
               "  panta plugins --test %s",
               source_path, makefile_path, name, name, name);
  return PANTA_OK;
}

panta_status panta_command_new_plugin(int argc, char **argv, panta_error *error) {
  PANTA_REQUIRE(argc == 2, error, PANTA_BAD_INPUT,
                "use: panta new-plugin KIND NAME, with KIND eos, flux, limiter, meshmotion, bc, "
                "source or rheology");
  const char *source = NULL;
  PANTA_TRY(find_source(argv[0], &source, error));
  PANTA_REQUIRE(is_plain(argv[1]), error, PANTA_BAD_INPUT,
                "'%s' cannot name a plugin: use up to %d letters, digits, '_' and '-', and begin "
                "with a letter or digit",
                argv[1], LONGEST_NAME);
  panta_pool pool = {0};
  const panta_status status = write_folder(argv[1], source, &pool, error);
  panta_pool_free(&pool);
  return status;
}
