/* The subcommands. Each gets the arguments after its own name. */
#ifndef PANTA_CLI_COMMANDS_H
#define PANTA_CLI_COMMANDS_H

#include "base/error.h"

typedef panta_status panta_command(int argc, char **argv, panta_error *error);

panta_command panta_command_run;
panta_command panta_command_check;
panta_command panta_command_converge;
panta_command panta_command_mesh;
panta_command panta_command_plugins;
panta_command panta_command_new_plugin;

#endif
