/* Finds a layer of the background that the mesh does not resolve. */
#ifndef PANTA_HEALTH_LAYERS_H
#define PANTA_HEALTH_LAYERS_H

#include "mesh/mesh.h"
#include "stages/problem.h"

/* Collective. */
bool panta_background_is_too_sharp(const panta_problem *problem, const panta_mesh *mesh,
                                   panta_error *finding);

#endif
