#include "case/reader.h"

#include "case/scalars.h"

#include <libdeflate.h>
#include <string.h>

/* The settings give only the size of a map with more items, such as thousands of probes. */
enum { MOST_LISTED_POINTS = 32 };

/* Makes room after the last setting under the same top-level key, or else at the end. */
static panta_setting *insert_setting(panta_reader *reader, const char *key) {
  panta_case *setup = reader->setup;
  const int count = setup->setting_count;
  if (count == reader->setting_capacity) {
    panta_setting *larger = PANTA_ARRAY(reader->pool, panta_setting, 2 * (size_t)count + 64);
    if (!larger)
      return NULL;
    if (count > 0)
      memcpy(larger, setup->settings, (size_t)count * sizeof *larger);
    setup->settings = larger;
    reader->setting_capacity = 2 * count + 64;
  }
  int place = count;
  for (int n = 0; n < count; n++)
    if (strncmp(setup->settings[n].key, key, strcspn(key, ".") + 1) == 0)
      place = n + 1;
  panta_setting *setting = setup->settings + place;
  memmove(setting + 1, setting, (size_t)(count - place) * sizeof *setting);
  setup->setting_count++;
  return setting;
}

void panta_reader_record(panta_reader *reader, const char *key, const char *value) {
  if (reader->silent)
    return;
  const panta_setting copy = {panta_pool_format(reader->pool, "%s", key),
                              panta_pool_format(reader->pool, "%s", value)};
  panta_setting *setting = reader->pool->exhausted ? NULL : insert_setting(reader, key);
  if (setting)
    *setting = copy;
}

static panta_status read_number(panta_reader *reader, const panta_key *key, const char *name,
                                double *value, panta_error *error) {
  lua_State *lua = reader->lua;
  const bool is_limit = key->presence == PANTA_OPTIONAL && key->fallback == INFINITY;
  if (is_limit && lua_tonumber(lua, -1) == INFINITY)
    *value = INFINITY;
  else
    PANTA_TRY(panta_value_read_number(lua, name, key, value, error));
  if (key->type == PANTA_KEY_WHOLE && *value != floor(*value))
    return panta_value_refuse(lua, name, "a whole number", error);
  panta_reader_record(reader, name, panta_words_number(*value).text);
  return PANTA_OK;
}

static panta_status read_text(panta_reader *reader, const panta_key *key, const char *name,
                              const char **text, panta_error *error) {
  PANTA_TRY(panta_value_read_text(reader->lua, name, reader->pool, text, error));
  const char *path = reader->setup->path, *slash = strrchr(path, '/');
  if (key->type == PANTA_KEY_PATH && slash && (*text)[0] != '/')
    *text = panta_pool_format(reader->pool, "%.*s/%s", (int)(slash - path), path, *text);
  PANTA_TRY(panta_pool_check(reader->pool, "the case", error));
  panta_reader_record(reader, name, *text);
  return PANTA_OK;
}

static panta_status find_choice(const panta_reader *reader, const panta_key *key, const char *name,
                                const char *text, int *choice, panta_error *error) {
  panta_names valid = {key->choice_count, PANTA_ARRAY(reader->pool, const char *,
                                                      key->choice_count + PANTA_MAX_SCALARS)};
  PANTA_TRY(panta_pool_check(reader->pool, "the case", error));
  memcpy(valid.names, key->choices, (size_t)valid.count * sizeof *valid.names);
  if (key->or_scalars)
    valid.count += panta_scalars_list(&reader->setup->problem, valid.names + valid.count).count;
  *choice = panta_names_find(valid, text);
  return *choice >= 0 ? PANTA_OK : panta_names_refuse(valid, name, "name", text, error);
}

static panta_status read_choice(panta_reader *reader, const panta_key *key, const char *name,
                                int *choice, panta_error *error) {
  const char *text = "";
  PANTA_TRY(read_text(reader, key, name, &text, error));
  return find_choice(reader, key, name, text, choice, error);
}

