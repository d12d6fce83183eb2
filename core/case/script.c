#include "case/script.h"

#include "base/home.h"
#include "base/log.h"
#include "base/text.h"
#include "case/traversal.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const panta_script *script_of(lua_State *lua) {
  return *(panta_script **)lua_getextraspace(lua);
}

static int load_text(lua_State *lua, char *text, size_t size, const char *chunk) {
  if (text[0] == '#') /* a shebang line */
    memset(text, ' ', strcspn(text, "\n"));
  return luaL_loadbufferx(lua, text, size, chunk, "t");
}

/* Lets `require` find the files in the upvalue's folder, decoded as the case is. */
static int search_folder(lua_State *lua) {
  const char *name = luaL_gsub(lua, luaL_checkstring(lua, 1), ".", "/");
  const char *chunk =
      lua_pushfstring(lua, "@%s/%s.lua", lua_tostring(lua, lua_upvalueindex(1)), name);
  const char *path = chunk + 1;
  if (access(path, F_OK) != 0) {
    lua_pushfstring(lua, "no file '%s'", path);
    return 1;
  }
  panta_pool pool = {0};
  panta_text text;
  panta_error error;
  const bool read = panta_text_read(path, &pool, &text, &error) == PANTA_OK;
  const bool loaded = read && load_text(lua, text.data, text.size, chunk) == LUA_OK;
  panta_pool_free(&pool);
  if (!read)
    lua_pushstring(lua, error.message);
  if (!loaded)
    return lua_error(lua);
  lua_pushstring(lua, path);
  return 2;
}

/* In `mu = muu` the typing slip would drop the key without a word. */
static int warn_of_undefined_global(lua_State *lua) {
  lua_pushvalue(lua, 2);
  lua_Debug caller;
  if (lua_rawget(lua, lua_upvalueindex(1)) != LUA_TNIL || lua_type(lua, 2) != LUA_TSTRING ||
      !lua_getstack(lua, 1, &caller) || !lua_getinfo(lua, "Sl", &caller) ||
      strcmp(caller.source, script_of(lua)->chunk) != 0)
    return 0;
  panta_warning("%s:%d: the variable '%s' is not defined, so it reads as nil", script_of(lua)->path,
                caller.currentline, lua_tostring(lua, 2));
  lua_pushboolean(lua, true);
  lua_setfield(lua, lua_upvalueindex(1), lua_tostring(lua, 2));
  return 0;
}

/* Lua's own os.setlocale would change how the whole program reads and writes numbers. */
static int keep_locale(lua_State *lua) {
  lua_pushliteral(lua, "C");
  return 1;
}

static void define_searcher(lua_State *lua, const char *name, const char *folder) {
  lua_pushstring(lua, folder);
  lua_pushcclosure(lua, search_folder, 1);
  lua_setglobal(lua, name);
}

static panta_status prepare_libraries(lua_State *lua, void *data, panta_error *error) {
  (void)error;
  panta_script *script = data;
  luaL_openlibs(lua);
  panta_traversal_define(lua);
  lua_getglobal(lua, "os");
  lua_pushcfunction(lua, keep_locale);
  lua_setfield(lua, -2, "setlocale");
  define_searcher(lua, "beside", script->folder);
  define_searcher(lua, "shipped", script->shipped_folder);
  /* A fixed seed makes a case that draws random numbers repeat itself. */
  static const char start[] =
      "table.insert(package.searchers, 2, beside); table.insert(package.searchers, 3, shipped)"
      "beside, shipped = nil; math.randomseed(0)";
  if (luaL_loadbuffer(lua, start, sizeof start - 1, script->chunk) != LUA_OK)
    lua_error(lua);
  lua_Debug about;
  lua_pushvalue(lua, -1);
  lua_getinfo(lua, ">S", &about);
  memcpy(script->shortened, about.short_src, sizeof script->shortened);
  lua_call(lua, 0, 0);

  lua_pushglobaltable(lua);
  lua_newtable(lua);
  lua_newtable(lua); /* the names already warned of */
  lua_pushcclosure(lua, warn_of_undefined_global, 1);
  lua_setfield(lua, -2, "__index");
  lua_setmetatable(lua, -2);
  /* The tables that state functions return die young. */
  lua_gc(lua, LUA_GCGEN, 100, 0);
  return PANTA_OK;
}

panta_status panta_script_open(const char *path, panta_pool *pool, panta_script *script,
                               panta_error *error) {
  *script = (panta_script){.path = path, .case_folder = -1, .user_folder = -1};
  const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path;
  const char *folder = panta_pool_format(pool, "%.*s.", (int)(file - path), path);
  PANTA_TRY(panta_pool_check(pool, "the case", error));
  char absolute[PATH_MAX];
  script->case_folder = open(folder, O_PATH | O_CLOEXEC);
  script->user_folder = open(".", O_PATH | O_CLOEXEC);
  PANTA_REQUIRE(script->case_folder >= 0 && script->user_folder >= 0 && realpath(folder, absolute),
                error, PANTA_BAD_INPUT, "%s: cannot enter its folder, or the current one: %s", path,
                strerror(errno));
  panta_home home;
  PANTA_TRY(panta_home_find(pool, &home, error));
  script->shipped_folder = home.cases;
  script->folder = panta_pool_format(pool, "%s", absolute);
  script->chunk = panta_pool_format(pool, "@%s/%s", absolute, file);
  script->lua = lua_newstate(panta_recycle, &script->recycler);
  PANTA_REQUIRE(script->lua && !pool->exhausted, error, PANTA_BAD_INPUT, "out of memory for Lua");
  *(panta_script **)lua_getextraspace(script->lua) = script;
  return panta_script_protect(script, prepare_libraries, script, error);
}

