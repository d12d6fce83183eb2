/* The solution along one of the case's lines. */
#ifndef PANTA_OUTPUT_SAMPLING_CUT_H
#define PANTA_OUTPUT_SAMPLING_CUT_H

#include "output/files/folder.h"
#include "output/sampling/reference.h"

typedef struct panta_cut {
  const panta_line *line;
  panta_name file;
  panta_quantities quantities;
  int width;                 /* the number of quantities */
  panta_reference reference; /* without one, just the abscissa to draw against */
  panta_location *locations; /* [point] */
  double *rows;              /* [point][x, y, z, quantities] */
  /* [point][abscissa, quantities]; against r, components are radial, tangential and axial. */
  double *profile;
  /* The mean absolute difference from the reference, and that over the reference's range. NaN
   * where it has no such column, or no range. */
  double mean_error[PANTA_MOST_QUANTITIES], error_share[PANTA_MOST_QUANTITIES];
  int compared_points;
} panta_cut;

/* Collective. Reads the reference, and refuses a line that misses the mesh. */
panta_status panta_cut_prepare(const panta_case *setup, const panta_line *line,
                               panta_locator *locator, panta_pool *pool, panta_cut *cut,
                               panta_error *error);

/* Collective. The first samples the present state into the rows' quantities. The second also fills
 * the rest, and measures it against the reference. */
void panta_cut_sample_rows(panta_cut *cut, const panta_solution *solution, panta_locator *locator);
void panta_cut_sample(panta_cut *cut, const panta_solution *solution, panta_locator *locator);

panta_status panta_cut_write(const panta_cut *cut, panta_folder *folder, panta_error *error);

#endif
