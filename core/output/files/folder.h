/* The folder of results. Its ledger lists the files that runs have made there; no other file is
 * ever replaced or removed. */
#ifndef PANTA_OUTPUT_FILES_FOLDER_H
#define PANTA_OUTPUT_FILES_FOLDER_H

#include "base/memory.h"

#include <limits.h>
#include <stdio.h>

typedef struct panta_folder {
  const char *path;
  FILE *ledger; /* locked while the folder is open; NULL on all ranks but the root */
  struct panta_ledger_entry *entries;
  void *names;        /* the same, as a search tree */
  const char *marker; /* the file that stands for a lock, or NULL */
  panta_pool pool;
} panta_folder;

typedef struct panta_path {
  char text[PATH_MAX + NAME_MAX];
} panta_path;

/* Collective. Makes the folder and its parents. Close it after a failure too. */
panta_status panta_folder_open(const char *path, panta_folder *folder, panta_error *error);
void panta_folder_close(panta_folder *folder);

panta_path panta_folder_path(const panta_folder *folder, const char *name);
bool panta_folder_has(const panta_folder *folder, const char *name);
bool panta_folder_owns(const panta_folder *folder, const char *name);

/* Fails if something of that name exists and is not in the ledger. */
panta_status panta_folder_check(const panta_folder *folder, const char *name, panta_error *error);
/* Enters a name in the ledger, whether or not the file exists. */
panta_status panta_folder_adopt(panta_folder *folder, const char *name, panta_error *error);
/* Both of the above; call it before making the file. */
panta_status panta_folder_claim(panta_folder *folder, const char *name, panta_error *error);

/* Does nothing to a file that is not in the ledger. */
void panta_folder_remove(const panta_folder *folder, const char *name);
/* Removes the files in the ledger, but for those that stay. */
void panta_folder_remove_others(const panta_folder *folder, bool (*stays)(const char *name));
/* Removes every file in the ledger, with a warning if there are any. The newest go first, so a
 * kill in between leaves no checkpoint without the results before it. */
panta_status panta_folder_clear(panta_folder *folder, panta_error *error);

/* Files that are named by a number, such as fields_0012.vtu. */
typedef struct panta_family {
  const char *prefix, *suffix;
  int digits; /* at least */
} panta_family;

typedef struct panta_name {
  char text[NAME_MAX + 1];
} panta_name;

panta_name panta_family_name(const panta_family *family, int64_t number);
/* Negative if the name is not of the family. */
int64_t panta_family_number(const panta_family *family, const char *name);
/* The numbers of the family's files in the folder, descending, in an array from `pool`. */
int panta_folder_list(const panta_folder *folder, const panta_family *family, panta_pool *pool,
                      int64_t **numbers);

/* A file is written under a temporary name, and appears whole or not at all. On other ranks than
 * the root, the root must have claimed the name. */
typedef struct panta_draft {
  FILE *stream;
  panta_path path, temporary;
} panta_draft;

panta_status panta_draft_begin(panta_folder *folder, const char *name, panta_draft *draft,
                               panta_error *error);
/* Reports any error of the stream, and then discards the draft. */
panta_status panta_draft_commit(panta_draft *draft, panta_error *error);
/* Discards the draft, and reports errno. */
panta_status panta_draft_fail(panta_draft *draft, panta_error *error);

/* Names the file and the cause that errno gives. */
panta_status panta_cannot_write(const char *path, panta_error *error);

#endif
