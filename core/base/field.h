/* A constant or a function of position and time that a case supplies. */
#ifndef PANTA_BASE_FIELD_H
#define PANTA_BASE_FIELD_H

#include "base/error.h"
#include "base/memory.h"

#include <panta/plugin.h>

enum { PANTA_MAX_SCALARS = 32, PANTA_MAX_FIELD_WIDTH = PANTA_SCALARS + PANTA_MAX_SCALARS };

/* Fills values[component][point], but for the components whose row is NULL. position[2] is NULL in
 * 2D. The values are finite and within their parameter's bounds, with every default filled in; a
 * state has rho > 0 and det A > 0, and in 2D nothing points out of the plane. Anything else is an
 * error that names the place. */
typedef panta_status panta_field_function(void *closure, panta_index count,
                                          const double *const position[3], double time,
                                          double *const *values, panta_error *error);

typedef struct panta_field {
  /* 0 if absent, 1, 3, or the number of scalars. A state has no temperature: its width is PANTA_T,
   * or with scalars PANTA_SCALARS plus their number. */
  int width;
  const char *origin; /* for messages, such as "sod.lua: boundary.xmin.state" */
  double constant[PANTA_MAX_FIELD_WIDTH];
  panta_field_function *function; /* NULL for a constant; never call it from a threaded loop */
  void *closure;
} panta_field;

static inline panta_status panta_field_evaluate(const panta_field *field, panta_index count,
                                                const double *const position[3], double time,
                                                double *const *values, panta_error *error) {
  if (field->function)
    return field->function(field->closure, count, position, time, values, error);
  for (int k = 0; k < field->width; k++)
    for (panta_index i = 0; values[k] && i < count; i++)
      values[k][i] = field->constant[k];
  return PANTA_OK;
}

#endif
