/* A mesh as a reader or the box gives it: points, simplices and tagged faces, in any order and
 * with any orientation. */
#ifndef PANTA_MESH_SOURCE_H
#define PANTA_MESH_SOURCE_H

#include "base/text.h"
#include "mesh/mesh.h"

typedef struct panta_tagged_face {
  panta_index point[3];
  int group;
} panta_tagged_face;

/* Where a file defines an element. */
typedef struct panta_element_origin {
  int64_t number;
  int64_t line; /* 0 in a binary file */
} panta_element_origin;

/* The cube that the Hilbert curve fills, and how finely. */
typedef struct panta_curve_frame {
  double lower[3], extent, least_volume;
} panta_curve_frame;

typedef struct panta_source_mesh {
  const char *name; /* for messages */
  int dim;
  panta_index points, elements, tagged_faces;
  double (*position)[3]; /* z is 0 in 2D */
  panta_index (*corners)[PANTA_MAX_CORNERS];
  panta_element_origin *origin; /* [element]; NULL for a box */
  panta_tagged_face *tagged;
  panta_curve_frame frame; /* of a box, so that its regions share one order; otherwise zero */
  int group_count;
  const char **group_names;
  panta_slits slits;
  panta_pool pool;
} panta_source_mesh;

/* Whether these succeed or fail, the caller frees the source's pool. */
panta_status panta_source_make_box(const panta_mesh_recipe *recipe, panta_source_mesh *source,
                                   panta_error *error);
panta_status panta_source_read_file(const char *path, panta_source_mesh *source,
                                    panta_error *error);
/* The same for a file's bytes. It frees their pool as soon as it can. */
panta_status panta_source_parse(const char *path, panta_text bytes, panta_pool *bytes_pool,
                                panta_source_mesh *source, panta_error *error);

/* On failure the mesh is left empty. */
panta_status panta_mesh_build(const panta_source_mesh *source, const bool periodic[3],
                              panta_mesh *mesh, panta_error *error);

/* On this rank alone. */
panta_status panta_mesh_create_whole(const panta_mesh_recipe *recipe, panta_mesh *mesh,
                                     panta_error *error);

/* Refuses parts that overlap, and warns of parts that touch without being joined. */
panta_status panta_mesh_check_overlap(const panta_source_mesh *source, const panta_mesh *mesh,
                                      panta_error *error);

typedef struct panta_phrase {
  char text[160];
} panta_phrase;

/* Such as "(0.5, 1)". */
panta_phrase panta_describe_place(const double place[3], int dim);

/* Such as "element 7 (line 31) near (0.5, 1)". */
panta_phrase panta_describe_element(const panta_source_mesh *source, panta_index element);

#endif
