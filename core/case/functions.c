#include "case/functions.h"

#include "case/scalars.h"
#include "case/values.h"
#include "model/point.h"
#include "plugin/eos_state.h"

#include <string.h>

enum { RHO, P, VELOCITY, A, J, SCALARS, TEMPERATURE };
static const char *state_keys[PANTA_STATE_KEYS] = {"rho", "p",       "velocity", "A",
                                                   "J",   "scalars", "T"};

typedef struct panta_function {
  const panta_functions *shared;
  panta_key key;
  const char *name;
  const char *place; /* of a function's definition */
  int reference;     /* to the value, in Lua's registry */
  panta_field *field;
  struct panta_function *next;
} panta_function;

panta_status panta_require_planar(int dim, const char *name, double third, panta_error *error) {
  PANTA_REQUIRE(dim != 2 || third == 0, error, PANTA_BAD_INPUT,
                "%s has %g in the z direction, but a 2D run is planar; make that zero, or use a 3D "
                "mesh that is periodic in z",
                name, third);
  return PANTA_OK;
}

static panta_status read_planar_vector(lua_State *lua, int dim, const char *name, double value[3],
                                       panta_error *error) {
  panta_vector vector;
  PANTA_TRY(panta_value_read_vector(lua, name, &vector, error));
  memcpy(value, vector.value, sizeof vector.value);
  return panta_require_planar(dim, name, value[2], error);
}

static panta_status read_distortion(lua_State *lua, int dim, double *state, panta_error *error) {
  static const char *const rows[] = {"A[1]", "A[2]", "A[3]"};
  double *a = state + PANTA_A;
  if (panta_value_list_length(lua) != 3)
    return panta_value_refuse(lua, "A", "three rows of three numbers", error);
  for (int i = 0; i < 3; i++, lua_pop(lua, 1)) {
    panta_vector row;
    if (lua_rawgeti(lua, -1, i + 1) != LUA_TTABLE || lua_rawlen(lua, -1) != 3)
      return panta_value_refuse(lua, rows[i], "a row of three numbers", error);
    PANTA_TRY(panta_value_read_vector(lua, rows[i], &row, error));
    memcpy(a + 3 * i, row.value, sizeof row.value);
  }
  if (dim == 2) {
    PANTA_TRY(panta_require_planar(dim, "A13", a[2], error));
    PANTA_TRY(panta_require_planar(dim, "A23", a[5], error));
    PANTA_TRY(panta_require_planar(dim, "A31", a[6], error));
    PANTA_TRY(panta_require_planar(dim, "A32", a[7], error));
  }
  const double det = panta_distortion_determinant(state);
  PANTA_REQUIRE(det > 0 && isfinite(det), error, PANTA_BAD_INPUT, "det A must be positive, not %g",
                det);
  return PANTA_OK;
}

/* Where a function is called: x, y, z and t. */
typedef double event[4];

/* Replaces the function on top of the stack by its value. */
static void call(lua_State *lua, const event at) {
  for (int k = 0; k < 4; k++)
    lua_pushnumber(lua, at[k]);
  lua_call(lua, 4, 1);
}

/* Reads { NAME = value }. With an event, a value may be a function. */
static panta_status read_scalars(lua_State *lua, const panta_problem *problem, const double *at,
                                 double *values, panta_error *error) {
  static const panta_key any = {0};
  PANTA_TRY(panta_value_require_table(lua, "scalars", "a table, { NAME = value }", error));
  memset(values, 0, (size_t)problem->scalar_count * sizeof *values);
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
    PANTA_REQUIRE(lua_type(lua, -2) == LUA_TSTRING, error, PANTA_BAD_INPUT,
                  "scalars has an entry without a name; write { NAME = value }");
    const char *name = lua_tostring(lua, -2);
    int scalar = 0;
    PANTA_TRY(panta_scalars_find(problem, name, &scalar, error));
    if (at && lua_isfunction(lua, -1))
      call(lua, at);
    if (panta_value_read_number(lua, name, &any, &values[scalar], error) != PANTA_OK) {
      panta_error_prefix(error, "the scalar ");
      return PANTA_BAD_INPUT;
    }
  }
  return PANTA_OK;
}

