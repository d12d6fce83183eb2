/* A box, whole or by regions. */
#ifndef PANTA_MESH_BOX_H
#define PANTA_MESH_BOX_H

#include "mesh/source.h"

/* The cubes along one axis that a mesh holds: those below `low_end`, and from `begin` to `end`.
 * Only a region that wraps around a periodic axis has the first run. */
typedef struct panta_box_span {
  panta_index low_end, begin, end;
} panta_box_span;

static inline panta_index panta_box_span_cubes(panta_box_span span) {
  return span.low_end + span.end - span.begin;
}

static inline panta_index panta_box_span_points(panta_box_span span) {
  return panta_box_span_cubes(span) + 1 + (span.low_end > 0);
}

/* The place in the whole box of the span's n-th cube, and of its n-th point. */
static inline panta_index panta_box_span_cube(panta_box_span span, panta_index n) {
  return n < span.low_end ? n : n - span.low_end + span.begin;
}

static inline panta_index panta_box_span_point(panta_box_span span, panta_index n) {
  const panta_index low_points = span.low_end + (span.low_end > 0);
  return n < low_points ? n : n - low_points + span.begin;
}

panta_status panta_box_check(const panta_mesh_recipe *recipe, panta_error *error);

/* Points and cubes come with x varying fastest, and the simplices cube by cube. In 2D the third
 * span is one cube. The caller frees the source's pool. */
panta_status panta_source_make_box_spans(const panta_mesh_recipe *recipe,
                                         const panta_box_span span[3], panta_source_mesh *source,
                                         panta_error *error);

/* The rank's region with a margin that holds its ghosts, numbered in the order of the whole box,
 * and the owner of each element, in the mesh's pool. */
panta_status panta_box_create_region(const panta_mesh_recipe *recipe, int rank, int ranks,
                                     panta_mesh *mesh, int32_t **owner, panta_error *error);

#endif
