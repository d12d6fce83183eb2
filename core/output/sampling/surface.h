/* The state and the loads on each face of a boundary. */
#ifndef PANTA_OUTPUT_SAMPLING_SURFACE_H
#define PANTA_OUTPUT_SAMPLING_SURFACE_H

#include "case/case.h"
#include "output/files/folder.h"
#include "output/sampling/solution.h"

/* The columns of NAME.surface.csv. */
enum {
  PANTA_SURFACE_X,
  PANTA_SURFACE_AREA = PANTA_SURFACE_X + 3,
  PANTA_SURFACE_NORMAL,
  PANTA_SURFACE_P = PANTA_SURFACE_NORMAL + 3,
  PANTA_SURFACE_T,
  PANTA_SURFACE_TRACTION,
  PANTA_SURFACE_HEAT_FLUX = PANTA_SURFACE_TRACTION + 3,
  PANTA_SURFACE_COLUMNS
};

typedef struct panta_surface_face {
  double value[PANTA_SURFACE_COLUMNS];
  /* In the mesh's source. In 2D, the material lies left of the way from point[0] to point[1]. */
  int64_t element, point[3];
} panta_surface_face;

/* Only the root holds faces. Their order does not depend on the ranks; in 2D it follows the curve.
 */
typedef struct panta_surface {
  const panta_face_set *set;
  panta_name file;
  size_t count;
  panta_surface_face *faces;
} panta_surface;

panta_surface panta_surface_of(const panta_face_set *set);

/* Collective. */
panta_status panta_surface_sample(panta_surface *surface, const panta_solution *solution,
                                  panta_pool *pool, panta_error *error);

panta_status panta_surface_write(const panta_surface *surface, panta_folder *folder,
                                 panta_error *error);

#endif