static panta_status refuse_state_key(const panta_problem *problem, const char *name,
                                     panta_error *error) {
  const char *names[PANTA_MAX_SCALARS];
  PANTA_REQUIRE(panta_names_find(panta_scalars_list(problem, names), name) < 0, error,
                PANTA_BAD_INPUT, "a state gives its scalars as scalars = { %s = value }", name);
  return panta_names_refuse((panta_names){PANTA_STATE_KEYS, state_keys}, "", "key", name, error);
}

/* Reads the key and the value on top of the stack, and marks the key in `seen`. */
static panta_status read_state_entry(lua_State *lua, const panta_functions *shared, double *state,
                                     unsigned *seen, panta_error *error) {
  static const panta_key positive = {.bounds = PANTA_ABOVE}, any = {0};
  PANTA_REQUIRE(lua_type(lua, -2) == LUA_TSTRING, error, PANTA_BAD_INPUT,
                "the state has an entry without a name; write { rho = 1, p = 1 }");
  const char *name = lua_tostring(lua, -2);
  int key = 0;
  while (key < PANTA_STATE_KEYS && name != shared->state_keys[key])
    key++;
  *seen |= 1U << key;
  switch (key) {
  case RHO:
    return panta_value_read_number(lua, "the density rho", &positive, state + PANTA_RHO, error);
  case P:
    return panta_value_read_number(lua, "the pressure p", &any, state + PANTA_P, error);
  case TEMPERATURE:
    return panta_value_read_number(lua, "the temperature T", &positive, state + PANTA_T, error);
  case VELOCITY:
    return read_planar_vector(lua, shared->dim, name, state + PANTA_VELOCITY, error);
  case A:
    return read_distortion(lua, shared->dim, state, error);
  case J:
    return read_planar_vector(lua, shared->dim, name, state + PANTA_J, error);
  case SCALARS:
    return read_scalars(lua, shared->problem, NULL, state + PANTA_SCALARS, error);
  default:
    return refuse_state_key(shared->problem, name, error);
  }
}

static panta_status replace_temperature(const panta_problem *problem, double *state,
                                        panta_error *error) {
  const panta_material *material = &problem->material;
  const double T = state[PANTA_T], p = state[PANTA_P];
  PANTA_REQUIRE(!problem->eos_is_implied || T == material->T0, error, PANTA_BAD_INPUT,
                "the state has T = %g, but E and nu give no thermal expansion from material.T0 = "
                "%g; give rho in its place, or add a material.eos",
                T, material->T0);
  state[PANTA_T] = 0;
  state[PANTA_RHO] = panta_eos_density_at(&problem->eos, material->rho0, material->p_ref + p, T);
  PANTA_REQUIRE(state[PANTA_RHO] > 0, error, PANTA_BAD_INPUT,
                "the material has no state with T = %g and p = %g (with p_ref = %g); T is "
                "absolute, and p + p_ref must be a pressure that it can take",
                T, p, material->p_ref);
  return PANTA_OK;
}

