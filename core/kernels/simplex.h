/* The geometry of elements, from their offsets r_a = (barycentre - corner a) / DIM. */
#ifndef PANTA_KERNELS_SIMPLEX_H
#define PANTA_KERNELS_SIMPLEX_H

#include "kernels/variant.h"

typedef struct corner_vectors {
  vector at[CORNERS];
} corner_vectors;

typedef struct simplex {
  vector normal[CORNERS];
  lanes volume;
} simplex;

/* The offsets add up to zero. */
INLINE vector first_offset(const corner_vectors *r) {
  vector sum = r->at[1];
  EACH_FROM(a, 2, CORNERS)
    sum = plus(sum, r->at[a]);
  return scaled(-1, sum);
}

INLINE corner_vectors load_offsets(const panta_geometry *geometry, panta_index element) {
  corner_vectors r;
  EACH_FROM(a, 1, CORNERS)
    r.at[a] = stream_vector_in(geometry->offset[a - 1], element);
  r.at[0] = first_offset(&r);
  return r;
}

/* The offsets at the part `when` of the step. */
INLINE corner_vectors offsets_on_the_way(corner_vectors before, corner_vectors r, double when) {
  EACH_CORNER(a)
    r.at[a] = plus(r.at[a], scaled(1 - when, minus(before.at[a], r.at[a])));
  return r;
}

INLINE corner_vectors offsets_at(const panta_step *step, panta_index element, double when) {
  return offsets_on_the_way(load_offsets(&step->before, element),
                            load_offsets(&step->after, element), when);
}

INLINE simplex simplex_of(corner_vectors r) {
  const double factor = PLANAR ? 2 : -4.5; /* (-DIM)^DIM / DIM! */
  vector span[DIM];
  simplex s;
  EACH_AXIS(j)
    span[j] = minus(r.at[j + 1], r.at[0]);
  cofactors(span, &s.normal[1]);
  EACH_AXIS(j)
    s.normal[j + 1] = scaled(factor, s.normal[j + 1]);
  s.normal[0] = scaled(-1, s.normal[1]);
  EACH_FROM(a, 2, CORNERS)
    s.normal[0] = minus(s.normal[0], s.normal[a]);
  s.volume = dot(s.normal[1], span[0]);
  return s;
}

INLINE simplex simplex_after(const panta_step *step, panta_index element) {
  return simplex_of(load_offsets(&step->after, element));
}

/* The normals' means over the step: they are linear in time in 2D, and quadratic in 3D. */
INLINE simplex mean_simplex(const panta_step *step, panta_index element) {
  simplex mean = simplex_of(offsets_at(step, element, 0.5));
  if (!PLANAR) {
    const simplex before = simplex_of(load_offsets(&step->before, element));
    const simplex after = simplex_after(step, element);
    EACH_CORNER(a)
      mean.normal[a] = plus(scaled(2.0 / 3, mean.normal[a]),
                            scaled(1.0 / 6, plus(before.normal[a], after.normal[a])));
  }
  return mean;
}

/* How far each face's node moves in the step, beyond the element's barycentre. */
INLINE corner_vectors offset_changes(const panta_step *step, panta_index element) {
  const corner_vectors before = load_offsets(&step->before, element);
  corner_vectors change = load_offsets(&step->after, element);
  EACH_CORNER(a)
    change.at[a] = minus(change.at[a], before.at[a]);
  return change;
}

/* eta_ab: the normal of the dual face from cell a to cell b. */
INLINE vector dual_normal(const simplex *s, int a, int b) {
  return scaled(1.0 / CORNERS, minus(s->normal[b], s->normal[a]));
}

typedef struct corner_values {
  lanes at[CORNERS];
} corner_values;

INLINE corner_values gather_at_corners(const panta_step *step, const double *at_vertices,
                                       panta_index element) {
  corner_values values;
  EACH_CORNER(a) {
    LOOK_AHEAD(&step->mesh->element_vertex[a][element]);
    values.at[a] = gather(at_vertices, &step->mesh->element_vertex[a][element]);
  }
  return values;
}

/* The two elements of lanes of cells. */
typedef struct cell_elements {
  panta_index at[2][LANES];
} cell_elements;

INLINE cell_elements elements_of(const panta_mesh *mesh, panta_index c) {
  cell_elements elements;
  EACH_OF(side, 2)
    EACH_OF(n, LANES)
      elements.at[side][n] = panta_slot_element(mesh->cell_slot[side][c + n]);
  return elements;
}

/* |K| grad p, for the P1 function with these values. */
INLINE vector integrated_gradient(const simplex *s, corner_values p) {
  vector sum = times(p.at[1] - p.at[0], s->normal[1]);
  EACH_FROM(a, 2, CORNERS)
    sum = plus(sum, times(p.at[a] - p.at[0], s->normal[a]));
  return scaled(-1.0 / DIM, sum);
}

/* |K| curl a, for the Crouzeix-Raviart interpolant of a vector at the cells. */
INLINE axial integrated_curl(const panta_step *step, const simplex *s, panta_index element,
                             double *const *at_cells) {
  const vector origin = gather_vector(at_cells, &step->mesh->element_cell[0][element]);
  axial curl = {0};
  EACH_FROM(a, 1, CORNERS) {
    const vector value = gather_vector(at_cells, &step->mesh->element_cell[a][element]);
    const axial part = cross(s->normal[a], minus(value, origin));
    for (int k = 0; k < AXIALS; k++)
      curl.at[k] += part.at[k];
  }
  return curl;
}

/* Stores the edge weights -kappa |K| grad z_a . grad z_b, less `fill`. */
INLINE void store_stiffness(double *terms, panta_index row, const simplex *s, lanes kappa,
                            lanes fill) {
  const lanes factor = -kappa / (DIM * DIM * s->volume);
  EACH_PAIR(a, b)
    store(&terms[panta_pair_number(a, b) * row], factor * dot(s->normal[a], s->normal[b]) - fill);
}

#endif
