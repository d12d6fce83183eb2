/* Chooses parameter values, and runs the kind's suite on each choice that the plugin accepts. */
#include "base/names.h"
#include "plugin/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FREE_PARAMETERS = 6 };

static bool is_within(const panta_param *param, double value) {
  return isfinite(value) && (!(param->bounds & PANTA_ABOVE) || value > param->lower) &&
         (!(param->bounds & PANTA_AT_LEAST) || value >= param->lower) &&
         (!(param->bounds & PANTA_BELOW) || value < param->upper) &&
         (!(param->bounds & PANTA_AT_MOST) || value <= param->upper);
}

/* Neither 0 nor 1, and unlike its neighbours', so that no term hides behind it. */
static double trial_value(const panta_param *param, int n) {
  const double offset = 0.4 + 0.07 * (n % 8);
  const bool has_lower = param->bounds & (PANTA_ABOVE | PANTA_AT_LEAST);
  const bool has_upper = param->bounds & (PANTA_BELOW | PANTA_AT_MOST);
  if (has_lower && has_upper)
    return param->lower + offset * panta_min(param->upper - param->lower, 1);
  return has_lower ? param->lower + offset : has_upper ? param->upper - offset : offset;
}

/* A vector points along y, and a state is at rest. */
static void give(panta_trial *trial, int n, double number, const char *text) {
  const panta_param *param = &trial->instance.is->plugin.params[n];
  trial->instance.arguments[n] = (panta_argument){true, number, text};
  panta_field *field = &trial->instance.fields[n];
  *field = (panta_field){.width = panta_field_width(param->type), .origin = param->name};
  field->constant[param->type == PANTA_VECTOR_FIELD] = number;
  if (param->type == PANTA_STATE_FIELD) {
    field->constant[PANTA_P] = number;
    for (int k = 0; k < 3; k++)
      field->constant[PANTA_A + 4 * k] = 1;
  }
  const size_t length = strlen(trial->values), room = sizeof trial->values - length;
  if (text)
    snprintf(trial->values + length, room, " %s=%s", param->name, text);
  else
    snprintf(trial->values + length, room, " %s=%g", param->name, number);
}

static void add_scalar(panta_trial *trial, const char *name) {
  for (int n = 0; n < trial->scalar_count; n++)
    if (strcmp(trial->scalar_names[n], name) == 0)
      return;
  if (trial->scalar_count < PANTA_MAX_SCALARS)
    trial->scalar_names[trial->scalar_count++] = name;
}

static panta_status give_scalars(panta_trial *trial, const char *names, panta_error *error) {
  char *rest = panta_pool_format(&trial->pool, "%s", names);
  while (rest)
    add_scalar(trial, strsep(&rest, ","));
  return panta_pool_check(&trial->pool, "the conformance suite", error);
}

/* Unless the scalars were given, each text may name one, and one more is a bystander. */
static panta_status bind_source(panta_trial *trial, panta_error *error) {
  panta_instance *source = &trial->instance;
  if (trial->scalar_count == 0) {
    add_scalar(trial, "bystander");
    for (int n = 0; n < source->param_count; n++)
      if (source->arguments[n].text)
        add_scalar(trial, source->arguments[n].text);
  }
  for (int n = 0; n < source->param_count; n++)
    if (source->fields[n].width == PANTA_T)
      source->fields[n].width = PANTA_SCALARS + trial->scalar_count;
  return panta_instance_bind(source, trial->scalar_count, trial->scalar_names, error);
}

static panta_status give_setting(panta_trial *trial, const char *setting, panta_error *error) {
  const panta_plugin *plugin = &trial->instance.is->plugin;
  const int count = trial->instance.param_count;
  const char *equals = strchr(setting, '=');
  PANTA_REQUIRE(equals, error, PANTA_BAD_INPUT, "expected name=value, not '%s'", setting);
  const char *name = panta_pool_format(&trial->pool, "%.*s", (int)(equals - setting), setting);
  const char **names = PANTA_ARRAY(&trial->pool, const char *, (size_t)count);
  PANTA_TRY(panta_pool_check(&trial->pool, "the conformance suite", error));

  int n = 0;
  for (; n < count && strcmp(plugin->params[n].name, name) != 0; n++)
    names[n] = plugin->params[n].name;
  if (n == count && plugin->kind == PANTA_SOURCE && strcmp(name, "scalars") == 0)
    return give_scalars(trial, equals + 1, error);
  PANTA_REQUIRE(count > 0, error, PANTA_BAD_INPUT, "'%s' takes no parameters", plugin->name);
  PANTA_REQUIRE(n < count, error, PANTA_BAD_INPUT, "'%s' has no parameter '%s'; did you mean '%s'?",
                plugin->name, name, panta_nearest_name(name, names, count));
  if (plugin->params[n].type == PANTA_TEXT) {
    give(trial, n, 0, equals + 1);
    return PANTA_OK;
  }
  char *end = NULL;
  const double number = strtod(equals + 1, &end);
  PANTA_REQUIRE(end > equals + 1 && !*end && is_within(&plugin->params[n], number), error,
                PANTA_BAD_INPUT,
                "%s: the value must be a number within the bounds that "
                "'panta plugins' shows",
                setting);
  give(trial, n, number, NULL);
  return PANTA_OK;
}

