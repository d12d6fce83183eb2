#include "output/files/folder.h"

#include "base/log.h"
#include "output/files/lock.h"
#include "output/together.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LEDGER ".panta-files"
#define TEMPORARY ".part"

struct panta_ledger_entry {
  struct panta_ledger_entry *older;
  const char *name;
};

panta_status panta_cannot_write(const char *path, panta_error *error) {
  const bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
  return PANTA_FAIL(error, PANTA_CANNOT_WRITE, "cannot write %s: %s%s", path,
                    strerror(errno ? errno : EIO),
                    is_full ? "; make room, and go on with --restart" : "");
}

static panta_path join(const panta_folder *folder, const char *name, const char *suffix) {
  panta_path path;
  snprintf(path.text, sizeof path.text, "%s/%s%s", folder->path, name, suffix);
  return path;
}

panta_path panta_folder_path(const panta_folder *folder, const char *name) {
  return join(folder, name, "");
}

static int by_name(const void *a, const void *b) {
  return strcmp(a, b);
}

static void leave_to_pool(void *name) {
  (void)name;
}

static void forget_names(panta_folder *folder) {
  tdestroy(folder->names, leave_to_pool);
  folder->names = NULL;
}

static panta_status remember(panta_folder *folder, const char *name, panta_error *error) {
  struct panta_ledger_entry *entry = PANTA_ARRAY(&folder->pool, struct panta_ledger_entry, 1);
  const char *copy = panta_pool_format(&folder->pool, "%s", name);
  folder->pool.exhausted |= copy && !tsearch(copy, &folder->names, by_name);
  PANTA_TRY(panta_pool_check(&folder->pool, "the list of results", error));
  *entry = (struct panta_ledger_entry){folder->entries, copy};
  folder->entries = entry;
  return PANTA_OK;
}