static panta_status read_names(panta_reader *reader, const char *name, panta_names *names,
                               panta_error *error) {
  PANTA_TRY(panta_value_read_names(reader->lua, name, reader->pool, names, error));
  panta_words list = {""};
  for (int n = 0; n < names->count; n++)
    panta_words_append(&list, names->names[n]);
  panta_reader_record(reader, name, names->count ? list.text : "none");
  return PANTA_OK;
}

static panta_status read_choices(panta_reader *reader, const panta_key *key, const char *name,
                                 bool *chosen, panta_error *error) {
  panta_names names;
  PANTA_TRY(read_names(reader, name, &names, error));
  for (int n = 0; n < names.count; n++) {
    int choice = 0;
    PANTA_TRY(find_choice(reader, key, name, names.names[n], &choice, error));
    chosen[choice] = true;
  }
  return PANTA_OK;
}

static panta_status read_vector(panta_reader *reader, const char *name, panta_vector *vector,
                                panta_error *error) {
  PANTA_TRY(panta_value_read_vector(reader->lua, name, vector, error));
  panta_reader_record(reader, name, panta_words_vector(vector->value, vector->length).text);
  return PANTA_OK;
}

static panta_status read_table(panta_reader *reader, const panta_key *key, const char *name,
                               void *owner, panta_error *error) {
  enum { MOST_MEMBERS = 32 };
  const char *members[MOST_MEMBERS];
  panta_names given, valid = {0, members};
  for (; key->members[valid.count].name; valid.count++)
    members[valid.count] = key->members[valid.count].name;
  PANTA_TRY(
      panta_value_read_keys(reader->lua, name[0] ? name : "the case", reader->pool, &given, error));
  for (int n = 0; n < given.count; n++)
    if (panta_names_find(valid, given.names[n]) < 0)
      return panta_names_refuse(valid, name, "key", given.names[n], error);
  for (int n = 0; n < valid.count; n++)
    PANTA_TRY(panta_reader_read_member(reader, &key->members[n], name, owner, error));
  return PANTA_OK;
}

static panta_status read_map(panta_reader *reader, const panta_key *key, const char *name,
                             panta_map *map, panta_error *error) {
  panta_names given;
  PANTA_TRY(panta_value_read_keys(reader->lua, name, reader->pool, &given, error));
  map->items = panta_pool_array(reader->pool, (size_t)given.count, key->item_size);
  PANTA_TRY(panta_pool_check(reader->pool, "the case", error));
  map->count = given.count;
  if (key->members->type == PANTA_KEY_VECTOR && given.count > MOST_LISTED_POINTS) {
    panta_reader_record(reader, name, panta_words_format("%d points", given.count).text);
    reader->silent = true;
  }
  for (int n = 0; n < given.count; n++) {
    panta_key item_key = *key->members;
    const char **item = (void *)((char *)map->items + (size_t)n * key->item_size);
    *item = item_key.name = given.names[n];
    PANTA_TRY(panta_reader_read_member(reader, &item_key, name, item, error));
  }
  const bool is_abridged = reader->silent;
  reader->silent = false;
  uint32_t checksum = 0; /* by which a restart sees that one has moved */
  for (int n = 0; is_abridged && n < given.count; n++)
    checksum = libdeflate_crc32(checksum, ((panta_point_draft *)map->items)[n].position.value,
                                sizeof(double[3]));
  if (is_abridged)
    panta_reader_record(reader, panta_words_format("%s (checksum)", name).text,
                        panta_words_format("%08x", checksum).text);
  return PANTA_OK;
}

static bool names_earlier_run(lua_State *lua) {
  if (!lua_istable(lua, -1))
    return false;
  const bool has_folder = lua_getfield(lua, -1, "from") != LUA_TNIL;
  lua_pop(lua, 1);
  return has_folder;
}

