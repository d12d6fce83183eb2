/* A table that a line cut is measured against. */
#ifndef PANTA_OUTPUT_SAMPLING_REFERENCE_H
#define PANTA_OUTPUT_SAMPLING_REFERENCE_H

#include "case/case.h"
#include "output/sampling/sample.h"

/* r is the distance from the origin, and s that from the line's start. */
typedef enum panta_abscissa { PANTA_X, PANTA_Y, PANTA_Z, PANTA_R, PANTA_S } panta_abscissa;

extern const char *const panta_abscissa_names[PANTA_S + 1];

typedef struct panta_reference {
  panta_abscissa abscissa;
  int rows[PANTA_MOST_QUANTITIES]; /* 0 for a quantity that it lacks */
  /* [quantity][row] = {abscissa, value}, ascending and without gaps */
  double (*points[PANTA_MOST_QUANTITIES])[2];
} panta_reference;

void panta_line_point(const panta_line *line, int n, double point[3]);
double panta_line_abscissa(const panta_line *line, int n, panta_abscissa abscissa);

/* Keeps the columns of these quantities, and checks that the table overlaps the line. */
panta_status panta_reference_read(const panta_line *line, const panta_quantities *quantities,
                                  panta_pool *pool, panta_reference *reference, panta_error *error);

/* Linear between rows, and NaN beyond them. */
double panta_reference_value(const panta_reference *reference, int quantity, double abscissa);
/* The greatest value less the least. */
double panta_reference_range(const panta_reference *reference, int quantity);

#endif