/* Bit k of `choice` gives the k-th parameter that may be left out; counts those in `free_count`. */
static panta_status give_the_rest(panta_trial *trial, unsigned choice, int *free_count,
                                  panta_error *error) {
  *free_count = 0;
  for (int n = 0; n < trial->instance.param_count; n++) {
    const panta_param *param = &trial->instance.is->plugin.params[n];
    const bool required = param->presence == PANTA_REQUIRED;
    if (param->presence == PANTA_DEFAULTED)
      panta_trial_check(trial, "defaults lie within their bounds",
                        is_within(param, param->fallback), "%s defaults to %g", param->name,
                        param->fallback);
    if (trial->instance.arguments[n].given)
      continue;
    if (param->type == PANTA_TEXT && required && trial->instance.is->plugin.kind == PANTA_SOURCE)
      give(trial, n, 0, param->name);
    else if (param->type == PANTA_TEXT)
      PANTA_REQUIRE(!required, error, PANTA_BAD_INPUT,
                    "the test needs a value for the text parameter: add %s=TEXT", param->name);
    else if (required || choice >> ((*free_count)++ % MOST_FREE_PARAMETERS) & 1)
      give(trial, n, trial_value(param, n), NULL);
  }
  return PANTA_OK;
}

static const double *const *const *sample_fields(panta_trial *trial) {
  const panta_instance *instance = &trial->instance;
  const double *const **fields =
      PANTA_ARRAY(&trial->pool, const double *const *, (size_t)instance->param_count);
  for (int n = 0; fields && n < instance->param_count; n++) {
    const panta_field *field = &instance->fields[n];
    const double **rows = PANTA_ARRAY(&trial->pool, const double *, PANTA_MAX_FIELD_WIDTH);
    panta_trial_row *values = PANTA_ARRAY(&trial->pool, panta_trial_row, PANTA_MAX_FIELD_WIDTH);
    for (int k = 0; rows && values && k < field->width; k++) {
      panta_trial_fill(trial, values[k], field->constant[k], field->constant[k]);
      rows[k] = values[k];
    }
    fields[n] = field->width ? rows : NULL;
  }
  return fields;
}

static panta_status run_suite(panta_trial *trial, panta_error *error) {
  const panta_plugin *plugin = &trial->instance.is->plugin;
  const double *const *const *fields = sample_fields(trial);
  char *before = PANTA_ARRAY(&trial->pool, char, plugin->instance_size);
  PANTA_TRY(panta_pool_check(&trial->pool, "the conformance suite", error));
  memcpy(before, trial->instance.self, plugin->instance_size);
  switch (plugin->kind) {
  case PANTA_EOS:
    panta_trial_eos(trial);
    break;
  case PANTA_FLUX:
    panta_trial_flux(trial);
    break;
  case PANTA_LIMITER:
    panta_trial_limiter(trial);
    break;
  case PANTA_MESHMOTION:
    panta_trial_meshmotion(trial, fields);
    break;
  case PANTA_SOURCE:
    panta_trial_source(trial, fields);
    break;
  case PANTA_RHEOLOGY:
    panta_trial_rheology(trial);
    break;
  default:
    panta_trial_bc(trial, fields);
  }
  panta_trial_check(trial, "it leaves its instance unchanged, so threads can share it",
                    memcmp(before, trial->instance.self, plugin->instance_size) == 0,
                    "a call wrote to `self`");
  return PANTA_OK;
}

typedef struct campaign {
  const panta_registered *plugin;
  int setting_count;
  char *const *settings;
  int free_count, accepted;
  panta_error refusal; /* of the first choice that setup() refused */
} campaign;

static panta_status try_choice(campaign *all, unsigned choice, panta_trial *trial,
                               panta_error *error) {
  PANTA_TRY(panta_instance_begin(all->plugin, &trial->pool, &trial->instance, error));
  for (int n = 0; n < all->setting_count; n++)
    PANTA_TRY(give_setting(trial, all->settings[n], error));
  PANTA_TRY(give_the_rest(trial, choice, &all->free_count, error));
  if (panta_instance_setup(&trial->instance, &trial->pool, error) != PANTA_OK ||
      (trial->instance.is->plugin.kind == PANTA_SOURCE && bind_source(trial, error) != PANTA_OK)) {
    if (!all->refusal.message[0])
      panta_error_set(&all->refusal, "%s (tried with%s)", error->message,
                      trial->values[0] ? trial->values : " no parameters");
    return PANTA_OK;
  }
  all->accepted++;
  return run_suite(trial, error);
}

panta_status panta_conformance_run(const panta_registered *plugin, int setting_count,
                                   char *const *settings, panta_conformance *result,
                                   panta_error *error) {
  *result = (panta_conformance){0};
  campaign all = {.plugin = plugin, .setting_count = setting_count, .settings = settings};
  panta_trial trial = {.result = result};
  for (unsigned choice = 0;
       choice <
       1U << (all.free_count < MOST_FREE_PARAMETERS ? all.free_count : MOST_FREE_PARAMETERS);
       choice++) {
    trial = (panta_trial){
        .result = result, .seed = {1, 2, 3}, .reached_a_state = trial.reached_a_state};
    const panta_status status = try_choice(&all, choice, &trial, error);
    panta_instance_release(&trial.instance);
    panta_pool_free(&trial.pool);
    PANTA_TRY(status);
  }
  PANTA_REQUIRE(all.accepted > 0, error, PANTA_BAD_INPUT,
                "%s; give values that it accepts, as name=value%s", all.refusal.message,
                plugin->descriptor.plugin.kind == PANTA_SOURCE ? ", and its scalars as scalars=a,b"
                                                               : "");
  if (plugin->descriptor.plugin.kind == PANTA_EOS)
    panta_trial_check(&trial, "it has physical states", trial.reached_a_state,
                      "no sampled state has dE1/dp > 0 and a real sound speed");
  return PANTA_OK;
}

int panta_conformance_failures(const panta_conformance *result) {
  int failures = 0;
  for (int n = 0; n < result->count; n++)
    failures += result->findings[n].failure[0] && !result->findings[n].advisory;
  return failures;
}
