/* The Lua values behind fields: constants, and functions of position and time. */
#ifndef PANTA_CASE_FUNCTIONS_H
#define PANTA_CASE_FUNCTIONS_H

#include "case/keys.h"
#include "case/script.h"

enum { PANTA_STATE_KEYS = 7 };

/* What all the fields of a case share. */
typedef struct panta_functions {
  panta_script *script;
  const panta_problem *problem; /* its material and its scalars */
  const char *source;           /* the source plugin whose parameters are being read, or NULL */
  int dim;                      /* 0 until the mesh is known */
  /* Lua keeps one copy of a short string, so its address identifies a state's key. */
  const char *state_keys[PANTA_STATE_KEYS];
  struct panta_function *first, **last;
} panta_functions;

void panta_functions_begin(panta_functions *functions, panta_script *script,
                           const panta_problem *problem);

/* Makes a field of the value on top of the stack. The field must stay where it is. */
panta_status panta_functions_add(panta_functions *functions, const panta_key *key, const char *name,
                                 panta_pool *pool, panta_field *field, panta_error *error);

/* Reads and checks the constant fields, for the material and the dimension as they now stand. */
panta_status panta_functions_read_constants(panta_functions *functions, panta_error *error);

/* In 2D, refuses a vector that points out of the plane. */
panta_status panta_require_planar(int dim, const char *name, double third, panta_error *error);

/* The value on top of the stack as a setting. */
panta_words panta_function_describe(const panta_functions *functions);

#endif
