/* Finds an element that the mesh's motion is about to turn inside out. */
#ifndef PANTA_HEALTH_TANGLING_H
#define PANTA_HEALTH_TANGLING_H

#include "mesh/mesh.h"

typedef struct panta_tangling_watch {
  const panta_mesh *mesh;
  float *share, *fullness; /* of each owned element, at the start */
} panta_tangling_watch;

/* Both are collective. The caller checks the pool. */
void panta_tangling_watch_create(const panta_mesh *mesh, panta_pool *pool,
                                 panta_tangling_watch *watch);
bool panta_mesh_is_tangling(const panta_tangling_watch *watch, panta_error *finding);

#endif
