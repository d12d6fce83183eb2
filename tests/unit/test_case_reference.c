/* docs/case-reference.md has one row for each key and each shipped plugin's parameter. */
#include "unit.h"

#include "base/text.h"
#include "case/keys.h"

#include <string.h>

static const char *const type_names[] = {[PANTA_KEY_NUMBER] = "number",
                                         [PANTA_KEY_WHOLE] = "whole number",
                                         [PANTA_KEY_BOOLEAN] = "boolean",
                                         [PANTA_KEY_TEXT] = "string",
                                         [PANTA_KEY_PATH] = "path",
                                         [PANTA_KEY_CHOICE] = "name",
                                         [PANTA_KEY_CHOICES] = "list of names",
                                         [PANTA_KEY_NAMES] = "list of names",
                                         [PANTA_KEY_VECTOR] = "vector",
                                         [PANTA_KEY_SCALAR_FIELD] = "number or function",
                                         [PANTA_KEY_VECTOR_FIELD] = "vector or function",
                                         [PANTA_KEY_STATE_FIELD] = "state or function",
                                         [PANTA_KEY_SCALARS_FIELD] = "table or function",
                                         [PANTA_KEY_PLUGIN] = "plugin",
                                         [PANTA_KEY_SOURCES] = "list of plugins",
                                         [PANTA_KEY_TABLE] = "table",
                                         [PANTA_KEY_MAP] = "table"};

static panta_words describe_default(const panta_key *key) {
  if (key->presence == PANTA_REQUIRED)
    return panta_words_format("required");
  if (key->presence == PANTA_OPTIONAL || key->type == PANTA_KEY_TABLE)
    return panta_words_format("optional");
  if (key->fallback_name)
    return panta_words_format("`\"%s\"`", key->fallback_name);
  if (key->type == PANTA_KEY_BOOLEAN)
    return panta_words_format("`%s`", key->fallback != 0 ? "true" : "false");
  return panta_words_number(key->fallback);
}

static panta_words describe_row(const char *name, const panta_key *key) {
  panta_words values = panta_key_describe_bounds(key);
  for (int n = 0; n < key->choice_count; n++)
    panta_words_append(&values, panta_words_format("`%s`", key->choices[n]).text);
  if (key->or_scalars)
    panta_words_append(&values, "a scalar");
  if (key->kind)
    values = panta_words_format("kind `%s`", panta_kind_name(key->kind));
  return panta_words_format("\n| `%s` | %s | %s | %s |", name, type_names[key->type],
                            describe_default(key).text, values.text);
}

typedef struct page {
  const char *text;
  int rows; /* found so far */
} page;

static void require_row(page *reference, const char *row) {
  if (!strstr(reference->text, row))
    UNIT_CONTAINS("docs/case-reference.md", row);
  reference->rows++;
}

static void check_key(page *reference, const char *parent, const panta_key *key) {
  const panta_words name = panta_words_format("%s%s%s", parent, parent[0] ? "." : "", key->name);
  if (key->type == PANTA_KEY_MAP) {
    panta_key item = *key->members;
    item.presence = PANTA_OPTIONAL;
    check_key(reference, name.text, &item);
    return;
  }
  if (name.text[0])
    require_row(reference,
                panta_words_format("%s %s |\n", describe_row(name.text, key).text, key->help).text);
  for (const panta_key *member = key->members; member && member->name; member++)
    check_key(reference, name.text, member);
}

static void check_plugin(page *reference, const panta_plugin *plugin) {
  require_row(reference, panta_words_format("\n| `%s` | `%s` plugin |", plugin->name,
                                            panta_kind_name(plugin->kind))
                             .text);
  for (const panta_param *param = plugin->params; param && param->name; param++) {
    const panta_key key = panta_key_from_param(param);
    const panta_words name = panta_words_format("%s.%s", plugin->name, key.name);
    require_row(reference, describe_row(name.text, &key).text);
  }
}

UNIT_TEST(case_reference_matches_the_keys_and_the_plugins) {
  panta_pool pool = {0};
  panta_text text;
  panta_error error;
  panta_registry *registry = NULL;
  UNIT_OK(panta_text_read(unit_source_path("docs/case-reference.md"), &pool, &text, &error),
          &error);
  UNIT_OK(panta_registry_open(&registry, &error), &error);
  page reference = {text.data, 0};
  check_key(&reference, "", &panta_case_key);
  check_key(&reference, "", &panta_mesh_velocity_key);
  check_key(&reference, "", &panta_entering_scalars_key);
  for (int n = 0; n < panta_registry_count(registry); n++)
    check_plugin(&reference, &panta_registry_at(registry, n)->descriptor.plugin);

  int rows = 0;
  for (const char *row = text.data; (row = strstr(row, "\n| `")); row++)
    rows++;
  UNIT_NEAR(rows, reference.rows, 0);
  panta_registry_close(registry);
  panta_pool_free(&pool);
}