void panta_script_close(panta_script *script) {
  if (script->lua)
    lua_close(script->lua);
  panta_recycler_free(&script->recycler);
  if (script->case_folder >= 0)
    close(script->case_folder);
  if (script->user_folder >= 0)
    close(script->user_folder);
}

/* The line of the case that is running, or else that of any file; false if no Lua code runs. */
static bool find_running_line(lua_State *lua, lua_Debug *found) {
  enum { DEEPEST = 200 };
  bool any = false;
  lua_Debug frame;
  for (int level = 1; level < DEEPEST && lua_getstack(lua, level, &frame); level++) {
    lua_getinfo(lua, "Sl", &frame);
    const bool in_case = strcmp(frame.source, script_of(lua)->chunk) == 0;
    if (in_case || (!any && frame.currentline > 0)) {
      *found = frame;
      any = true;
    }
    if (in_case)
      break;
  }
  return any;
}

static const char *file_of(const panta_script *script, const lua_Debug *frame) {
  return strcmp(frame->source, script->chunk) == 0 ? script->path : frame->short_src;
}

static bool starts_with_file(const char *message, const char *file) {
  return strncmp(message, file, strlen(file)) == 0 && message[strlen(file)] == ':';
}

/* Starts every message with a file and a line, and spells the case's path as the user did. */
static int complete_message(lua_State *lua) {
  const panta_script *script = script_of(lua);
  const char *message = luaL_tolstring(lua, 1, NULL);
  if (strstr(message, "near '<\\")) /* Lua's spelling of a byte that it cannot print */
    message = lua_pushfstring(lua,
                              "%s; retype this line in plain ASCII: pasted text may hold no-break "
                              "spaces, curved quotes or long dashes",
                              message);
  lua_Debug frame;
  if (starts_with_file(message, script->shortened))
    lua_pushfstring(lua, "%s%s", script->path, message + strlen(script->shortened));
  else if (!find_running_line(lua, &frame))
    lua_pushfstring(lua, "%s: %s", script->path, message);
  else if (!starts_with_file(message, frame.short_src))
    lua_pushfstring(lua, "%s:%d: %s", file_of(script, &frame), frame.currentline, message);
  return 1;
}

typedef struct protected_call {
  panta_script_task *task;
  void *data;
  panta_error *error;
  panta_status status;
} protected_call;

static int run_task(lua_State *lua) {
  enum { STACK_SLOTS = 64 };
  protected_call *call = lua_touserdata(lua, 1);
  luaL_checkstack(lua, STACK_SLOTS, NULL);
  call->status = call->task(lua, call->data, call->error);
  return 0;
}

panta_status panta_script_enter(panta_script *script, panta_error *error) {
  PANTA_REQUIRE(script->visits > 0 || fchdir(script->case_folder) == 0, error, PANTA_BAD_INPUT,
                "%s: cannot enter its folder: %s", script->path, strerror(errno));
  script->visits++;
  return PANTA_OK;
}

panta_status panta_script_leave(panta_script *script, panta_status status, panta_error *error) {
  PANTA_REQUIRE(--script->visits > 0 || fchdir(script->user_folder) == 0, error, PANTA_BAD_INPUT,
                "cannot return to the current folder: %s", strerror(errno));
  return status;
}

panta_status panta_script_protect(panta_script *script, panta_script_task *task, void *data,
                                  panta_error *error) {
  PANTA_TRY(panta_script_enter(script, error));
  lua_State *lua = script->lua;
  protected_call call = {task, data, error, PANTA_OK};
  const int top = lua_gettop(lua);
  lua_pushcfunction(lua, complete_message);
  lua_pushcfunction(lua, run_task);
  lua_pushlightuserdata(lua, &call);
  const int outcome = lua_pcall(lua, 1, 0, top + 1);
  if (outcome == LUA_ERRMEM)
    call.status = PANTA_FAIL(error, PANTA_BAD_INPUT, "%s: out of memory in Lua", script->path);
  else if (outcome != LUA_OK)
    call.status = PANTA_FAIL(error, PANTA_BAD_INPUT, "%s", lua_tostring(lua, -1));
  lua_settop(lua, top);
  return panta_script_leave(script, call.status, error);
}

void panta_script_run(const panta_script *script, char *text, size_t size) {
  if (load_text(script->lua, text, size, script->chunk) != LUA_OK)
    lua_error(script->lua);
  lua_call(script->lua, 0, 1);
}

const char *panta_script_locate(const panta_script *script, panta_pool *pool) {
  lua_Debug about;
  lua_getinfo(script->lua, ">S", &about);
  if (about.linedefined < 0)
    return script->path;
  return panta_pool_format(pool, "%s:%d", file_of(script, &about), about.linedefined);
}