static panta_status read_state(lua_State *lua, const panta_functions *shared, double *state,
                               panta_error *error) {
  PANTA_TRY(panta_value_require_table(lua, "the state", "a table, { rho = 1, p = 1 }", error));
  memset(state, 0, (size_t)(PANTA_SCALARS + shared->problem->scalar_count) * sizeof *state);
  unsigned seen = 0;
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
    PANTA_TRY(read_state_entry(lua, shared, state, &seen, error));
  const bool has_rho = seen & 1U << RHO, has_T = seen & 1U << TEMPERATURE;
  PANTA_REQUIRE(has_rho || has_T, error, PANTA_BAD_INPUT,
                "the state lacks rho, the density, or T in its place");
  PANTA_REQUIRE(!has_rho || !has_T, error, PANTA_BAD_INPUT,
                "the state has both rho and T, and with p each fixes the other; keep one");
  PANTA_REQUIRE(seen & 1U << P, error, PANTA_BAD_INPUT, "the state lacks p, the pressure");
  if (has_T)
    PANTA_TRY(replace_temperature(shared->problem, state, error));
  if (!(seen & 1U << A)) {
    /* Relaxation needs det A = rho / rho0. */
    const panta_material *material = &shared->problem->material;
    state[PANTA_A] = state[PANTA_A + 4] = state[PANTA_A + 8] =
        isfinite(material->tau1) ? cbrt(state[PANTA_RHO] / material->rho0) : 1;
  }
  return PANTA_OK;
}

static panta_status read_value(lua_State *lua, const panta_function *entry, const double *at,
                               double *value, panta_error *error) {
  switch (entry->key.type) {
  case PANTA_KEY_SCALAR_FIELD:
    return panta_value_read_number(lua, entry->key.name, &entry->key, value, error);
  case PANTA_KEY_VECTOR_FIELD:
    return read_planar_vector(lua, entry->shared->dim, entry->key.name, value, error);
  case PANTA_KEY_SCALARS_FIELD:
    return read_scalars(lua, entry->shared->problem, at, value, error);
  default:
    return read_state(lua, entry->shared, value, error);
  }
}

typedef struct batch {
  const panta_function *entry;
  panta_index count, done;
  const double *const *position;
  double time;
  double *const *values;
} batch;

static panta_status call_at_each_point(lua_State *lua, void *data, panta_error *error) {
  batch *work = data;
  const panta_function *entry = work->entry;
  lua_rawgeti(lua, LUA_REGISTRYINDEX, entry->reference);
  for (; work->done < work->count; work->done++, lua_pop(lua, 1)) {
    event at = {[3] = work->time};
    for (int axis = 0; axis < 3; axis++)
      at[axis] = work->position[axis] ? work->position[axis][work->done] : 0;
    lua_pushvalue(lua, -1);
    if (lua_isfunction(lua, -1))
      call(lua, at);
    double value[PANTA_MAX_FIELD_WIDTH];
    if (read_value(lua, entry, at, value, error) != PANTA_OK) {
      panta_error_prefix(error, "%s: in what this function returns, ", entry->place);
      return PANTA_BAD_INPUT;
    }
    for (int k = 0; k < entry->field->width; k++)
      if (work->values[k])
        work->values[k][work->done] = value[k];
  }
  return PANTA_OK;
}

static panta_status evaluate(void *closure, panta_index count, const double *const position[3],
                             double time, double *const *values, panta_error *error) {
  const panta_function *entry = closure;
  batch work = {entry, count, 0, position, time, values};
  const panta_status status =
      panta_script_protect(entry->shared->script, call_at_each_point, &work, error);
  if (status == PANTA_OK || work.done == count)
    return status;
  panta_words place = {""};
  for (int axis = 0; axis < entry->shared->dim; axis++)
    panta_words_append(&place, panta_words_format("%g", position[axis][work.done]).text);
  const panta_error cause = *error;
  return PANTA_FAIL(error, status, "%s (%s at (%s), t = %g)", cause.message, entry->name,
                    place.text, time);
}

void panta_functions_begin(panta_functions *functions, panta_script *script,
                           const panta_problem *problem) {
  *functions = (panta_functions){.script = script, .problem = problem, .last = &functions->first};
  for (int key = 0; key < PANTA_STATE_KEYS; key++) {
    functions->state_keys[key] = lua_pushstring(script->lua, state_keys[key]);
    luaL_ref(script->lua, LUA_REGISTRYINDEX);
  }
}

