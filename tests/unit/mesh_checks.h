/* What the mesh tests share. */
#ifndef PANTA_TESTS_MESH_CHECKS_H
#define PANTA_TESTS_MESH_CHECKS_H

#include "unit.h"

#include "mesh/geometry.h"

/* The box from (-1, 0.25, 2), with cubes of side 0.5. Bit k of `periodic` stands for axis k. */
panta_mesh_recipe box_recipe(int dim, int nx, int ny, int nz, int periodic);
panta_mesh make_mesh(panta_mesh_recipe recipe);

/* Asserts all that mesh.h promises, and returns the volume. */
double check_mesh(const panta_mesh *mesh);

#endif
