/* The stiff sources dA/dt = -(3/tau1) det(A)^(5/3) A devG and dJ/dt = -rho T J / (rho0 T0 tau2). */
#ifndef PANTA_MODEL_RELAXATION_H
#define PANTA_MODEL_RELAXATION_H

#include "model/gpr.h"
#include "model/tuning.h"

/* The diagonal of the two-stage, second-order, stiffly accurate DIRK scheme: 1 - 1/sqrt(2). */
#define DIRK_GAMMA 0.29289321881345247560

/* One Jacobi rotation, which zeroes entry (p, q) of C and turns the rows of `axes` along. */
INLINE void rotate_away(tensor *C, tensor *axes, int p, int q) {
  const lanes off = C->row[p].at[q], gap = 0.5 * (C->row[q].at[q] - C->row[p].at[p]);
  const lanes radius = root(gap * gap + off * off) + 1e-150;
  const lanes t = off / (gap + choose(gap < 0, -radius, radius));
  const lanes c = 1 / root(1 + t * t), s = t * c;
  C->row[p].at[p] -= t * off;
  C->row[q].at[q] += t * off;
  C->row[p].at[q] = C->row[q].at[p] = splat(0);
  EACH_AXIS(r)
    if (r != p && r != q) {
      const lanes with_p = C->row[r].at[p], with_q = C->row[r].at[q];
      C->row[r].at[p] = C->row[p].at[r] = c * with_p - s * with_q;
      C->row[r].at[q] = C->row[q].at[r] = s * with_p + c * with_q;
    }
  const vector first = axes->row[p], second = axes->row[q];
  axes->row[p] = minus(times(c, first), times(s, second));
  axes->row[q] = plus(times(s, first), times(c, second));
}

/* Makes the symmetric C diagonal, and returns its eigenvectors as rows. */
INLINE tensor diagonalise(tensor *C) {
  tensor axes = isotropic(splat(1));
  const lanes negligible = 1e-15 * trace(*C);
  for (int sweep = 0; sweep < 8; sweep++) {
    lanes off = splat(0);
    EACH_AXIS(p)
      for (int q = p + 1; q < DIM; q++)
        rotate_away(C, &axes, p, q);
    EACH_AXIS(p)
      for (int q = p + 1; q < DIM; q++)
        off += magnitude(C->row[p].at[q]);
    if (PLANAR || max_of(off - negligible) == 0)
      break;
  }
  return axes;
}

/* Newton's method for a_i (1 + k (a_i^2 - mean a^2)) = b_i. The three equations imply
 * sum b_i / a_i = 3; that stands in for their mean, which a large k would drown. */
INLINE void relax_stretches(const lanes b[3], lanes k, lanes a[3]) {
  const lanes mean_b = (b[0] + b[1] + b[2]) * (1.0 / 3);
  const lanes kept = 1 / (1 + 2 * k * mean_b * mean_b);
  for (int i = 0; i < 3; i++)
    a[i] = mean_b + kept * (b[i] - mean_b);
  for (int iteration = 0; iteration < 40; iteration++) {
    const lanes mean = (a[0] * a[0] + a[1] * a[1] + a[2] * a[2]) * (1.0 / 3);
    lanes residual[3], compliance[3], common = splat(-3), weights = splat(0), moved = splat(0);
    for (int i = 0; i < 3; i++) {
      const lanes inverse = 1 / a[i], ratio = b[i] * inverse;
      residual[i] = 1 - ratio + k * (a[i] * a[i] - mean);
      compliance[i] = 1 / (2 * k * a[i] + ratio * inverse);
      const lanes weight = ratio * inverse * compliance[i];
      common += ratio + weight * residual[i];
      weights += weight;
    }
    common /= weights;
    for (int i = 0; i < 3; i++) {
      const lanes step = (common - residual[i]) * compliance[i];
      a[i] = larger(0.5 * a[i], a[i] + step);
      moved += magnitude(step);
    }
    if (max_of(moved - 1e-8 * mean_b) == 0)
      break;
  }
}

/* Solves A = B + dt S(A). The source keeps the singular vectors, so only the values change. */
static inline tensor relax_distortion(const panta_material *material, tensor B, lanes dt) {
  tensor C = gram(B);
  const tensor axes = diagonalise(&C);
  lanes b[3] = {[2] = B.zz}, a[3];
  EACH_AXIS(i)
    b[i] = root(C.row[i].at[i]);
  const lanes volume = b[0] * b[1] * b[2];
  relax_stretches(b, (3 / material->tau1) * dt * volume * volume * inverse_cube_root(volume), a);

  tensor shrink = {.zz = a[2] / b[2] - 1};
  EACH_AXIS(i)
    shrink.row[i] = times(a[i] / b[i] - 1, axes.row[i]);
  return add_multiple(B, splat(1), product(B, product(transposed(axes), shrink)));
}

/* A step of dA/dt = (transported - start) / dt + S(A) from `start`. */
INLINE tensor integrate_distortion(const panta_material *material, tensor start, tensor transported,
                                   double dt) {
  const tensor forced =
      add_multiple(start, splat(DIRK_GAMMA), add_multiple(transported, splat(-1), start));
  const tensor source =
      add_multiple(relax_distortion(material, forced, splat(DIRK_GAMMA * dt)), splat(-1), forced);
  /* The second stage extrapolates the first, and would turn A inside out where a large strain
   * relaxes at once; those cells take backward Euler. */
  const lane_bits abrupt = squared_norm(source) > PANTA_ABRUPT_RELAXATION * squared_norm(forced);
  const lanes weight = choose(abrupt, splat(0), splat((1 - DIRK_GAMMA) / DIRK_GAMMA));
  return relax_distortion(material, add_multiple(transported, weight, source),
                          choose(abrupt, splat(dt), splat(DIRK_GAMMA * dt)));
}

INLINE lanes impulse_decay_rate(const panta_material *material, lanes rho, lanes T) {
  return rho * T * (1 / (material->rho0 * material->T0 * material->tau2));
}

/* The same two stages for J, whose source is linear; z is the decay rate times dt. */
INLINE vector integrate_impulse(vector start, vector transported, lanes z) {
  const lanes kept = 1 / (1 + DIRK_GAMMA * z);
  const vector stage = times(kept, plus(start, scaled(DIRK_GAMMA, minus(transported, start))));
  return times(kept, minus(transported, times((1 - DIRK_GAMMA) * z, stage)));
}

#endif
