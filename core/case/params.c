#include "case/params.h"

#include <string.h>

/* Tables in Lua's registry: name to the command line's text, and name to the value in effect. */
static const char GIVEN[] = "panta.given", ASKED[] = "panta.asked";

enum { NAME = 1, FALLBACK = 2 };

static bool push_boolean(lua_State *lua, const char *text) {
  if (strcmp(text, "true") != 0 && strcmp(text, "false") != 0)
    return false;
  lua_pushboolean(lua, text[0] == 't');
  return true;
}

/* The default's type decides; without a default, the text's own look does. */
static void push_converted(lua_State *lua, const char *name, const char *text) {
  switch (lua_type(lua, FALLBACK)) {
  case LUA_TNUMBER:
    if (!lua_stringtonumber(lua, text))
      luaL_error(lua, "%s=%s: the parameter '%s' takes a number, such as 12 or 0.5", name, text,
                 name);
    if (!lua_isinteger(lua, FALLBACK))
      lua_pushnumber(lua, lua_tonumber(lua, -1));
    break;
  case LUA_TBOOLEAN:
    if (!push_boolean(lua, text))
      luaL_error(lua, "%s=%s: the parameter '%s' takes true or false", name, text, name);
    break;
  case LUA_TSTRING:
    lua_pushstring(lua, text);
    break;
  case LUA_TNIL:
    if (!lua_stringtonumber(lua, text) && !push_boolean(lua, text))
      lua_pushstring(lua, text);
    break;
  default:
    luaL_error(lua, "%s=%s: the command line sets only numbers, booleans and strings, not a %s",
               name, text, luaL_typename(lua, FALLBACK));
  }
}

static int param(lua_State *lua) {
  const char *name = luaL_checkstring(lua, NAME);
  lua_settop(lua, FALLBACK);
  lua_getfield(lua, LUA_REGISTRYINDEX, GIVEN);
  if (lua_getfield(lua, -1, name) == LUA_TSTRING)
    push_converted(lua, name, lua_tostring(lua, -1));
  else
    lua_pushvalue(lua, FALLBACK);
  lua_getfield(lua, LUA_REGISTRYINDEX, ASKED);
  if (lua_isnil(lua, -2))
    lua_pushliteral(lua, "none");
  else
    lua_pushvalue(lua, -2);
  lua_setfield(lua, -2, name);
  lua_pop(lua, 1);
  return 1;
}

panta_status panta_params_define(lua_State *lua, int count, const char *const *assignments,
                                 panta_error *error) {
  luaL_getsubtable(lua, LUA_REGISTRYINDEX, ASKED);
  luaL_getsubtable(lua, LUA_REGISTRYINDEX, GIVEN);
  for (int n = 0; n < count; n++) {
    const char *equals = strchr(assignments[n], '=');
    PANTA_REQUIRE(equals && equals != assignments[n], error, PANTA_BAD_INPUT,
                  "'%s': a parameter is written name=value", assignments[n]);
    lua_pushlstring(lua, assignments[n], (size_t)(equals - assignments[n]));
    lua_pushstring(lua, equals + 1);
    lua_rawset(lua, -3);
  }
  lua_register(lua, "param", param);
  return PANTA_OK;
}

static void record(panta_reader *reader, const char *name) {
  lua_State *lua = reader->lua;
  const panta_words key = panta_words_format("param.%s", name);
  if (lua_getfield(lua, -1, name) == LUA_TSTRING)
    panta_reader_record(reader, key.text, lua_tostring(lua, -1));
  else
    panta_reader_record(reader, key.text, panta_value_describe(lua).text);
  lua_pop(lua, 1);
}

panta_status panta_params_review(panta_reader *reader, panta_error *error) {
  lua_State *lua = reader->lua;
  panta_names given, asked;
  lua_getfield(lua, LUA_REGISTRYINDEX, GIVEN);
  PANTA_TRY(panta_value_read_keys(lua, "param", reader->pool, &given, error));
  lua_getfield(lua, LUA_REGISTRYINDEX, ASKED);
  PANTA_TRY(panta_value_read_keys(lua, "param", reader->pool, &asked, error));
  for (int n = 0; n < given.count; n++) {
    const char *name = given.names[n];
    PANTA_REQUIRE(asked.count > 0, error, PANTA_BAD_INPUT,
                  "unknown parameter '%s': the case has none; it would ask for this one with "
                  "param(\"%s\", default)",
                  name, name);
    if (panta_names_find(asked, name) < 0)
      return panta_names_refuse(asked, "command line", "parameter", name, error);
  }
  for (int n = 0; n < asked.count; n++)
    record(reader, asked.names[n]);
  return PANTA_OK;
}
