#include "case/values.h"

#include <stdlib.h>
#include <string.h>

lua_Integer panta_value_list_length(lua_State *lua) {
  if (!lua_istable(lua, -1))
    return -1;
  lua_Integer count = 0, last = 0;
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1), count++) {
    const lua_Integer key = lua_isinteger(lua, -2) ? lua_tointeger(lua, -2) : 0;
    if (key < 1) {
      lua_pop(lua, 2);
      return -1;
    }
    last = key > last ? key : last;
  }
  return last == count ? count : -1;
}

panta_words panta_value_describe(lua_State *lua) {
  switch (lua_type(lua, -1)) {
  case LUA_TNIL:
    return panta_words_format("nil");
  case LUA_TBOOLEAN:
    return panta_words_format("%s", lua_toboolean(lua, -1) ? "true" : "false");
  case LUA_TNUMBER:
    return panta_words_number(lua_tonumber(lua, -1));
  case LUA_TSTRING:
    return panta_words_format("the string \"%s\"", lua_tostring(lua, -1));
  case LUA_TTABLE: {
    const lua_Integer length = panta_value_list_length(lua);
    if (length < 0)
      return panta_words_format("a table with named keys or gaps");
    return length ? panta_words_format("a list of %lld", length)
                  : panta_words_format("an empty table");
  }
  default:
    return panta_words_format("a %s", luaL_typename(lua, -1));
  }
}

panta_status panta_value_refuse(lua_State *lua, const char *name, const char *wanted,
                                panta_error *error) {
  return PANTA_FAIL(error, PANTA_BAD_INPUT, "%s must be %s, not %s", name, wanted,
                    panta_value_describe(lua).text);
}

static bool within_bounds(const panta_key *key, double value) {
  return !((key->bounds & PANTA_ABOVE && value <= key->lower) ||
           (key->bounds & PANTA_AT_LEAST && value < key->lower) ||
           (key->bounds & PANTA_BELOW && value >= key->upper) ||
           (key->bounds & PANTA_AT_MOST && value > key->upper));
}

panta_status panta_value_read_number(lua_State *lua, const char *name, const panta_key *key,
                                     double *value, panta_error *error) {
  if (lua_type(lua, -1) != LUA_TNUMBER)
    return panta_value_refuse(lua, name, "a number", error);
  *value = lua_tonumber(lua, -1);
  if (!isfinite(*value))
    return panta_value_refuse(lua, name, "a finite number", error);
  if (!within_bounds(key, *value))
    return panta_value_refuse(lua, name, panta_key_describe_bounds(key).text, error);
  return PANTA_OK;
}

panta_status panta_value_read_vector(lua_State *lua, const char *name, panta_vector *vector,
                                     panta_error *error) {
  static const char wanted[] = "a list of two or three numbers";
  static const panta_key any_number = {0};
  if (!lua_istable(lua, -1))
    return panta_value_refuse(lua, name, wanted, error);
  *vector = (panta_vector){0};
  unsigned seen = 0; /* bit n for entry n; bit 0 for any other key */
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
    lua_Integer entry = lua_isinteger(lua, -2) ? lua_tointeger(lua, -2) : 0;
    entry = entry >= 1 && entry <= 3 ? entry : 0;
    seen |= 1U << entry;
    if (entry && panta_value_read_number(lua, "", &any_number, &vector->value[entry - 1], error)) {
      panta_error_prefix(error, "%s[%lld]", name, entry);
      return PANTA_BAD_INPUT;
    }
  }
  vector->length = seen == 0x6 ? 2 : seen == 0xe ? 3 : 0;
  return vector->length ? PANTA_OK : panta_value_refuse(lua, name, wanted, error);
}

panta_status panta_value_read_text(lua_State *lua, const char *name, panta_pool *pool,
                                   const char **text, panta_error *error) {
  if (lua_type(lua, -1) != LUA_TSTRING)
    return panta_value_refuse(lua, name, "a string", error);
  size_t length = 0;
  const char *bytes = lua_tolstring(lua, -1, &length);
  PANTA_REQUIRE(length > 0 && strlen(bytes) == length, error, PANTA_BAD_INPUT,
                "%s must not be empty or hold a zero byte", name);
  *text = panta_pool_format(pool, "%s", bytes);
  return panta_pool_check(pool, "the case", error);
}

panta_status panta_value_read_names(lua_State *lua, const char *name, panta_pool *pool,
                                    panta_names *names, panta_error *error) {
  const int count = (int)panta_value_list_length(lua);
  if (count < 0)
    return panta_value_refuse(lua, name, "a list of names, { \"like\", \"this\" }", error);
  *names = (panta_names){0, PANTA_ARRAY(pool, const char *, (size_t)count)};
  PANTA_TRY(panta_pool_check(pool, "the case", error));
  for (; names->count < count; names->count++, lua_pop(lua, 1)) {
    const char *entry = "";
    lua_rawgeti(lua, -1, names->count + 1);
    PANTA_TRY(panta_value_read_text(lua, panta_words_format("%s[%d]", name, names->count + 1).text,
                                    pool, &entry, error));
    PANTA_REQUIRE(panta_names_find(*names, entry) < 0, error, PANTA_BAD_INPUT,
                  "%s lists '%s' twice", name, entry);
    names->names[names->count] = entry;
  }
  return PANTA_OK;
}

panta_status panta_value_require_table(lua_State *lua, const char *name, const char *wanted,
                                       panta_error *error) {
  if (!lua_istable(lua, -1))
    return panta_value_refuse(lua, name, wanted, error);
  PANTA_REQUIRE(luaL_getmetafield(lua, -1, "__index") == LUA_TNIL, error, PANTA_BAD_INPUT,
                "%s inherits keys through a metatable; copy them into a plain table", name);
  return PANTA_OK;
}

static int compare_names(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

panta_status panta_value_read_keys(lua_State *lua, const char *name, panta_pool *pool,
                                   panta_names *keys, panta_error *error) {
  PANTA_TRY(panta_value_require_table(lua, name, "a table, { name = value, ... }", error));
  size_t count = 0;
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
    count++;
  *keys = (panta_names){0, PANTA_ARRAY(pool, const char *, count)};
  PANTA_TRY(panta_pool_check(pool, "the case", error));
  const panta_words key_name = panta_words_format("a name in %s", name);
  for (lua_pushnil(lua); lua_next(lua, -2);) {
    lua_pop(lua, 1);
    PANTA_REQUIRE(lua_type(lua, -1) == LUA_TSTRING, error, PANTA_BAD_INPUT,
                  "%s has an entry without a name; write name = value, or [\"7\"] = value where "
                  "the name is a number",
                  name);
    PANTA_TRY(panta_value_read_text(lua, key_name.text, pool, &keys->names[keys->count++], error));
  }
  qsort(keys->names, count, sizeof *keys->names, compare_names);
  return PANTA_OK;
}
