/* Checked reading of the value on top of Lua's stack, which stays there. `name` is what messages
 * call it. After a failure the stack may hold more. */
#ifndef PANTA_CASE_VALUES_H
#define PANTA_CASE_VALUES_H

#include "case/keys.h"
#include "case/script.h"
#include "case/words.h"

panta_words panta_value_describe(lua_State *lua);

/* Fails with "NAME must be WANTED, not" the value. */
panta_status panta_value_refuse(lua_State *lua, const char *name, const char *wanted,
                                panta_error *error);

/* A finite number within the key's bounds. */
panta_status panta_value_read_number(lua_State *lua, const char *name, const panta_key *key,
                                     double *value, panta_error *error);

/* Two or three finite numbers. */
panta_status panta_value_read_vector(lua_State *lua, const char *name, panta_vector *vector,
                                     panta_error *error);

/* Copies a string that is not empty. */
panta_status panta_value_read_text(lua_State *lua, const char *name, panta_pool *pool,
                                   const char **text, panta_error *error);

/* A list of strings. */
panta_status panta_value_read_names(lua_State *lua, const char *name, panta_pool *pool,
                                    panta_names *names, panta_error *error);

/* The sorted keys of a table, all of which must be strings. */
panta_status panta_value_read_keys(lua_State *lua, const char *name, panta_pool *pool,
                                   panta_names *keys, panta_error *error);

/* Requires a table that inherits no keys: they could not be listed, so not checked. */
panta_status panta_value_require_table(lua_State *lua, const char *name, const char *wanted,
                                       panta_error *error);

/* The length of a table whose keys are 1, 2, ... and no others; otherwise -1. */
lua_Integer panta_value_list_length(lua_State *lua);

#endif