static panta_status make_folders(const char *path, panta_error *error) {
  panta_path parent;
  snprintf(parent.text, sizeof parent.text, "%s", path);
  for (char *slash = strchr(parent.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(parent.text, 0777); /* if this matters, the last one fails too */
    *slash = '/';
  }
  PANTA_REQUIRE(mkdir(path, 0777) == 0 || errno == EEXIST, error, PANTA_CANNOT_WRITE,
                "cannot make the folder %s: %s; choose another with --out", path, strerror(errno));
  return PANTA_OK;
}

static panta_status read_ledger(panta_folder *folder, panta_error *error) {
  char line[NAME_MAX + 2];
  off_t whole = 0;
  rewind(folder->ledger);
  while (fgets(line, sizeof line, folder->ledger) && strchr(line, '\n')) {
    whole = ftello(folder->ledger);
    line[strcspn(line, "\n")] = '\0';
    if (!line[0] || strchr(line, '/'))
      continue;
    PANTA_TRY(remember(folder, line, error));
    unlink(join(folder, line, TEMPORARY).text); /* the draft of a run that was killed */
  }
  /* A full disk may have left half a name. */
  if (fseeko(folder->ledger, 0, SEEK_END) != 0 || ftruncate(fileno(folder->ledger), whole) != 0)
    return panta_cannot_write(panta_folder_path(folder, LEDGER).text, error);
  return PANTA_OK;
}

static panta_status take_folder(const char *path, panta_folder *folder, panta_error *error) {
  PANTA_REQUIRE(path[0] && strlen(path) < PATH_MAX - NAME_MAX, error, PANTA_BAD_INPUT,
                "the name of the output folder is empty or too long");
  PANTA_TRY(make_folders(path, error));
  if (access(path, W_OK) == 0)
    folder->ledger = fopen(panta_folder_path(folder, LEDGER).text, "a+e");
  PANTA_REQUIRE(folder->ledger, error, PANTA_CANNOT_WRITE,
                "cannot write in the folder %s: %s; choose another with --out", path,
                strerror(errno));
  PANTA_TRY(panta_lock_folder(path, fileno(folder->ledger), &folder->pool, &folder->marker, error));
  return read_ledger(folder, error);
}

panta_status panta_folder_open(const char *path, panta_folder *folder, panta_error *error) {
  *folder = (panta_folder){.path = path};
  return PANTA_ON_ROOT(take_folder(path, folder, error), error);
}

void panta_folder_close(panta_folder *folder) {
  if (folder->ledger)
    fclose(folder->ledger);
  if (folder->marker)
    unlink(folder->marker);
  forget_names(folder);
  panta_pool_free(&folder->pool);
  *folder = (panta_folder){0};
}

bool panta_folder_has(const panta_folder *folder, const char *name) {
  struct stat about;
  return lstat(panta_folder_path(folder, name).text, &about) == 0;
}

bool panta_folder_owns(const panta_folder *folder, const char *name) {
  return tfind(name, &folder->names, by_name) != NULL;
}

panta_status panta_folder_check(const panta_folder *folder, const char *name, panta_error *error) {
  const char *const suffixes[] = {"", TEMPORARY};
  for (int n = 0; n < 2; n++) {
    const panta_path path = join(folder, name, suffixes[n]);
    struct stat about;
    PANTA_REQUIRE(lstat(path.text, &about) != 0 || panta_folder_owns(folder, name), error,
                  PANTA_CANNOT_WRITE,
                  "will not replace %s, which no run in that folder wrote; move it away, or choose "
                  "another folder with --out",
                  path.text);
  }
  return PANTA_OK;
}

panta_status panta_folder_adopt(panta_folder *folder, const char *name, panta_error *error) {
  if (panta_folder_owns(folder, name))
    return PANTA_OK;
  if (fprintf(folder->ledger, "%s\n", name) < 0 || fflush(folder->ledger) != 0)
    return panta_cannot_write(panta_folder_path(folder, name).text, error);
  return remember(folder, name, error);
}

panta_status panta_folder_claim(panta_folder *folder, const char *name, panta_error *error) {
  PANTA_TRY(panta_folder_check(folder, name, error));
  return panta_folder_adopt(folder, name, error);
}

void panta_folder_remove(const panta_folder *folder, const char *name) {
  if (panta_folder_owns(folder, name))
    unlink(panta_folder_path(folder, name).text);
}

void panta_folder_remove_others(const panta_folder *folder, bool (*stays)(const char *name)) {
  for (const struct panta_ledger_entry *entry = folder->entries; entry; entry = entry->older)
    if (!stays(entry->name))
      unlink(panta_folder_path(folder, entry->name).text);
}

panta_status panta_folder_clear(panta_folder *folder, panta_error *error) {
  int removed = 0;
  for (; folder->entries; folder->entries = folder->entries->older)
    removed += unlink(panta_folder_path(folder, folder->entries->name).text) == 0;
  forget_names(folder);
  if (removed > 0)
    panta_passing_warning("replacing the earlier results in %s", folder->path);
  if (ftruncate(fileno(folder->ledger), 0) != 0)
    return panta_cannot_write(panta_folder_path(folder, LEDGER).text, error);
  return PANTA_OK;
}

panta_name panta_family_name(const panta_family *family, int64_t number) {
  panta_name name;
  snprintf(name.text, sizeof name.text, "%s%0*" PRId64 "%s", family->prefix, family->digits, number,
           family->suffix);
  return name;
}

int64_t panta_family_number(const panta_family *family, const char *name) {
  if (strncmp(name, family->prefix, strlen(family->prefix)) != 0)
    return -1;
  const int64_t number = strtoll(name + strlen(family->prefix), NULL, 10);
  return strcmp(name, panta_family_name(family, number).text) == 0 ? number : -1;
}

static int descending(const void *a, const void *b) {
  const int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
  return (first < second) - (first > second);
}

int panta_folder_list(const panta_folder *folder, const panta_family *family, panta_pool *pool,
                      int64_t **numbers) {
  struct dirent **files = NULL;
  const int file_count = scandir(folder->path, &files, NULL, NULL);
  *numbers = PANTA_ARRAY(pool, int64_t, file_count > 0 ? file_count : 0);
  int count = 0;
  for (int n = 0; n < file_count; n++) {
    const int64_t number = panta_family_number(family, files[n]->d_name);
    if (*numbers && number >= 0)
      (*numbers)[count++] = number;
    free(files[n]);
  }
  free(files);
  if (count > 0)
    qsort(*numbers, (size_t)count, sizeof **numbers, descending);
  return count;
}

panta_status panta_draft_begin(panta_folder *folder, const char *name, panta_draft *draft,
                               panta_error *error) {
  if (panta_is_root())
    PANTA_TRY(panta_folder_claim(folder, name, error));
  draft->path = panta_folder_path(folder, name);
  draft->temporary = join(folder, name, TEMPORARY);
  draft->stream = fopen(draft->temporary.text, "we");
  return draft->stream ? PANTA_OK : panta_cannot_write(draft->path.text, error);
}

panta_status panta_draft_commit(panta_draft *draft, panta_error *error) {
  const bool had_error = ferror(draft->stream);
  const bool closed = fclose(draft->stream) == 0;
  if (closed && !had_error && rename(draft->temporary.text, draft->path.text) == 0)
    return PANTA_OK;
  const panta_status status = panta_cannot_write(draft->path.text, error);
  unlink(draft->temporary.text);
  return status;
}

panta_status panta_draft_fail(panta_draft *draft, panta_error *error) {
  const panta_status status = panta_cannot_write(draft->path.text, error);
  fclose(draft->stream);
  unlink(draft->temporary.text);
  return status;
}
