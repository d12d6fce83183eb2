/* Lua's own `pairs` and `next` follow hashes and addresses, which differ between processes. */
#ifndef PANTA_CASE_TRAVERSAL_H
#define PANTA_CASE_TRAVERSAL_H

#include <lua.h>

/* Replaces both by ones that give the numbers in ascending order, the strings by their bytes, false
 * and true, and then tables and functions in the order of their making. The state must allocate
 * with panta_recycle(). */
void panta_traversal_define(lua_State *lua);

#endif
