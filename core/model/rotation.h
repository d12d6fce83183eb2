/* In a fluid, A is little but a rotation that winds up without bound, and averaging it would make
 * false stress. So a relaxing material stores A = R A', with the rotation as a passive
 * quaternion. The equations keep their form, since R is constant along particle paths. */
#ifndef PANTA_MODEL_ROTATION_H
#define PANTA_MODEL_ROTATION_H

#include "model/tensor.h"

/* In 2D only the scalar and z parts are stored. */
typedef struct quaternion {
  lanes scalar, vector[3];
} quaternion;

enum { FIRST_AXIAL = 3 - AXIALS };

INLINE quaternion normalised(quaternion q) {
  q.scalar += 1e-100; /* zero becomes the identity */
  lanes square = q.scalar * q.scalar;
  for (int k = FIRST_AXIAL; k < 3; k++)
    square += q.vector[k] * q.vector[k];
  const lanes factor = 1 / root(square);
  q.scalar *= factor;
  for (int k = FIRST_AXIAL; k < 3; k++)
    q.vector[k] *= factor;
  return q;
}

INLINE quaternion composed(quaternion a, quaternion b) {
  quaternion q = {.scalar = a.scalar * b.scalar};
  for (int k = FIRST_AXIAL; k < 3; k++) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    q.scalar -= a.vector[k] * b.vector[k];
    q.vector[k] = a.scalar * b.vector[k] + b.scalar * a.vector[k];
    if (!PLANAR)
      q.vector[k] += a.vector[i] * b.vector[j] - a.vector[j] * b.vector[i];
  }
  return q;
}

INLINE tensor rotation(quaternion q) {
  tensor R = {.zz = splat(1)};
  EACH_AXIS(i)
    EACH_AXIS(j) {
      const lanes *v = q.vector;
      if (i == j)
        R.row[i].at[j] =
            1 - 2 * (v[(i + 1) % 3] * v[(i + 1) % 3] + v[(i + 2) % 3] * v[(i + 2) % 3]);
      else
        R.row[i].at[j] = 2 * (v[i] * v[j] + (j == (i + 1) % 3 ? -1 : 1) * q.scalar * v[3 - i - j]);
    }
  return R;
}

/* About `part` of the rotation of A, whose mean stretch is given; none if A is symmetric. */
INLINE quaternion part_of_rotation(tensor A, lanes stretch, double part) {
  quaternion q = {.scalar = larger(stretch + trace(A), stretch)};
  for (int k = FIRST_AXIAL; k < 3; k++) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    q.vector[k] = part * (A.row[j].at[i] - A.row[i].at[j]);
  }
  return normalised(q);
}

#endif
