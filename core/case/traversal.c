#include "case/traversal.h"

#include "case/recycler.h"

#include <lauxlib.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER, STRING, BOOLEAN, OBJECT, OTHER };

typedef struct sort_key {
  int kind;
  long double value; /* of a string, its length */
  const char *text;
  lua_Integer place; /* in the unsorted list */
} sort_key;

static sort_key sort_key_of(lua_State *lua, int index) {
  const int type = lua_type(lua, index);
  if (lua_isinteger(lua, index))
    return (sort_key){.kind = NUMBER, .value = lua_tointeger(lua, index)};
  if (type == LUA_TNUMBER)
    return (sort_key){.kind = NUMBER, .value = lua_tonumber(lua, index)};
  if (type == LUA_TSTRING)
    return (sort_key){STRING, lua_rawlen(lua, index), lua_tostring(lua, index), 0};
  if (type == LUA_TBOOLEAN)
    return (sort_key){.kind = BOOLEAN, .value = lua_toboolean(lua, index)};
  if (type == LUA_TTABLE || (type == LUA_TFUNCTION && !lua_iscfunction(lua, index)))
    return (sort_key){.kind = OBJECT, .value = panta_block_serial(lua_topointer(lua, index))};
  return (sort_key){.kind = OTHER, .value = (uintptr_t)lua_topointer(lua, index)};
}

static int compare(const void *first, const void *second) {
  const sort_key *a = first, *b = second;
  if (a->kind != b->kind)
    return a->kind - b->kind;
  const size_t shorter = a->text ? (size_t)(a->value < b->value ? a->value : b->value) : 0;
  const int by_bytes = shorter > 0 ? memcmp(a->text, b->text, shorter) : 0;
  return by_bytes ? by_bytes : (a->value > b->value) - (a->value < b->value);
}

/* The stack of next(). PENDING lists the keys still to come, last first, and then the latest. */
enum { TABLE = 1, KEY, PENDING };

static void push_keys_after(lua_State *lua) {
  const sort_key last = lua_isnil(lua, KEY) ? (sort_key){.kind = -1} : sort_key_of(lua, KEY);
  lua_Integer count = 0;
  lua_newtable(lua);
  for (lua_pushnil(lua); lua_next(lua, TABLE); lua_pop(lua, 1)) {
    const sort_key key = sort_key_of(lua, -2);
    if (compare(&key, &last) > 0) {
      lua_pushvalue(lua, -2);
      lua_rawseti(lua, PENDING, ++count);
    }
  }
  sort_key *keys = lua_newuserdatauv(lua, (size_t)count * sizeof *keys, 0);
  for (lua_Integer n = 0; n < count; n++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, PENDING, n + 1);
    keys[n] = sort_key_of(lua, -1);
    keys[n].place = n + 1;
  }
  qsort(keys, (size_t)count, sizeof *keys, compare);
  lua_createtable(lua, (int)count, 0);
  for (lua_Integer n = 0; n < count; n++) {
    lua_rawgeti(lua, PENDING, keys[n].place);
    lua_rawseti(lua, -2, count - n);
  }
  lua_replace(lua, PENDING);
  lua_settop(lua, PENDING);
}

/* Pushes the table's list, if KEY is the one that next() last gave for it. */
static int resume_traversal(lua_State *lua) {
  lua_pushvalue(lua, TABLE);
  if (lua_rawget(lua, lua_upvalueindex(1)) == LUA_TTABLE && !lua_isnil(lua, KEY)) {
    const lua_Integer latest = (lua_Integer)lua_rawlen(lua, PENDING);
    lua_rawgeti(lua, PENDING, latest);
    if (lua_rawequal(lua, KEY, -1)) {
      lua_pushnil(lua);
      lua_rawseti(lua, PENDING, latest);
      return 1;
    }
  }
  lua_settop(lua, KEY);
  return 0;
}

/* The upvalue keeps each table's PENDING, so that a traversal sorts once. */
static int next_in_order(lua_State *lua) {
  luaL_checktype(lua, TABLE, LUA_TTABLE);
  lua_settop(lua, KEY);
  if (!resume_traversal(lua)) {
    push_keys_after(lua);
    lua_pushvalue(lua, TABLE);
    lua_pushvalue(lua, PENDING);
    lua_rawset(lua, lua_upvalueindex(1));
  }
  for (lua_Integer n = (lua_Integer)lua_rawlen(lua, PENDING); n > 0; n--) {
    lua_settop(lua, PENDING);
    lua_rawgeti(lua, PENDING, n);
    lua_pushvalue(lua, -1);
    if (lua_rawget(lua, TABLE) != LUA_TNIL)
      return 2;
    lua_rawseti(lua, PENDING, n); /* the loop has cleared this entry */
  }
  lua_pushnil(lua);
  return 1;
}

static int pairs_in_order(lua_State *lua) {
  luaL_checkany(lua, TABLE);
  if (luaL_getmetafield(lua, TABLE, "__pairs") != LUA_TNIL) {
    lua_pushvalue(lua, TABLE);
    lua_call(lua, 1, 3);
    return 3;
  }
  lua_pushvalue(lua, lua_upvalueindex(1));
  lua_pushvalue(lua, TABLE);
  lua_pushnil(lua);
  return 3;
}

void panta_traversal_define(lua_State *lua) {
  lua_newtable(lua);
  lua_newtable(lua);
  lua_pushliteral(lua, "k");
  lua_setfield(lua, -2, "__mode");
  lua_setmetatable(lua, -2);
  lua_pushcclosure(lua, next_in_order, 1);
  lua_pushvalue(lua, -1);
  lua_setglobal(lua, "next");
  lua_pushcclosure(lua, pairs_in_order, 1);
  lua_setglobal(lua, "pairs");
}
