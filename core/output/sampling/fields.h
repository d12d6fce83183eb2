/* The output fields of one element, derived ones included. */
#ifndef PANTA_OUTPUT_SAMPLING_FIELDS_H
#define PANTA_OUTPUT_SAMPLING_FIELDS_H

#include "case/case.h"
#include "output/sampling/solution.h"

enum { PANTA_WIDEST_FIELD = 9 };

/* The others are means over the elements. */
static inline bool panta_is_vertex_field(panta_output_field field) {
  return field == PANTA_FIELD_P || field == PANTA_FIELD_DISPLACEMENT;
}

/* 1, 3, or 9 for a tensor by rows. */
int panta_output_field_width(panta_output_field field);

/* Fills the field's mean over each of `count` elements from `first` on. Thread-safe. */
void panta_elements_field(const panta_solution *solution, panta_index first, panta_index count,
                          panta_output_field field, double *values);

#endif
