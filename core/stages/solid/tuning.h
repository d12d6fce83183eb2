/* The constants of the implicit scheme for solids, each with its reason and its range. */
#ifndef PANTA_STAGES_SOLID_TUNING_H
#define PANTA_STAGES_SOLID_TUNING_H

/* ---- Space ---- */

/* A face stores this times G / (2 h) times the integral of its squared jump. Any positive value
 * converges. On four cells a cantilever is 7% too soft at 0.5, and 10% too stiff at infinity. */
#define PANTA_JUMP_PENALTY_2D 2.0
#define PANTA_JUMP_PENALTY_3D 2.0
/* To G are added these times |p| and the shear stress's norm, or the jumps would buckle: under a
 * high pressure if the first is 2, though not at 4; and in a block squeezed by 19% if the second is
 * 0. */
#define PANTA_PENALTY_BY_PRESSURE 6.0
#define PANTA_PENALTY_BY_STRESS 3.0

/* ---- The step ---- */

/* At time.cfl = 1 a step advances the motion by so many radians, over the elements along a side:
 * the error in time then falls with that in space. The bounds are where a period is right to 0.1%
 * and to 0.002%, at the default cfl. */
#define PANTA_PHASE_TIMES_SIDE 8.0
#define PANTA_LARGEST_PHASE 0.3
#define PANTA_SMALLEST_PHASE 0.04
/* Accuracy never asks for less than the time in which the fastest wave crosses the thinnest
 * element, since the mesh holds nothing faster. Sound beyond so many times cs does not count, which
 * is nu = 0.467; time.acoustic_cfl resolves it. */
#define PANTA_FASTEST_RESOLVED_WAVE 4.0
/* A step is repeated if its phase is so many times too large. The length changes only when it must
 * fall or may grow by the second factor, which spares the preconditioner, and then takes the third
 * share of what is allowed. These change only the cost. */
#define PANTA_PHASE_OVERRUN 2.0
#define PANTA_WORTHWHILE_GROWTH 1.4
#define PANTA_STEP_MARGIN 0.85
/* Motion below this share of the initial stress, or of the body's drift, is taken for rounding. */
#define PANTA_QUIET_STRESS 1e-10
#define PANTA_QUIET_DRIFT 1e-6
/* A wall's path is integrated until the midpoint rule is right to this share of it. The
 * fourth-order rule that is kept is far better, but for a velocity that jumps. */
#define PANTA_WALL_PATH_ERROR 1e-4
/* In a static problem it takes steps of at most this share of the time so far. */
#define PANTA_WALL_PATH_STEP 0.05
/* A static increment changes no volume by more than this share, which keeps its isentrope to about
 * 0.01%. */
#define PANTA_LARGEST_COMPRESSION 0.03
enum { PANTA_MOST_INCREMENTS = 1000 };

/* ---- The choice of the scheme ---- */

/* An initial jump beyond this share of the sound speed, or of rho c^2, makes shocks. */
#define PANTA_SHOCK_STRENGTH 0.01
/* A free body bends too, which the explicit scheme gets wrong; so there weak shocks may ring. */
#define PANTA_SHOCK_IN_FREE_BODY 0.1
/* A jump puts more than this share of a field's range into one cell's kink. A wave of eight cells
 * has less. */
#define PANTA_SHARP_KINK 0.6
/* At so many times cs the strains would exceed 1 by far. */
#define PANTA_FLOWING_SPEED 3.0
/* E and nu hold at rho0. A density that is off by more than this factor is no strain, but a slip.
 */
#define PANTA_PLAUSIBLE_DENSITY 1.25
/* On a fixed mesh the material is shown where it started, which is right to about the share of the
 * body's size by which it moves. The explicit scheme takes over from this share on. */
#define PANTA_SMALL_DISPLACEMENT 0.01
/* Sliding along a curved wall gets a warning when its false gap is this share of what the body's
 * strain displaces. */
#define PANTA_WALL_GAP 0.03

/* ---- Newton's method ---- */

/* A stage is solved to this times scheme.tolerance: of its first correction, or of the second share
 * of its whole motion if that is more. The first correction shrinks by the third factor at least.
 */
#define PANTA_STAGE_TOLERANCE 1e3
#define PANTA_CORRECTED_SHARE 0.1
#define PANTA_LOOSEST_TOLERANCE 0.01
/* The preconditioner is renewed when the body has turned by so many radians, over the lengths of
 * the body that a shear wave runs in a stage; errors then seem at most 10 times too small. In a
 * static problem the second angle does the same for a body 1000 times as long as thick. */
#define PANTA_KEPT_TURN 0.5
#define PANTA_KEPT_STATIC_TURN 1e-3
/* The Jacobian is a difference over this strain, and GMRES reduces a residual by the second factor
 * at most. Both lie well between rounding and the equations' curvature. */
#define PANTA_PROBING_STRAIN 1e-6
#define PANTA_NEWTON_FORCING 1e-4
/* Corrections below this share of the state are rounding. Up to the second factor above that they
 * may be too, in a slender body, and are taken as such once they stop shrinking. */
#define PANTA_STATE_ROUNDING 1e-15
#define PANTA_ROUNDING_GROWTH 1e6
enum { PANTA_MOST_NEWTON_STEPS = 16, PANTA_MOST_RESTARTS = 100 };

/* ---- Preconditioners: these change only the cost ---- */

/* One serves steps that are up to this factor longer or shorter than its own. */
#define PANTA_KEPT_STEP_RATIO 1.5
/* Up to so many elements the whole matrix is factored. */
enum { PANTA_MOST_FACTORED_2D = 200000, PANTA_MOST_FACTORED_3D = 1000 };
/* That of the vertices is, up to so many of them in a cross-section; and up to the second number if
 * the problem is static, or the body has more layers than that section has vertices. AMG hardly
 * sees the bending of a slender body, least of all without inertia. */
enum { PANTA_NARROW_FACTOR = 80, PANTA_WIDEST_FACTOR = 1200 };
/* The factor takes no pivots, so it keeps its digits only up to this K / G. */
#define PANTA_STIFFEST_BULK 1e8
/* The two-level method caps the bulk modulus at so many shear moduli, beyond which the vertices'
 * space locks. A Poisson solve makes up for the rest, if that is the second factor larger. */
#define PANTA_CAPPED_BULK 4.0
#define PANTA_INCOMPRESSIBLE 5.0

#endif
