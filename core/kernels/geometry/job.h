/* What the kernels that measure the mesh, and project onto its vertices, read and write. */
#ifndef PANTA_KERNELS_GEOMETRY_JOB_H
#define PANTA_KERNELS_GEOMETRY_JOB_H

#include "kernels/fields.h"

/* From the mesh's positions, and the vertices' displacement if it moves. */
typedef struct panta_measure_job {
  const panta_step *step;
  struct {
    bool has_just_moved; /* from step->before. Only then are the others, and drift_sums, used. */
    const double *p, *rho, *bulk_modulus;
  } in;
  struct {
    const panta_geometry *geometry; /* becomes step->after */
    const panta_ale *ale;           /* all but the vertices' displacement */
    panta_sums mass_sums, drift_sums;
  } out;
} panta_measure_job;

typedef struct panta_projection_job {
  const panta_step *step;
  struct {
    const double *at_cells;
  } in;
  struct {
    double *at_vertices;
  } out;
} panta_projection_job;

/* The material's velocity at mid-step, for a mesh that follows it. */
typedef struct panta_material_velocity_job {
  const panta_step *step;
  struct {
    const double *rho;
    double *const *velocity, *const *pressure_gradient;
  } in;
  struct {
    double *weight, *weighted; /* of the cells; their velocity times it, packed */
    double *const *at_vertices;
  } out;
} panta_material_velocity_job;

#endif
