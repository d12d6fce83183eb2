/* Vectors and tensors over lanes, in PANTA_DIM dimensions. In 2D a tensor is planar: a 2 x 2 block
 * and its zz entry. In 3D nothing reads zz, and the compiler drops it. */
#ifndef PANTA_MODEL_TENSOR_H
#define PANTA_MODEL_TENSOR_H

#include "base/lanes.h"

enum {
  DIM = PANTA_DIM,
  PLANAR = DIM == 2,
  AXIALS = PLANAR ? 1 : 3, /* components of a curl */
  TENSOR_SIZE = DIM * DIM + PLANAR
};

#define EACH_AXIS(k) EACH_OF(k, DIM)

typedef struct vector {
  lanes at[DIM];
} vector;

typedef struct axial {
  lanes at[AXIALS];
} axial;

typedef struct tensor {
  vector row[DIM];
  lanes zz;
} tensor;

INLINE vector vector_from(const lanes *values) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = values[k];
  return v;
}

INLINE vector load_vector(double *const *arrays, panta_index i) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = load(arrays[k] + i);
  return v;
}

INLINE vector gather_vector(double *const *arrays, const panta_index *index) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = gather(arrays[k], index);
  return v;
}

INLINE void store_vector(double *const *arrays, panta_index i, vector v) {
  EACH_AXIS(k)
    store(arrays[k] + i, v.at[k]);
}

INLINE vector uniform_vector(const double *components) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = splat(components[k]);
  return v;
}

INLINE vector zero_vector(void) {
  return uniform_vector((const double[3]){0});
}

INLINE vector plus(vector a, vector b) {
  EACH_AXIS(k)
    a.at[k] += b.at[k];
  return a;
}

INLINE vector minus(vector a, vector b) {
  EACH_AXIS(k)
    a.at[k] -= b.at[k];
  return a;
}

INLINE vector times(lanes factor, vector a) {
  EACH_AXIS(k)
    a.at[k] *= factor;
  return a;
}

INLINE vector scaled(double factor, vector a) {
  return times(splat(factor), a);
}

INLINE vector halfway(vector a, vector b) {
  return scaled(0.5, plus(a, b));
}

INLINE lanes dot(vector a, vector b) {
  lanes sum = a.at[0] * b.at[0];
  EACH_FROM(k, 1, DIM)
    sum += a.at[k] * b.at[k];
  return sum;
}

INLINE lanes length(vector a) {
  return root(dot(a, a));
}

#if PANTA_DIM == 2
INLINE axial cross(vector a, vector b) {
  return (axial){{a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

INLINE vector cross_axial(vector a, axial b) {
  return (vector){{a.at[1] * b.at[0], -a.at[0] * b.at[0]}};
}

/* Rows c with c_j . a_k = det(a) delta_jk. */
INLINE void cofactors(const vector a[DIM], vector c[DIM]) {
  c[0] = (vector){{a[1].at[1], -a[1].at[0]}};
  c[1] = (vector){{-a[0].at[1], a[0].at[0]}};
}
#else
INLINE axial cross(vector a, vector b) {
  axial c;
  EACH_AXIS(k)
    c.at[k] = a.at[(k + 1) % 3] * b.at[(k + 2) % 3] - a.at[(k + 2) % 3] * b.at[(k + 1) % 3];
  return c;
}

INLINE vector cross_axial(vector a, axial b) {
  const axial c = cross(a, vector_from(b.at));
  return vector_from(c.at);
}

INLINE void cofactors(const vector a[DIM], vector c[DIM]) {
  EACH_AXIS(j) {
    const axial product = cross(a[(j + 1) % 3], a[(j + 2) % 3]);
    c[j] = vector_from(product.at);
  }
}
#endif

/* A tensor is stored by rows, with zz last. */
INLINE tensor tensor_from(const lanes *values) {
  tensor t = {.zz = values[TENSOR_SIZE - 1]};
  EACH_AXIS(i)
    t.row[i] = vector_from(&values[DIM * i]);
  return t;
}

INLINE void tensor_to(lanes *values, tensor t) {
  EACH_AXIS(i)
    EACH_AXIS(k)
      values[DIM * i + k] = t.row[i].at[k];
  if (PLANAR)
    values[TENSOR_SIZE - 1] = t.zz;
}

INLINE tensor load_tensor(double *const *arrays, panta_index i) {
  lanes values[TENSOR_SIZE];
  for (int n = 0; n < TENSOR_SIZE; n++)
    values[n] = load(arrays[n] + i);
  return tensor_from(values);
}

INLINE tensor isotropic(lanes value) {
  tensor t = {.zz = value};
  EACH_AXIS(i)
    t.row[i].at[i] = value;
  return t;
}

/* a + factor b */
INLINE tensor add_multiple(tensor a, lanes factor, tensor b) {
  EACH_AXIS(i)
    a.row[i] = plus(a.row[i], times(factor, b.row[i]));
  a.zz += factor * b.zz;
  return a;
}

INLINE tensor transposed(tensor a) {
  tensor t = {.zz = a.zz};
  EACH_AXIS(i)
    EACH_AXIS(k)
      t.row[i].at[k] = a.row[k].at[i];
  return t;
}

INLINE vector apply(tensor a, vector v) {
  vector result;
  EACH_AXIS(i)
    result.at[i] = dot(a.row[i], v);
  return result;
}

INLINE tensor product(tensor a, tensor b) {
  const tensor columns = transposed(b);
  EACH_AXIS(i)
    a.row[i] = apply(columns, a.row[i]);
  a.zz *= b.zz;
  return a;
}

INLINE lanes trace(tensor a) {
  lanes sum = a.row[0].at[0];
  EACH_FROM(k, 1, DIM)
    sum += a.row[k].at[k];
  return PLANAR ? sum + a.zz : sum;
}

INLINE tensor deviator(tensor a) {
  const lanes mean = trace(a) * (1.0 / 3);
  EACH_AXIS(k)
    a.row[k].at[k] -= mean;
  a.zz -= mean;
  return a;
}

/* a : a */
INLINE lanes squared_norm(tensor a) {
  lanes sum = dot(a.row[0], a.row[0]);
  EACH_FROM(i, 1, DIM)
    sum += dot(a.row[i], a.row[i]);
  return PLANAR ? sum + a.zz * a.zz : sum;
}

INLINE lanes determinant(tensor a) {
  vector c[DIM];
  cofactors(a.row, c);
  return PLANAR ? dot(c[0], a.row[0]) * a.zz : dot(c[0], a.row[0]);
}

/* a^T a */
INLINE tensor gram(tensor a) {
  const tensor columns = transposed(a);
  tensor g = {.zz = a.zz * a.zz};
  EACH_AXIS(i)
    for (int k = 0; k <= i; k++)
      g.row[i].at[k] = g.row[k].at[i] = dot(columns.row[i], columns.row[k]);
  return g;
}

#endif
