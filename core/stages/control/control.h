/* What the step must resolve beyond the explicit waves: functions of time, and sound. */
#ifndef PANTA_STAGES_CONTROL_CONTROL_H
#define PANTA_STAGES_CONTROL_CONTROL_H

#include "stages/stages.h"

/* The numbers that a checkpoint keeps. */
enum {
  PANTA_SCAN_FROM, /* the span up to the next output time, over which the drives were scanned */
  PANTA_SCAN_TO,
  PANTA_SOUND_UNTIL,   /* steps resolve sound up to this time */
  PANTA_LOUDEST_SOUND, /* since they began to */
  PANTA_LAST_PROJECTION,
  PANTA_CONTROL_NUMBERS
};

/* A function of the case, and the points of this rank at which it is watched. */
typedef struct panta_drive {
  const panta_field *field;
  panta_index count;
  double *position[3];
  double *values[4];                           /* room, each for [component][point] */
  double inverse_range[PANTA_MAX_FIELD_WIDTH]; /* over time; 0 for what does not vary */
  bool varies;                                 /* in the scanned span, on any rank */
} panta_drive;

typedef struct panta_step_control {
  double *memory; /* [PANTA_CONTROL_NUMBERS] */
  int drive_count;
  panta_drive *drives;
  int intervals;                          /* of the scan; 0 until there is one */
  double variation[PANTA_SCAN_INTERVALS]; /* in each, of the drive that varies most */
  double *changes;                        /* room for [interval][component] */
  double extent;                          /* of the mesh */
  double first_jump;                      /* of the pressure, at the openings */
  double first_step; /* that the openings allow, before the cells have their velocity */
  double old_speed;  /* the largest, before this step */
} panta_step_control;

/* All are collective. drives.c: */
void panta_drives_create(panta_solver *solver);
/* Shortens a step so that it resolves the functions. They are never asked beyond `target`. */
double panta_drive_step(panta_solver *solver, double dt, double target);

/* The time from which the functions change by no more than this share of their ranges, up to
 * time.stop. It comes before the first step. */
double panta_drives_rest_time(panta_solver *solver, double share);

/* sound.c */
double panta_sound_step(const panta_solver *solver);
/* Follows the recovery of a new state. Fails if sound is the signal, and the step has missed it. */
panta_status panta_check_sound(panta_solver *solver, double *allowed, panta_error *error);

/* timestep.c */
panta_status panta_step_control_create(panta_solver *solver, panta_error *error);
/* The longest step that may be tried next. */
double panta_plan_step(panta_solver *solver, double target);
/* The step that sets the pressure's stiffness, where an output time has cut `allowed` short. */
double panta_projection_step(const panta_solver *solver, double allowed);

#endif
