/* How a material resists shear and conducts heat. A plugin has transport(), flow_stress() or both.
 * Threads call them concurrently. */
#ifndef PANTA_RHEOLOGY_H
#define PANTA_RHEOLOGY_H

#include <panta/plugin.h>

/* Points of a fluid. Its viscous stress is 2 mu dev D, for the rate of strain D. */
typedef struct panta_transport_batch {
  int count;
  const double *rho, *p, *T; /* p is absolute */
  const double *shear_rate;  /* sqrt(2 dev D : dev D), which is |du/dy| in simple shear; may be 0 */
  /* A shear rate that is typical of the whole flow, or 0 if none is known. A law that is singular
   * at rest can be regularised with it, in any units. */
  double typical_rate;
  /* The viscosity and the heat conductivity. They arrive as material.mu and material.kappa, or as 0
   * where the case has none; overwrite what the law sets. */
  double *mu, *kappa;
} panta_transport_batch;

/* Points of a solid that yields. */
typedef struct panta_flow_stress_batch {
  int count;
  const double *rho, *T;
  const double *plastic_strain, *plastic_rate; /* equivalent, in von Mises's sense; may be 0 */
  double *stress;                              /* the von Mises stress at which it flows */
  double *by_strain, *by_rate;                 /* its two derivatives */
} panta_flow_stress_batch;

typedef struct panta_rheology {
  panta_plugin plugin;
  void (*transport)(const void *self, const panta_transport_batch *batch);
  void (*flow_stress)(const void *self, const panta_flow_stress_batch *batch);
} panta_rheology;

#endif
