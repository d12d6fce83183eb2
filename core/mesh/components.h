/* The connected components of a mesh: sets of elements that share no vertex with the rest. */
#ifndef PANTA_MESH_COMPONENTS_H
#define PANTA_MESH_COMPONENTS_H

#include "mesh/mesh.h"

/* Their order is that of their first points in the mesh's file, on any number of ranks. */
typedef struct panta_components {
  int count;
  panta_index *of_vertex; /* NULL if there is one */
} panta_components;

/* Collective. */
panta_status panta_components_find(const panta_mesh *mesh, panta_pool *pool,
                                   panta_components *components, panta_error *error);

static inline int panta_component_of(const panta_components *components, panta_index vertex) {
  return components->count > 1 ? components->of_vertex[vertex] : 0;
}

#endif
