/* The solution at any point of the mesh. */
#ifndef PANTA_OUTPUT_SAMPLING_SAMPLE_H
#define PANTA_OUTPUT_SAMPLING_SAMPLE_H

#include "mesh/locate.h"
#include "output/sampling/solution.h"

/* The quantities of a sample, in the order of their columns. */
enum {
  PANTA_SAMPLE_RHO,
  PANTA_SAMPLE_VELOCITY,
  PANTA_SAMPLE_P = PANTA_SAMPLE_VELOCITY + 3,
  PANTA_SAMPLE_T,
  PANTA_SAMPLE_A,
  PANTA_SAMPLE_J = PANTA_SAMPLE_A + 9,
  PANTA_SAMPLE_WIDTH = PANTA_SAMPLE_J + 3,
  PANTA_MOST_QUANTITIES = PANTA_SAMPLE_WIDTH + PANTA_MAX_SCALARS + 6 + 3 + 1
};

extern const char *const panta_sample_names[PANTA_SAMPLE_WIDTH];

/* The columns that a problem's samples have: A and J only if it carries them, then its scalars,
 * and then what output.sampled lists. */
typedef struct panta_quantities {
  int count, first_scalar;
  int stress, displacement; /* their first columns, or 0 */
  const char *names[PANTA_MOST_QUANTITIES];
} panta_quantities;

panta_quantities panta_quantities_of(const panta_problem *problem);

/* The element of a point that another rank samples. */
enum { PANTA_ELSEWHERE = PANTA_NOWHERE - 1 };

/* Collective. Takes the places that each rank has found for the same points, and leaves each point
 * to one rank, which holds all the elements around it. A point that no rank has found is nowhere.
 */
void panta_locations_assign(const panta_mesh *mesh, int count, panta_location *locations);

/* Fills the problem's quantities, with NaN for a point outside the mesh and with zeros for one
 * elsewhere, so that a sum over the ranks gives the sample. Second order where the
 * solution is smooth, without overshoot at jumps, and independent of numbering. Thread-safe. */
void panta_sample(const panta_solution *solution, const panta_location *where, double *values);

/* The same for any values at the cells, columns[k][cell], of which the first is a density. */
void panta_sample_columns(const panta_mesh *mesh, int width, const double *const *columns,
                          const panta_location *where, double values[PANTA_MAX_FIELD_WIDTH]);

/* The place that a location has in the mesh's present shape. */
void panta_location_position(const panta_mesh *mesh, const panta_location *where,
                             double position[3]);

/* The P1 pressure alone. */
double panta_sample_pressure(const panta_solution *solution, const panta_location *where);

#endif
