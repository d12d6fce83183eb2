/* The tuned constants of the openings and of the step's control. None has a dimension. */
#ifndef PANTA_STAGES_BOUNDARY_TUNING_H
#define PANTA_STAGES_BOUNDARY_TUNING_H

/* Fixing p changes a vertex's volume at once by this share at most, which its cells can follow. A
 * larger jump comes in as a wave. A boundary cell has a third of that volume, so keep it below 0.1.
 */
#define PANTA_LARGEST_FIXED_JUMP 0.03
/* Below this cell Peclet number viscosity steadies an inlet; from twice that, its slopes are
 * levelled. Inlets stay stable up to 3, and not at 30. */
#define PANTA_VISCOUS_PECLET 2
/* Below this share of a boundary cell's own impedance in a step, an inlet's is taken from the last
 * step. That is unstable near 1; a tiny one would spoil the matrix's condition. */
#define PANTA_LEAST_IMPEDANCE 1e-2
/* A stream leaves if the sine of its angle with the face is above this, and so beyond rounding. */
#define PANTA_LEAST_INLET_SINE 1e-6

/* A step changes no function of the case by more than this share of its range over time. The error
 * of an implicit step in what the function drives is up to half of it. */
#define PANTA_DRIVE_CHANGE 0.02
/* A function is watched at about so many faces of its boundary, or cells of the mesh, and scanned
 * in so many intervals of the time up to the next output. More cost only calls; a drive that is
 * narrower or briefer than their spacing may be missed. */
enum { PANTA_WATCHED_FACES = 48, PANTA_WATCHED_CELLS = 192 };
enum { PANTA_SCAN_INTERVALS = 512, PANTA_LEAST_SCAN_INTERVALS = 16 };
/* A jump in time is placed to this share of the time so far. Each tenth of it costs a few steps. */
#define PANTA_JUMP_TIMING 1e-4
/* A change below this share of a value is rounding. */
#define PANTA_ROUNDING 1e-12
/* The acoustic Courant number of a step that follows sound: time.cfl's default, so a weak shock
 * gets the steps of a strong one. */
#define PANTA_SOUND_COURANT 0.5
/* A run of fewer acoustic crossings than this is about its sound. Impulsive starts from the inverse
 * of this Mach number upward pay for it. */
#define PANTA_SHORT_RUN 20
/* In a longer run, sound is followed if its velocity is so many times any that the case gives, and
 * until the flow's is so many times its own. An impulsive start reaches 1, so this must be more. */
#define PANTA_SOUND_MARGIN 2
/* Or until it has faded to this share. */
#define PANTA_FADED_SOUND 1e-3
/* The pressure's stiffness follows a step that an output time cuts short by at most this factor a
 * step. The pressure's noise grows with its inverse. */
#define PANTA_PROJECTION_DECAY 0.5

#endif
