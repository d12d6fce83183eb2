/* A source term: forces, heat, reactions, or a pull toward a state. Threads call source()
 * concurrently. */
#ifndef PANTA_SOURCE_H
#define PANTA_SOURCE_H

#include <panta/plugin.h>

/* Points of the material. Each array is [component][point]. The results arrive as zero; a plugin
 * fills those that it acts on, and their effects add up. */
typedef struct panta_source_batch {
  int count;
  double time;
  const double *position[3];
  /* field[n][component][point] is parameter n; field[n] is NULL if that is absent or no field. */
  const double *const *const *field;
  const double *state[PANTA_STATE_WIDTH]; /* in a material that relaxes, A lacks its rotation */
  int scalar_count;
  const double *const *scalars; /* mass fractions, in the order of bind()'s names */

  double *force[3]; /* per volume. Its work changes the kinetic energy, not the heat. */
  double *heat;     /* per volume and time */
  /* The rate of change of a component, with the others held: added mass, say, arrives with the
   * material's velocity and scalars, and leaves its pressure as it is. T has no rate. */
  double *rate[PANTA_T];
  double *const *scalar_rate;
  /* How fast the results respond to the state, in 1 / time: k for dY/dt = -k Y. The core keeps its
   * steps short enough for that. */
  double *stiffness;
} panta_source_batch;

typedef struct panta_source {
  panta_plugin plugin;
  void (*source)(const void *self, const panta_source_batch *batch);
  /* Optional. Called once after setup(), with the names of the case's scalars. Returns NULL, or
   * why the case is refused. */
  const char *(*bind)(void *instance, int scalar_count, const char *const *scalar_names);
} panta_source;

#endif