static int width_of(panta_key_type type, int scalars) {
  switch (type) {
  case PANTA_KEY_SCALAR_FIELD:
    return 1;
  case PANTA_KEY_VECTOR_FIELD:
    return 3;
  case PANTA_KEY_SCALARS_FIELD:
    return scalars;
  default:
    return scalars > 0 ? PANTA_SCALARS + scalars : PANTA_T;
  }
}

/* Pushes the function that the value on top of the stack is, or one that it holds as a scalar. */
static bool push_function(lua_State *lua, panta_key_type type) {
  if (lua_isfunction(lua, -1)) {
    lua_pushvalue(lua, -1);
    return true;
  }
  if (type != PANTA_KEY_SCALARS_FIELD || !lua_istable(lua, -1))
    return false;
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
    if (lua_isfunction(lua, -1)) {
      lua_remove(lua, -2);
      return true;
    }
  return false;
}

panta_status panta_functions_add(panta_functions *functions, const panta_key *key, const char *name,
                                 panta_pool *pool, panta_field *field, panta_error *error) {
  lua_State *lua = functions->script->lua;
  panta_function *entry = PANTA_ARRAY(pool, panta_function, 1);
  PANTA_TRY(panta_pool_check(pool, "the case", error));
  const panta_words label =
      functions->source ? panta_words_format("%s of the source '%s'", name, functions->source)
                        : panta_words_format("%s", name);
  lua_pushvalue(lua, -1);
  *entry = (panta_function){.shared = functions,
                            .key = *key,
                            .name = panta_pool_format(pool, "%s", label.text),
                            .reference = luaL_ref(lua, LUA_REGISTRYINDEX),
                            .field = field};
  *field = (panta_field){
      .width = width_of(key->type, functions->problem->scalar_count),
      .origin = panta_pool_format(pool, "%s: %s", functions->script->path, label.text)};
  if (push_function(lua, key->type)) {
    entry->place = panta_script_locate(functions->script, pool);
    field->function = evaluate;
    field->closure = entry;
  }
  *functions->last = entry;
  functions->last = &entry->next;
  return panta_pool_check(pool, "the case", error);
}

static panta_status read_constants(lua_State *lua, void *data, panta_error *error) {
  const panta_functions *functions = data;
  for (const panta_function *entry = functions->first; entry; entry = entry->next) {
    lua_rawgeti(lua, LUA_REGISTRYINDEX, entry->reference);
    if (!entry->field->function &&
        read_value(lua, entry, NULL, entry->field->constant, error) != PANTA_OK) {
      panta_error_prefix(error, "%s: ", entry->field->origin);
      return PANTA_BAD_INPUT;
    }
    lua_pop(lua, 1);
  }
  return PANTA_OK;
}

panta_status panta_functions_read_constants(panta_functions *functions, panta_error *error) {
  return panta_script_protect(functions->script, read_constants, functions, error);
}

/* A state holds a matrix, which holds rows, which hold numbers. */
static panta_words describe_nested(lua_State *lua, const panta_problem *problem, int depth) {
  if (!lua_istable(lua, -1) || depth == 0)
    return panta_value_describe(lua);
  panta_words list = {""};
  for (int n = 1; n <= 3; n++, lua_pop(lua, 1))
    if (lua_rawgeti(lua, -1, n) != LUA_TNIL)
      panta_words_append(&list, describe_nested(lua, problem, depth - 1).text);
  for (int n = 0; n < PANTA_STATE_KEYS + problem->scalar_count; n++, lua_pop(lua, 1)) {
    const char *key =
        n < PANTA_STATE_KEYS ? state_keys[n] : problem->scalars[n - PANTA_STATE_KEYS].name;
    lua_pushstring(lua, key);
    if (lua_rawget(lua, -2) != LUA_TNIL)
      panta_words_append(
          &list,
          panta_words_format("%s = %s", key, describe_nested(lua, problem, depth - 1).text).text);
  }
  return panta_words_format("{ %s }", list.text);
}

panta_words panta_function_describe(const panta_functions *functions) {
  return describe_nested(functions->script->lua, functions->problem, 3);
}
