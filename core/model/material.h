/* The constants of the GPR model. */
#ifndef PANTA_MODEL_MATERIAL_H
#define PANTA_MODEL_MATERIAL_H

typedef struct panta_material {
  double p_ref, rho0, T0;
  double cs, ch;
  double tau1, tau2; /* INFINITY where the material does not relax */
} panta_material;

#endif
