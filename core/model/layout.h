/* The variables of a dual cell, in the order in which they are stored. */
#ifndef PANTA_MODEL_LAYOUT_H
#define PANTA_MODEL_LAYOUT_H

#include <stdbool.h>

enum { PANTA_MAX_VARIABLES = 33, PANTA_NO_COMPONENT = -1 };

typedef struct panta_variable {
  const char *name; /* in checkpoints, so it keeps its meaning in every release */
  int component;    /* of a public state: boundaries and output see it there. Or none. */
  double initial;   /* where it is no such component */
} panta_variable;

/* Conserved: rho, momentum, mechanical energy Em, then the optional groups. Primitive: the same
 * with velocity for momentum and T for Em. What follows J is advected: q_t + u.grad q = 0. Each
 * index is its group's first variable, or 0 where the group is not carried. */
typedef struct panta_layout {
  bool has_waves; /* of shear or heat: a solid, or a viscous or conducting fluid */
  int energy, A, J;
  int phi, psi; /* the GLM cleaning fields of A's rows and of J */
  int rotation; /* a quaternion: the rotation that relaxation has taken out of A */
  int plastic_strain, flow_stress; /* the latter is that of the last step, or 0 before the first */
  int advected;                    /* the first variable after A and J, or the count */
  int count;
  panta_variable variable[PANTA_MAX_VARIABLES];
} panta_layout;

typedef struct panta_carried {
  bool A, J, phi, psi, rotation, plastic_strain;
} panta_carried;

panta_layout panta_layout_make(int dim, panta_carried carried);

/* Between a cell's primitive variables w and a public state. What is not carried reads as A = I and
 * J = 0; what is no component is left as it is. */
void panta_state_from_variables(const panta_layout *layout, const double *w, double *state);
void panta_variables_from_state(const panta_layout *layout, const double *state, double *w);

#endif
