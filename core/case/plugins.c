/* A plugin as a case writes it: "name" or { "name", key = value, ... }. */
#include "case/reader.h"

#include "case/scalars.h"

#include <string.h>

/* Pushes a copy of the parameters, without the plugin's name. */
static panta_status split_name(panta_reader *reader, const char *name, const char **plugin,
                               panta_error *error) {
  static const char wanted[] = "a plugin, \"name\" or { \"name\", key = value, ... }";
  lua_State *lua = reader->lua;
  if (lua_type(lua, -1) == LUA_TSTRING) {
    PANTA_TRY(panta_value_read_text(lua, name, reader->pool, plugin, error));
    lua_newtable(lua);
    return PANTA_OK;
  }
  PANTA_TRY(panta_value_require_table(lua, name, wanted, error));
  const int given = lua_gettop(lua);
  PANTA_REQUIRE(lua_rawgeti(lua, given, 1) == LUA_TSTRING, error, PANTA_BAD_INPUT,
                "%s must start with the plugin's name: { \"name\", key = value, ... }", name);
  PANTA_TRY(panta_value_read_text(lua, name, reader->pool, plugin, error));
  lua_newtable(lua);
  for (lua_pushnil(lua); lua_next(lua, given); lua_rawset(lua, -4)) {
    lua_pushvalue(lua, -2);
    lua_insert(lua, -2);
  }
  lua_pushnil(lua);
  lua_rawseti(lua, -2, 1);
  return PANTA_OK;
}

/* A condition may have its own parameter `scalars`, and then keeps it. */
static bool takes_entering_scalars(const panta_instance *instance) {
  const panta_plugin *plugin = &instance->is->plugin;
  for (int n = 0; n < instance->param_count; n++)
    if (strcmp(plugin->params[n].name, panta_entering_scalars_key.name) == 0)
      return false;
  return plugin->kind == PANTA_BC;
}

static panta_status check_parameter_names(panta_reader *reader, const char *name,
                                          const panta_instance *instance, panta_error *error) {
  const panta_plugin *plugin = &instance->is->plugin;
  panta_names given;
  panta_names valid = {0,
                       PANTA_ARRAY(reader->pool, const char *, (size_t)instance->param_count + 2)};
  PANTA_TRY(panta_value_read_keys(reader->lua, name, reader->pool, &given, error));
  for (; valid.count < instance->param_count; valid.count++)
    valid.names[valid.count] = plugin->params[valid.count].name;
  if (plugin->kind == PANTA_BC)
    valid.names[valid.count++] = panta_mesh_velocity_key.name;
  if (takes_entering_scalars(instance))
    valid.names[valid.count++] = panta_entering_scalars_key.name;
  for (int n = 0; n < given.count; n++)
    if (panta_names_find(valid, given.names[n]) < 0)
      return panta_names_refuse(valid, panta_words_format("%s (%s)", name, plugin->name).text,
                                "parameter", given.names[n], error);
  return PANTA_OK;
}

static panta_status read_parameter(panta_reader *reader, const char *name, panta_instance *instance,
                                   int n, panta_error *error) {
  const panta_key key = panta_key_from_param(&instance->is->plugin.params[n]);
  panta_argument *argument = &instance->arguments[n];
  argument->given = lua_getfield(reader->lua, -1, key.name) != LUA_TNIL;
  if (lua_type(reader->lua, -1) == LUA_TNUMBER)
    argument->number = lua_tonumber(reader->lua, -1);
  lua_pop(reader->lua, 1);
  void *value = key.type == PANTA_KEY_NUMBER ? (void *)&argument->number
                : key.type == PANTA_KEY_TEXT ? (void *)&argument->text
                                             : (void *)&instance->fields[n];
  return panta_reader_read_member(reader, &key, name, value, error);
}

static panta_status prefix_failure(panta_status status, const char *name, panta_error *error) {
  if (status != PANTA_OK)
    panta_error_prefix(error, "%s: ", name);
  return status;
}

static panta_status read_entering_scalars(panta_reader *reader, const char *name,
                                          panta_boundary *boundary, panta_error *error) {
  const panta_instance *condition = &boundary->condition;
  PANTA_TRY(panta_reader_read_member(reader, &panta_entering_scalars_key, name, boundary, error));
  PANTA_REQUIRE(!boundary->scalars.origin ||
                    condition->is->bc.rule(condition->self).surface == PANTA_BC_OPEN,
                error, PANTA_BAD_INPUT,
                "%s: no material enters through '%s', so it takes no scalars; remove them", name,
                condition->is->plugin.name);
  return PANTA_OK;
}

panta_status panta_reader_read_plugin(panta_reader *reader, const panta_key *key, const char *name,
                                      void *owner, panta_error *error) {
  panta_instance *instance = (void *)((char *)owner + key->offset);
  const char *plugin_name = "";
  const panta_registered *plugin = NULL;
  PANTA_TRY(split_name(reader, name, &plugin_name, error));
  PANTA_TRY(prefix_failure(
      panta_registry_find(reader->registry, key->kind, plugin_name, &plugin, error), name, error));
  panta_reader_record(reader, name, plugin_name);
  PANTA_TRY(panta_instance_begin(plugin, reader->pool, instance, error));
  PANTA_TRY(check_parameter_names(reader, name, instance, error));
  reader->functions->source = key->kind == PANTA_SOURCE ? plugin_name : NULL;
  for (int n = 0; n < instance->param_count; n++)
    PANTA_TRY(read_parameter(reader, name, instance, n, error));
  reader->functions->source = NULL;
  if (key->kind == PANTA_BC)
    PANTA_TRY(panta_reader_read_member(reader, &panta_mesh_velocity_key, name, owner, error));
  PANTA_TRY(prefix_failure(panta_instance_setup(instance, reader->pool, error), name, error));
  return takes_entering_scalars(instance) ? read_entering_scalars(reader, name, owner, error)
                                          : PANTA_OK;
}

panta_status panta_reader_read_sources(panta_reader *reader, const char *name, panta_map *sources,
                                       panta_error *error) {
  static const panta_key item = {.type = PANTA_KEY_PLUGIN,
                                 .offset = offsetof(panta_source_term, plugin),
                                 .kind = PANTA_SOURCE};
  lua_State *lua = reader->lua;
  const int list = lua_gettop(lua), count = (int)panta_value_list_length(lua);
  if (count < 0)
    return panta_value_refuse(
        lua, name, "a list of plugins, each in its own braces, { { \"heat\", value = 1 } }", error);
  panta_source_term *terms = PANTA_ARRAY(reader->pool, panta_source_term, (size_t)count);
  const char **names = PANTA_ARRAY(reader->pool, const char *, PANTA_MAX_SCALARS);
  PANTA_TRY(panta_pool_check(reader->pool, "the case", error));
  *sources = (panta_map){count, terms};
  const panta_names scalars = panta_scalars_list(&reader->setup->problem, names);
  for (int n = 0; n < count; n++, lua_settop(lua, list)) {
    const panta_words place = panta_words_format("%s[%d]", name, n + 1);
    panta_instance *plugin = &terms[n].plugin;
    lua_rawgeti(lua, list, n + 1);
    PANTA_TRY(panta_reader_read_plugin(reader, &item, place.text, &terms[n], error));
    PANTA_TRY(prefix_failure(panta_instance_bind(plugin, scalars.count, scalars.names, error),
                             place.text, error));
    terms[n].name = panta_pool_format(reader->pool, "%s (%s)", place.text, plugin->is->plugin.name);
  }
  return panta_pool_check(reader->pool, "the case", error);
}
