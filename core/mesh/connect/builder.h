/* The steps from a source mesh to a panta_mesh, and what they pass to each other. Until the last
 * step, points keep the source's numbers. */
#ifndef PANTA_MESH_CONNECT_BUILDER_H
#define PANTA_MESH_CONNECT_BUILDER_H

#include "mesh/source.h"

enum { PANTA_NONE = -1 };

typedef struct panta_builder {
  const panta_source_mesh *source;
  panta_mesh *mesh;
  double lower[3], upper[3];                 /* the elements' bounding box */
  panta_index (*corners)[PANTA_MAX_CORNERS]; /* in the mesh's order and orientation */

  /* The slots whose lowest point is p lie in `slots` from slots_start[p] to slots_start[p + 1]. */
  panta_index *slots_start, *slots;
  panta_index *partner; /* [slot]: the slot across the face; itself on the outer boundary */
  panta_index *twin;    /* [slot]: the one across a slit, or PANTA_NONE; NULL without slits */

  /* [axis][point]: for a point on an upper periodic side, its match on the lower one. */
  panta_index *image[3];
  panta_pool scratch;
} panta_builder;

/* Sets corners, the bounding box and the mesh's element_source. */
panta_status panta_builder_order_elements(panta_builder *builder, panta_error *error);

/* Sets slots and partner. */
panta_status panta_builder_match_faces(panta_builder *builder, panta_error *error);

/* Sets image and the mesh's period, and makes partners of the faces on the two sides. */
panta_status panta_builder_join_sides(panta_builder *builder, int axis, panta_error *error);

/* Takes the partners from the interior faces of the source's slits, and sets twin. */
panta_status panta_builder_slit_faces(panta_builder *builder, panta_error *error);

/* Gives each side of the slits its own points. That changes source, corners and image, and faces
 * can no longer be looked up. */
panta_status panta_builder_part_points(panta_builder *builder, panta_error *error);

/* Whether the slot has a partner, and not across a period. */
bool panta_builder_is_interior(const panta_builder *builder, panta_index slot);

/* Sets the mesh's groups, once its cells are numbered. */
panta_status panta_builder_gather_groups(panta_builder *builder, panta_error *error);

/* A face's points in ascending order; the third is PANTA_NONE in 2D. */
typedef struct panta_face {
  panta_index point[3];
  bool reversed; /* differs between the two elements of a face */
} panta_face;

panta_face panta_builder_face(const panta_builder *builder, panta_index slot);

/* A slot with these points, in any order, or PANTA_NONE. */
panta_index panta_builder_find_slot(const panta_builder *builder, const panta_index points[3]);

#endif
