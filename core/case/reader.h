/* Walks a case's table along the tables of keys, and records the settings in effect. */
#ifndef PANTA_CASE_READER_H
#define PANTA_CASE_READER_H

#include "case/functions.h"
#include "case/values.h"

typedef struct panta_reader {
  lua_State *lua;
  panta_case *setup;
  panta_pool *pool;
  const panta_registry *registry;
  panta_functions *functions;
  int setting_capacity;
  bool silent; /* records no settings */
} panta_reader;

/* Reads the value on top of the stack into `owner` at the key's offset. `name` is
 * the key's whole path. Errors do not name the case's file. */
panta_status panta_reader_read(panta_reader *reader, const panta_key *key, const char *name,
                               void *owner, panta_error *error);

/* The same for the member key->name of the table on top of the stack, whose path is `parent`. */
panta_status panta_reader_read_member(panta_reader *reader, const panta_key *key,
                                      const char *parent, void *owner, panta_error *error);

/* Reads "name" or { "name", key = value, ... }, and sets the plugin up. */
panta_status panta_reader_read_plugin(panta_reader *reader, const panta_key *key, const char *name,
                                      void *owner, panta_error *error);

/* Reads a list of source plugins, and binds each to the case's scalars. */
panta_status panta_reader_read_sources(panta_reader *reader, const char *name, panta_map *sources,
                                       panta_error *error);

/* Adds a setting. A lack of memory only marks the pool. */
void panta_reader_record(panta_reader *reader, const char *key, const char *value);

#endif
