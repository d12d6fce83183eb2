/* The Lua state that runs a case. It lives as long as the case, whose functions it holds. */
#ifndef PANTA_CASE_SCRIPT_H
#define PANTA_CASE_SCRIPT_H

#include "base/memory.h"
#include "case/recycler.h"

#include <lauxlib.h>
#include <lua.h>

typedef struct panta_script {
  lua_State *lua;
  panta_recycler recycler;
  const char *path;             /* as the user gave it */
  const char *folder;           /* absolute */
  const char *shipped_folder;   /* of the cases that come with panta */
  const char *chunk;            /* Lua's name for the file */
  char shortened[LUA_IDSIZE];   /* that name in Lua's messages */
  int case_folder, user_folder; /* descriptors; the first is current while Lua runs */
  int visits;                   /* to the case's folder, that have not ended */
} panta_script;

/* Close the script after a failure too. */
panta_status panta_script_open(const char *path, panta_pool *pool, panta_script *script,
                               panta_error *error);
void panta_script_close(panta_script *script);

/* Between these the case's folder is the current one. They nest, and only the outermost pair costs
 * anything. Leaving passes on the status of the work between them. */
panta_status panta_script_enter(panta_script *script, panta_error *error);
panta_status panta_script_leave(panta_script *script, panta_status status, panta_error *error);

typedef panta_status panta_script_task(lua_State *lua, void *data, panta_error *error);

/* Runs a task that uses Lua, in the case's folder, and turns a Lua error into bad input with file
 * and line. The task may leave anything on the stack. */
panta_status panta_script_protect(panta_script *script, panta_script_task *task, void *data,
                                  panta_error *error);

/* Within a task: runs the case's text, which it may overwrite, and pushes what that returns. */
void panta_script_run(const panta_script *script, char *text, size_t size);

/* Pops a function, and gives its place, such as "sod.lua:6". */
const char *panta_script_locate(const panta_script *script, panta_pool *pool);

#endif
