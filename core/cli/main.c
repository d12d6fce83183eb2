/* Chooses the subcommand and turns its status into the exit status. */
#include "base/names.h"
#include "base/ranks.h"
#include "cli/commands.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

typedef struct command {
  const char *name, *arguments, *purpose;
  panta_command *run;
} command;

static panta_command help;

static const command commands[] = {
    {"run", "CASE.lua [name=value ...] [--out DIR] [--threads N] [--restart] [--quiet]",
     "run a case and write its results", panta_command_run},
    {"check", "CASE.lua [name=value ...]",
     "read everything, print the effective settings, run nothing", panta_command_check},
    {"converge", "CASE.lua n=8,16,32 [name=value ...] [--out DIR]",
     "run a case at several sizes, and give the errors and orders", panta_command_converge},
    {"mesh", "FILE [--json]", "describe a Gmsh or SU2 mesh", panta_command_mesh},
    {"plugins", "[--test [NAME [name=value ...]]]",
     "list the plugins found, or run the conformance suite on them", panta_command_plugins},
    {"new-plugin", "eos|flux|limiter|meshmotion|bc|source|rheology NAME",
     "write a folder NAME with a working plugin and its Makefile", panta_command_new_plugin},
    {"help", "[COMMAND]", "show how a command is used", help},
};
enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static void print_command(FILE *stream, const char *lead, const command *entry) {
  fprintf(stream, "%spanta %s %s\n      %s\n", lead, entry->name, entry->arguments, entry->purpose);
}

static void print_usage(FILE *stream) {
  fputs("panta solves the GPR model of gases, liquids and solids.\n\nUsage:\n", stream);
  for (int n = 0; n < COMMAND_COUNT; n++)
    print_command(stream, "  ", &commands[n]);
  fputs("  panta --version\n\n"
        "Exit status: 0 done, 2 bad input, 3 the simulation failed, 4 a file could not be\n"
        "written, 5 stopped by a signal with a checkpoint written.\n",
        stream);
}

static panta_status find_command(const char *name, const command **found, panta_error *error) {
  const char *names[COMMAND_COUNT];
  for (int n = 0; n < COMMAND_COUNT; n++) {
    names[n] = commands[n].name;
    *found = &commands[n];
    if (strcmp(name, names[n]) == 0)
      return PANTA_OK;
  }
  const char *suffix = strrchr(name, '.');
  PANTA_REQUIRE(!suffix || strcmp(suffix, ".lua") != 0, error, PANTA_BAD_INPUT,
                "'%s' is no command; to run that case, use: panta run %s", name, name);
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "unknown command '%s'; did you mean '%s'? See panta --help", name,
                    panta_nearest_name(name, names, COMMAND_COUNT));
}

static panta_status help(int argc, char **argv, panta_error *error) {
  if (argc == 0) {
    print_usage(stdout);
    return PANTA_OK;
  }
  const command *entry = NULL;
  PANTA_TRY(find_command(argv[0], &entry, error));
  print_command(stdout, "Usage: ", entry);
  return PANTA_OK;
}

static bool asks_for_help(const char *argument) {
  return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static panta_status dispatch(int argc, char **argv, panta_error *error) {
  if (asks_for_help(argv[0]))
    return help(0, NULL, error);
  if (strcmp(argv[0], "--version") == 0) {
    puts(PACKAGE_STRING);
    return PANTA_OK;
  }
  const command *entry = NULL;
  PANTA_TRY(find_command(argv[0], &entry, error));
  for (int n = 1; n < argc; n++)
    if (asks_for_help(argv[n]))
      return help(1, argv, error);
  return entry->run(argc - 1, argv + 1, error);
}

static bool reads_a_case(const char *name) {
  for (int n = 0; n < COMMAND_COUNT; n++)
    if (strcmp(name, commands[n].name) == 0)
      return strstr(commands[n].arguments, "CASE") != NULL;
  return false;
}

int main(int argc, char **argv) {
  if (argc < 2) {
    print_usage(stderr);
    return PANTA_BAD_INPUT;
  }
  panta_error error = {{0}};
  panta_status status = panta_ranks_start(reads_a_case(argv[1]), &error);
  if (status == PANTA_OK)
    status = dispatch(argc - 1, argv + 1, &error);
  if ((fflush(stdout) != 0 || ferror(stdout)) && status == PANTA_OK)
    status = PANTA_FAIL(&error, PANTA_CANNOT_WRITE, "cannot write to standard output");
  status = panta_ranks_agree(status, &error);
  if (status != PANTA_OK && error.message[0] && panta_is_root())
    fprintf(stderr, "panta: %s%s\n", status == PANTA_STOPPED ? "" : "error: ", error.message);
  panta_ranks_finish();
  return (int)status;
}
