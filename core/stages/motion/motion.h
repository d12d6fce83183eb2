/* Mesh motion: the plugin proposes a velocity, and the boundaries constrain it. */
#ifndef PANTA_STAGES_MOTION_MOTION_H
#define PANTA_STAGES_MOTION_MOTION_H

#include "stages/stages.h"

/* One smooth piece of a boundary at one vertex. It asks for V.normal = velocity.normal, or on a
 * free surface for V.normal = the vertex's volume flux. */
typedef struct panta_constraint {
  panta_index vertex;
  const panta_patch *patch;
  bool is_curved;
  double normal[3]; /* the vertex's part of the piece's area */
  double velocity[3];
} panta_constraint;

/* At the vertices of a free surface: the material's volume flux, and its rate of change. */
typedef struct panta_surface {
  double *flux, *rate;
  double *owed;      /* the volume that it has swept beyond what the material filled */
  double *expansion; /* the rate at which the volume of each component grows */
} panta_surface;

struct panta_motion {
  panta_index constraint_count, owned_constraints; /* only those of owned vertices are whole */
  panta_constraint
      *constraints;             /* by vertex; walls come before open boundaries and free surfaces */
  panta_index *face_constraint; /* [dim * boundary face + vertex of the face] */
  bool keeps_curves;            /* vertices do not slide where the boundary is curved */
  panta_surface surface, next_surface; /* with a free surface */
  double *surface_enthalpy,
      *surface_faces; /* at its vertices: a sum over their faces, and their number */

  double *surface_lift; /* [component] */

  double *velocity[3], *mid_position[3], ***field;
  bool uses_flow;
  double *velocity_weight, *weighted_velocity, *material_velocity[3];
  panta_linear smoother[3];
  double *is_free[3], *source[3], *smoother_mass;
  panta_sums smoother_weights;
  panta_status smoother_status;
  panta_error *error;

  bool has_moved; /* in this attempt at a step */
  double *last_position[3], *last_displacement[3];
  panta_sums drift; /* (displacement . grad p, z) */
  double *p_predicted, *p_explicit;
};

/* motion.c */
panta_status panta_motion_create(panta_solver *solver, panta_error *error);
void panta_motion_free(panta_motion *motion);
panta_status panta_motion_resume(panta_solver *solver, panta_error *error);
/* Keeps the step's motion, or undoes it. */
void panta_motion_end_step(panta_solver *solver, bool is_accepted);
/* Fails if an element has all but collapsed. */
panta_status panta_motion_check_mesh(const panta_solver *solver, panta_error *error);

/* constraints.c */
panta_status panta_constraints_create(panta_solver *solver, panta_error *error);
/* Asks the boundaries for their velocities at mid-step. */
panta_status panta_constraints_update(panta_solver *solver, panta_error *error);
/* Takes the constraints' normals with the mesh moved on by `steps` displacements. */
void panta_constraints_measure(panta_solver *solver, double steps);
/* Changes the boundary vertices' velocity as little as their constraints allow, and notes in
 * is_free which components they leave open. Then gives the ghosts their velocity. */
void panta_constraints_impose(panta_solver *solver, double *const velocity[3]);

/* smoothing.c */
double panta_smoothing_tolerance(const panta_solver *solver);
bool panta_motion_smooth(const panta_motion_task *task, double mass, double diffusion);
/* After the plugin has returned. */
panta_status panta_motion_end_task(panta_solver *solver, bool has_succeeded);

/* surface.c */
void panta_surface_declare(panta_solver *solver);
void panta_surface_start(panta_solver *solver);
double panta_surface_mid_step_flux(const panta_solver *solver, panta_index vertex);
/* The volume that a face's vertex sweeps in the step, beyond its share of the whole face's. */
double panta_surface_beyond_face(const panta_step *step, const panta_boundary_face *face,
                                 panta_index vertex);
/* The normal velocity to add all over a component, so that walls and surface together sweep
 * `expansion`. */
void panta_surface_find_lift(const panta_solver *solver);
void panta_surface_set_pressure(panta_solver *solver);
void panta_surface_measure_flux(panta_solver *solver);

#endif
