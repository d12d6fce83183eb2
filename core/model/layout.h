/* The variables of a dual cell, in the order in which they are stored. */
#ifndef PANTA_MODEL_LAYOUT_H
#define PANTA_MODEL_LAYOUT_H

#include "model/material.h"

#include <math.h>
#include <stdbool.h>

enum { PANTA_MAX_VARIABLES = 33 };

/* Conserved: rho, momentum, mechanical energy Em, then the optional groups below. Primitive: the
 * same with velocity for momentum and T for Em. Each member is its group's first variable, or 0
 * where the group is not carried. */
typedef struct panta_layout {
  int energy, A, J;
  int phi, psi; /* the cleaning fields of A's rows and of J */
  int turn;     /* a quaternion: the rotation that relaxation has taken out of A */
  int count;
} panta_layout;

static inline panta_layout panta_layout_make(int dim, bool carries_A_and_J, bool cleans_A,
                                             bool cleans_J, const panta_material *material) {
  const int axials = dim == 2 ? 1 : 3;
  panta_layout layout = {.energy = 1 + dim, .count = 2 + dim};
  if (!carries_A_and_J)
    return layout;
  layout.A = layout.count;
  layout.J = layout.A + (dim == 2 ? 5 : 9);
  layout.count = layout.J + dim;
  if (cleans_A) {
    layout.phi = layout.count;
    layout.count += dim * axials;
  }
  if (cleans_J) {
    layout.psi = layout.count;
    layout.count += axials;
  }
  if (isfinite(material->tau1)) {
    layout.turn = layout.count;
    layout.count += 1 + axials;
  }
  return layout;
}

/* Which of a state's nine entries of A the n-th stored one is. */
static inline int panta_layout_A_entry(int dim, int n) {
  static const int planar[] = {0, 1, 3, 4, 8};
  return dim == 2 ? planar[n] : n;
}

#endif
