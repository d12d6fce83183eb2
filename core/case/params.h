/* The function param(name, default), which reads the command line's name=value. */
#ifndef PANTA_CASE_PARAMS_H
#define PANTA_CASE_PARAMS_H

#include "case/reader.h"

panta_status panta_params_define(lua_State *lua, int count, const char *const *assignments,
                                 panta_error *error);

/* Refuses a name that the case has not asked for, and adds the others to the settings. */
panta_status panta_params_review(panta_reader *reader, panta_error *error);

#endif