/* The state itself is read once the mesh exists. Until then the field has only its width. */
static panta_status read_earlier_run(panta_reader *reader, const char *name, void *owner,
                                     panta_field *field, panta_error *error) {
  const int scalars = reader->setup->problem.scalar_count;
  *field = (panta_field){
      .width = scalars > 0 ? PANTA_SCALARS + scalars : PANTA_T,
      .origin = panta_pool_format(reader->pool, "%s: %s.from", reader->setup->path, name)};
  return read_table(reader, &panta_earlier_run_key, name, owner, error);
}

/* A default takes the same way as a given value. */
static void push_default(lua_State *lua, const panta_key *key) {
  if (key->fallback_name)
    lua_pushstring(lua, key->fallback_name);
  else if (key->type == PANTA_KEY_BOOLEAN)
    lua_pushboolean(lua, key->fallback != 0);
  else if (key->type == PANTA_KEY_TABLE || key->type == PANTA_KEY_VECTOR_FIELD)
    lua_newtable(lua);
  else
    lua_pushnumber(lua, key->fallback);
  for (int n = 1; key->type == PANTA_KEY_VECTOR_FIELD && n <= 3; n++) {
    lua_pushnumber(lua, key->fallback);
    lua_rawseti(lua, -2, n);
  }
}

panta_status panta_reader_read(panta_reader *reader, const panta_key *key, const char *name,
                               void *owner, panta_error *error) {
  lua_State *lua = reader->lua;
  void *value = (char *)owner + key->offset;
  switch (key->type) {
  case PANTA_KEY_NUMBER:
  case PANTA_KEY_WHOLE:
    return read_number(reader, key, name, value, error);
  case PANTA_KEY_BOOLEAN:
    *(bool *)value = lua_toboolean(lua, -1);
    panta_reader_record(reader, name, panta_value_describe(lua).text);
    return lua_isboolean(lua, -1) ? PANTA_OK
                                  : panta_value_refuse(lua, name, "true or false", error);
  case PANTA_KEY_TEXT:
  case PANTA_KEY_PATH:
    return read_text(reader, key, name, value, error);
  case PANTA_KEY_CHOICE:
    return read_choice(reader, key, name, value, error);
  case PANTA_KEY_CHOICES:
    return read_choices(reader, key, name, value, error);
  case PANTA_KEY_NAMES:
    return read_names(reader, name, value, error);
  case PANTA_KEY_VECTOR:
    return read_vector(reader, name, value, error);
  case PANTA_KEY_PLUGIN:
    return panta_reader_read_plugin(reader, key, name, owner, error);
  case PANTA_KEY_SOURCES:
    return panta_reader_read_sources(reader, name, value, error);
  case PANTA_KEY_TABLE:
    return read_table(reader, key, name, owner, error);
  case PANTA_KEY_MAP:
    return read_map(reader, key, name, value, error);
  default:
    if (key->or_earlier && names_earlier_run(lua))
      return read_earlier_run(reader, name, owner, value, error);
    panta_reader_record(reader, name, panta_function_describe(reader->functions).text);
    return panta_functions_add(reader->functions, key, name, reader->pool, value, error);
  }
}

panta_status panta_reader_read_member(panta_reader *reader, const panta_key *key,
                                      const char *parent, void *owner, panta_error *error) {
  lua_State *lua = reader->lua;
  const panta_words name = panta_words_format("%s%s%s", parent, parent[0] ? "." : "", key->name);
  const int top = lua_gettop(lua);
  const bool absent = lua_getfield(lua, top, key->name) == LUA_TNIL;
  PANTA_REQUIRE(!absent || key->presence != PANTA_REQUIRED, error, PANTA_BAD_INPUT,
                "%s is missing: %s", name.text, key->help);
  if (absent && key->presence == PANTA_DEFAULTED)
    push_default(lua, key);
  if (!lua_isnil(lua, -1))
    PANTA_TRY(panta_reader_read(reader, key, name.text, owner, error));
  else if (key->type == PANTA_KEY_NUMBER || key->type == PANTA_KEY_WHOLE)
    *(double *)((char *)owner + key->offset) = key->fallback;
  lua_settop(lua, top);
  return key->then ? key->then(owner, error) : PANTA_OK;
}
