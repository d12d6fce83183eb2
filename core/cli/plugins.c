/* panta plugins [--test [NAME [name=value ...]]] */
#include "base/names.h"
#include "cli/commands.h"
#include "plugin/conformance.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static void print_param(const panta_param *param) {
  static const char *const types[] = {[PANTA_NUMBER] = "number",
                                      [PANTA_TEXT] = "text",
                                      [PANTA_SCALAR_FIELD] = "number or function",
                                      [PANTA_VECTOR_FIELD] = "vector or function",
                                      [PANTA_STATE_FIELD] = "state or function"};
  printf("    %-13s %s (%s", param->name, param->help ? param->help : "", types[param->type]);
  if (param->bounds & (PANTA_ABOVE | PANTA_AT_LEAST))
    printf(", %s %g", param->bounds & PANTA_ABOVE ? ">" : ">=", param->lower);
  if (param->bounds & (PANTA_BELOW | PANTA_AT_MOST))
    printf(", %s %g", param->bounds & PANTA_BELOW ? "<" : "<=", param->upper);
  if (param->presence == PANTA_DEFAULTED)
    printf("; default %g)\n", param->fallback);
  else
    printf("; %s)\n", param->presence == PANTA_REQUIRED ? "required" : "optional");
}

static void print_plugin(const panta_registered *entry) {
  const panta_plugin *plugin = &entry->descriptor.plugin;
  printf("%s %s: %s\n", panta_kind_name(plugin->kind), plugin->name, plugin->description);
  for (const panta_param *param = plugin->params; param && param->name; param++)
    print_param(param);
  printf("    in %s\n", entry->file);
  if (entry->hides)
    printf("    hides %s\n", entry->hides);
}

static void print_all(const panta_registry *registry) {
  for (panta_kind kind = PANTA_EOS; kind <= PANTA_LAST_KIND; kind++)
    for (int n = 0; n < panta_registry_count(registry); n++)
      if (panta_registry_at(registry, n)->descriptor.plugin.kind == kind)
        print_plugin(panta_registry_at(registry, n));
}

typedef struct verdict {
  bool reached;
  panta_status status;
  panta_error error;
  panta_conformance result;
} verdict;

/* The suite runs in a child process, so that a plugin's crash becomes a finding. */
static panta_status run_apart(const panta_registered *entry, int argc, char **argv, verdict *shared,
                              panta_error *error) {
  fflush(stdout);
  const pid_t child = fork();
  PANTA_REQUIRE(child >= 0, error, PANTA_FAILED, "cannot start the test: %s", strerror(errno));
  if (child == 0) {
    shared->status = panta_conformance_run(entry, argc, argv, &shared->result, &shared->error);
    shared->reached = true;
    fflush(stdout);
    _exit(0);
  }
  int end = 0;
  waitpid(child, &end, 0);
  PANTA_REQUIRE(shared->reached, error, PANTA_BAD_INPUT,
                "plugin %s crashed in the test (%s); does it read an array that is NULL, such as "
                "an absent field?",
                entry->file, WIFSIGNALED(end) ? strsignal(WTERMSIG(end)) : "it called exit");
  *error = shared->error;
  return shared->status;
}

static void print_findings(const panta_conformance *result) {
  for (const panta_finding *at = result->findings; at < result->findings + result->count; at++) {
    printf("  %-7s %s\n",
           !at->failure[0] ? "ok"
           : at->advisory  ? "warning"
                           : "FAILED",
           at->property);
    if (at->failure[0])
      printf("          %s\n", at->failure);
  }
}

static panta_status test_plugin(const panta_registered *entry, int argc, char **argv, int *failures,
                                panta_error *error) {
  const panta_plugin *plugin = &entry->descriptor.plugin;
  printf("%s %s, in %s\n", panta_kind_name(plugin->kind), plugin->name, entry->file);
  verdict *shared =
      mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  PANTA_REQUIRE(shared != MAP_FAILED, error, PANTA_FAILED, "out of memory for the test");
  const panta_status status = run_apart(entry, argc, argv, shared, error);
  if (status == PANTA_OK) {
    print_findings(&shared->result);
    *failures += panta_conformance_failures(&shared->result) > 0;
  }
  munmap(shared, sizeof *shared);
  return status;
}

/* Tests the plugins named argv[0], or all without arguments. */
static panta_status test_plugins(const panta_registry *registry, int argc, char **argv,
                                 panta_error *error) {
  const char *nearest = NULL;
  int tested = 0, failures = 0;
  for (int n = 0; n < panta_registry_count(registry); n++) {
    const panta_registered *entry = panta_registry_at(registry, n);
    const char *name = entry->descriptor.plugin.name;
    if (argc > 0 && strcmp(name, argv[0]) != 0) {
      nearest = panta_nearest_name(argv[0], (const char *[]){name, nearest}, nearest ? 2 : 1);
      continue;
    }
    PANTA_TRY(test_plugin(entry, argc > 0 ? argc - 1 : 0, argv + 1, &failures, error));
    tested++;
  }
  PANTA_REQUIRE(tested || nearest, error, PANTA_BAD_INPUT, "no plugins are installed");
  PANTA_REQUIRE(tested, error, PANTA_BAD_INPUT,
                "unknown plugin '%s'; did you mean '%s'? For one of your own, build it and add its "
                "folder to PANTA_PLUGIN_PATH",
                argv[0], nearest);
  PANTA_REQUIRE(!failures, error, PANTA_BAD_INPUT, "%d of %d plugins failed the conformance suite",
                failures, tested);
  printf("%d plugin%s passed\n", tested, tested == 1 ? "" : "s");
  return PANTA_OK;
}

panta_status panta_command_plugins(int argc, char **argv, panta_error *error) {
  PANTA_REQUIRE(argc == 0 || strcmp(argv[0], "--test") == 0, error, PANTA_BAD_INPUT,
                "unknown argument '%s'; use: panta plugins [--test [NAME [name=value ...]]]",
                argv[0]);
  panta_registry *registry = NULL;
  PANTA_TRY(panta_registry_open(&registry, error));
  panta_status status = PANTA_OK;
  if (argc == 0)
    print_all(registry);
  else
    status = test_plugins(registry, argc - 1, argv + 1, error);
  panta_registry_close(registry);
  return status;
}
