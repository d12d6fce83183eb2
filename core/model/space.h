/* Vectors and tensors at one point, always in three dimensions. Kernels use tensor.h instead. */
#ifndef PANTA_MODEL_SPACE_H
#define PANTA_MODEL_SPACE_H

#include <math.h>

#ifdef __SANITIZE_ADDRESS__ /* as in lanes.h */
#define SPACE static inline
#define EACH_OF_3(i) for (int i = 0; i < 3; i++) /* NOLINT */
#else
#define SPACE static inline __attribute__((always_inline, unused))
#define EACH_OF_3(i) _Pragma("GCC unroll 3") for (int i = 0; i < 3; i++) /* NOLINT */
#endif

typedef struct vec3 {
  double at[3];
} vec3;

typedef struct mat3 {
  vec3 row[3];
} mat3;

/* a b. Where the compiler knows a factor to be zero it drops the term, which the rules for NaN and
 * for the sign of zero would forbid. So what follows vec_in or mat_in costs in 2D what 2D needs. */
SPACE double term(double a, double b) {
  return (__builtin_constant_p(a) && a == 0) || (__builtin_constant_p(b) && b == 0) ? -0.0 : a * b;
}

/* The value itself, with its zeros made known: in 2D a tensor is a 2 x 2 block and its zz entry. */
SPACE vec3 vec_in(int dim, vec3 a) {
  return (vec3){{a.at[0], a.at[1], dim == 3 ? a.at[2] : 0}};
}

SPACE mat3 mat_in(int dim, mat3 a) {
  const vec3 last = a.row[2];
  return (mat3){{vec_in(dim, a.row[0]),
                 vec_in(dim, a.row[1]),
                 {{dim == 3 ? last.at[0] : 0, dim == 3 ? last.at[1] : 0, last.at[2]}}}};
}

/* a + factor b */
SPACE vec3 vec_add(vec3 a, double factor, vec3 b) {
  return (vec3){{a.at[0] + term(factor, b.at[0]), a.at[1] + term(factor, b.at[1]),
                 a.at[2] + term(factor, b.at[2])}};
}

SPACE vec3 vec_times(double factor, vec3 a) {
  return (vec3){{term(factor, a.at[0]), term(factor, a.at[1]), term(factor, a.at[2])}};
}

SPACE double vec_dot(vec3 a, vec3 b) {
  return term(a.at[0], b.at[0]) + term(a.at[1], b.at[1]) + term(a.at[2], b.at[2]);
}

SPACE double vec_length(vec3 a) {
  return sqrt(vec_dot(a, a));
}

SPACE vec3 vec_unit(vec3 a) {
  return vec_times(1 / vec_length(a), a);
}

SPACE vec3 vec_cross(vec3 a, vec3 b) {
  return (vec3){{term(a.at[1], b.at[2]) - term(a.at[2], b.at[1]),
                 term(a.at[2], b.at[0]) - term(a.at[0], b.at[2]),
                 term(a.at[0], b.at[1]) - term(a.at[1], b.at[0])}};
}

/* Entry i of one array for each axis. In 2D the third array is NULL. */
SPACE vec3 vec_load(double *const arrays[3], long i) {
  return (vec3){{arrays[0][i], arrays[1][i], arrays[2] ? arrays[2][i] : 0}};
}

SPACE void vec_store(double *const arrays[3], long i, vec3 a) {
  EACH_OF_3(k)
  if (arrays[k])
    arrays[k][i] = a.at[k];
}

SPACE mat3 mat_diagonal(double value) {
  return (mat3){{{{value, 0, 0}}, {{0, value, 0}}, {{0, 0, value}}}};
}

/* a + factor b */
SPACE mat3 mat_add(mat3 a, double factor, mat3 b) {
  EACH_OF_3(i)
  a.row[i] = vec_add(a.row[i], factor, b.row[i]);
  return a;
}

SPACE mat3 mat_times(double factor, mat3 a) {
  EACH_OF_3(i)
  a.row[i] = vec_times(factor, a.row[i]);
  return a;
}

/* a + value I */
SPACE mat3 mat_shift(mat3 a, double value) {
  EACH_OF_3(i)
  a.row[i].at[i] += value;
  return a;
}

/* a + u v^T */
SPACE mat3 mat_add_outer(mat3 a, vec3 u, vec3 v) {
  EACH_OF_3(i)
  a.row[i] = vec_add(a.row[i], u.at[i], v);
  return a;
}

SPACE vec3 mat_apply(mat3 a, vec3 v) {
  return (vec3){{vec_dot(a.row[0], v), vec_dot(a.row[1], v), vec_dot(a.row[2], v)}};
}

SPACE mat3 mat_transposed(mat3 a) {
  mat3 result;
  EACH_OF_3(i)
  result.row[i] = (vec3){{a.row[0].at[i], a.row[1].at[i], a.row[2].at[i]}};
  return result;
}

SPACE mat3 mat_product(mat3 a, mat3 b) {
  mat3 result;
  EACH_OF_3(i)
  result.row[i] = vec_add(vec_add(vec_times(a.row[i].at[0], b.row[0]), a.row[i].at[1], b.row[1]),
                          a.row[i].at[2], b.row[2]);
  return result;
}

SPACE double mat_trace(mat3 a) {
  return a.row[0].at[0] + a.row[1].at[1] + a.row[2].at[2];
}

SPACE mat3 mat_deviator(mat3 a) {
  return mat_shift(a, -mat_trace(a) * (1.0 / 3));
}

/* a:b */
SPACE double mat_dot(mat3 a, mat3 b) {
  return vec_dot(a.row[0], b.row[0]) + vec_dot(a.row[1], b.row[1]) + vec_dot(a.row[2], b.row[2]);
}

/* det(a) a^-T, which maps area-weighted normals. */
SPACE mat3 mat_cofactor(mat3 a) {
  return (mat3){{vec_cross(a.row[1], a.row[2]), vec_cross(a.row[2], a.row[0]),
                 vec_cross(a.row[0], a.row[1])}};
}

SPACE double mat_determinant(mat3 a) {
  return vec_dot(a.row[0], vec_cross(a.row[1], a.row[2]));
}

SPACE mat3 mat_inverse(mat3 a) {
  return mat_times(1 / mat_determinant(a), mat_transposed(mat_cofactor(a)));
}

#endif
