/* A shock that crosses a flat element lengthwise needs the viscosity of that length. */
#ifndef PANTA_KERNELS_SHOCK_DEPTH_H
#define PANTA_KERNELS_SHOCK_DEPTH_H

#include "kernels/simplex.h"

/* The squares of an element's largest and smallest face. */
typedef struct face_range {
  lanes widest, narrowest;
} face_range;

INLINE face_range measure_face_range(const simplex *s) {
  face_range faces = {splat(0), splat(INFINITY)};
  EACH_CORNER(a) {
    faces.widest = larger(dot(s->normal[a], s->normal[a]), faces.widest);
    faces.narrowest = smaller(dot(s->normal[a], s->normal[a]), faces.narrowest);
  }
  return faces;
}

INLINE lanes range_of(corner_values p) {
  lanes most = p.at[0], least = p.at[0];
  EACH_FROM(a, 1, CORNERS) {
    most = larger(p.at[a], most);
    least = smaller(p.at[a], least);
  }
  return most - least;
}

/* The square of the largest stretch. In the elements of a square or a cube, the greatest height is
 * sqrt(2) times the least, and they have none. */
INLINE lanes most_squared_stretch(face_range faces) {
  return larger(0.5 * faces.widest / faces.narrowest, splat(1));
}

/* The element's depth along grad p, up to its greatest height, over sqrt(2) times its least height;
 * but at least 1. */
INLINE lanes shock_stretch(const simplex *s, face_range faces, corner_values p) {
  const vector gradient = integrated_gradient(s, p);
  const lanes rise = range_of(p) * (1.0 / DIM), slope = dot(gradient, gradient);
  const lanes squared = choose(slope > 0, 0.5 * rise * rise * faces.widest / slope, splat(1));
  return root(larger(smaller(squared, most_squared_stretch(faces)), splat(1)));
}

#endif
