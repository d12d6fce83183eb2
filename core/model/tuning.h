/* Every tuned constant of the solver, with its reason and the range in which it works. None has a
 * dimension. */
#ifndef PANTA_MODEL_TUNING_H
#define PANTA_MODEL_TUNING_H

/* ---- The step ---- */

/* A step is rejected if the speeds that it produces would allow only this share of it. The mesh's
 * speed is known before transport, where a retry is cheap; the flow's only at the end. Both must
 * stay below 1, or every step of an accelerating flow is rejected. */
#define PANTA_OVERRUN_BY_MESH 0.8
#define PANTA_OVERRUN_BY_FLOW 0.4
/* The speeds at the end of a step that was far too long are no guide, so a retry is at least this
 * share of it. Any value from 0.01 to 0.5 changes only the number of retries. */
#define PANTA_SHORTEST_RETRY 0.1
/* A fault that outlasts a step 4,096 times too short has another cause than the step. */
enum { PANTA_HALVINGS_BEFORE_FIRST_ORDER = 2, PANTA_MOST_HALVINGS = 12, PANTA_MOST_ATTEMPTS = 60 };
/* With more steps to an output time, t + dt would keep fewer than five digits of dt. */
#define PANTA_MOST_STEPS_TO_TARGET 1e11
/* GLM cleaning is a Lax-Wendroff step, and needs a lower Courant number than the upwind flux. More
 * only costs steps. */
#define PANTA_CLEANING_WEIGHT 1.5
/* Explicit elastic waves are stable up to a Courant number of 0.3, which is this share of the
 * default. Without it they gain 4% a step, so relaxation outweighs that unless they outlast so many
 * steps. The share applies in full from twice as many. */
#define PANTA_ELASTIC_CFL_SHARE 0.6
#define PANTA_LASTING_WAVE_STEPS 10

/* ---- Drives and sound ---- */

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

/* ---- The search for a steady flow ---- */

/* A span is this share of the steps so far, and the state is looked at so often in it. Shorter
 * spans mistake the pause of a slow swing for rest; longer ones end the run later. From 0.05 to
 * 0.25. */
#define PANTA_SPAN_SHARE 0.125
enum { PANTA_LOOKS_IN_SPAN = 8 };
/* The decay slows as the faster modes die, so what remains is taken this many times. From 1 to 4;
 * each doubling costs about 5% more steps. */
#define PANTA_DECAY_MARGIN 2
/* Where nothing else limits the step, time.stop leaves room for this many. */
#define PANTA_FEWEST_SEARCH_STEPS 200
/* Below this Mach number, friction takes thousands of turns of a flow to double its temperature. */
#define PANTA_COOL_MACH 0.15
/* A density that varies by less than this share hardly acts on the flow. It must exceed the 0.35%
 * by which the density wanders in a cavity. */
#define PANTA_IDLE_DENSITY 0.01
/* Local steps begin after so many true ones. */
enum { PANTA_FIRST_TRUE_STEPS = 4 };
/* A local step is this share of what its speeds allow, so that they may rise a little before it
 * must shrink; from 0.7 to 0.95. It grows again if it could be longer by the second factor. */
#define PANTA_LOCAL_HEADROOM 0.85
#define PANTA_LOCAL_SLACK 1.3
/* It counts at least this share of the flow's top speed, and exceeds its neighbours' by at most
 * this factor: a fast stream may arrive within a few steps. */
#define PANTA_LEAST_LOCAL_SPEED 0.1
#define PANTA_LOCAL_GROWTH 1.5
/* The share of its departure from the mean entropy that such a flow loses in a step; 0.02 to 0.3.
 */
#define PANTA_LEVELLED_ENTROPY 0.1
/* The most g dt^2 / r. A cell's weight changes a step before the pressure that bears it, and well
 * above 1 that feeds a ripple of the density. From 0.1 to 1. */
#define PANTA_LOCAL_FALL 0.5
/* A renewal lets a step grow by at most this factor; from 2 to 8. */
#define PANTA_LOCAL_RISE 4
/* Local steps keep viscosity's stiffness at this, safely below that of creeping flow, unless that
 * makes them shorter than true ones by more than the second factor. */
#define PANTA_LOCAL_STIFFNESS (0.9 * PANTA_CREEPING_STIFFNESS)
#define PANTA_LOCAL_CREEPING 4
/* A local step keeps this share of a shock's wake. In time it fades as 1 / t, which would slow the
 * search as much. From 0.9 to 0.999. */
#define PANTA_KEPT_WAKE 0.99
/* The first windows of the extrapolation have so many steps. They grow by the second factor after
 * each cycle that fails to slow the change by the third; that finds the length of the slow modes.
 * These change only the cost, and little within half of their values. */
#define PANTA_FIRST_WINDOW 4
#define PANTA_WINDOW_GROWTH 1.4
#define PANTA_CYCLE_GAIN 0.5
/* A leap must promise to slow the change to this share. It is cut to the second share of a range,
 * since the steps are not linear, and left out below the third share of the tolerance. */
#define PANTA_LEAP_GAIN 0.7
#define PANTA_LONGEST_LEAP 0.3
#define PANTA_LEAST_LEAP 0.25
/* This share on the diagonal keeps changes that are all but parallel from amplifying rounding. */
#define PANTA_LEAP_DAMPING 1e-10
/* Chatter lasts if the second half of a cycle has this share of the first one's squared changes.
 * Below the second share of the tolerance it does not keep the residual from passing. */
#define PANTA_LASTING_CHATTER 0.6
#define PANTA_HARMLESS_CHATTER 0.03
/* The limiter's leeway starts at this many times the chatter, and grows by as much, up to the
 * second share of a field's range. On an airfoil's nose, chatter of 0.5% ends at 0.6%. */
#define PANTA_LEEWAY_GROWTH 3
#define PANTA_MOST_LEEWAY 0.02
/* A search has stalled after this many times the steps that its last progress took, and that the
 * first transients take: so many for each cell across the mesh. These change only the messages. */
#define PANTA_CROSSING_STEPS 20
#define PANTA_STALL_FACTOR 4

/* ---- Transport ---- */

/* No face state falls below this share of its cell's density or temperature. A bounded limiter
 * reaches it only beside a vacuum; it must be small enough to leave smooth flow alone. */
#define PANTA_LEAST_FACE_SHARE 0.05
/* Nor does its density exceed this times the cell's, which bounds what leaves a cell by what it
 * holds. A limiter keeps to 2 along a line, but not in all directions at once. From 1.5 to 2. */
#define PANTA_MOST_FACE_SHARE 2
/* Shear and heat waves that relax within the half step are damped at no less than this share of
 * their speed. 1 shows as false viscosity; 0 leaves a stiff material without dissipation. */
#define PANTA_LEAST_WAVE_DAMPING 0.25
/* The low-Mach terms fade out between these Mach numbers of a cell: around 0.3, where real
 * compression overtakes the error that it mends. */
#define PANTA_SLOW_MACH 0.2
#define PANTA_FAST_MACH 0.4
/* The pressure equation repays this share of its debt of volume in each step. It acts one step
 * late, and is unstable beyond about 0.7. From 0.15 to 0.6 the density hardly tells the difference.
 */
#define PANTA_REPAID_DEBT 0.3
/* An element starts to count as flat at this condition number, and is so at twice that: a box's at
 * aspect ratios of 4 and 8.5. From 2 to 3: the low-Mach terms of a well-shaped one are the more
 * accurate, but unstable from 4. */
#define PANTA_FLAT_CONDITION 2.5
/* Relaxation takes backward Euler where its first stage changes |A|^2 by more than this share,
 * which is a strain of 5%. The second stage extrapolates 2.4 times as far, so it must stay well
 * below 0.17. */
#define PANTA_ABRUPT_RELAXATION 0.003

/* ---- Gravity ---- */

/* The neutral profile changes the density by no more than this share within a cell. That binds only
 * where the mesh does not resolve the scale height; it must stay below 1. */
#define PANTA_MOST_COMPRESSION 0.5

/* A background's own imbalance is cancelled wholly where a cell keeps this share of its density
 * contrast, and less as its interface moves away. Below 1, so that small waves feel nothing. */
#define PANTA_KEPT_CONTRAST 0.5
/* The damped jump of a departure may leave the bounds of the density's own by this share of the
 * background's contrast. Without a margin, noise of one sign would go undamped; the density's
 * bounds hold to about as much. */
#define PANTA_DEPARTURE_MARGIN 0.01
/* Along an edge, a background's pressure may miss the hydrostatic one by these shares of
 * rho |g| |dx| before a warning, and before it is refused. The first passes g = 9.81 for 9.80665;
 * the second, a sounding that is interpolated linearly over a tenth of a scale height. */
#define PANTA_DOUBTFUL_IMBALANCE 1e-3
#define PANTA_WRONG_IMBALANCE 0.1

/* ---- Scalars and sources ---- */

/* Diffusion takes this many substeps in the time r^2 / D. A cell exchanges its mass up to 5.3 times
 * in that time, and twice as often beside a much denser one; fewer would not keep the bounds. */
#define PANTA_DIFFUSION_RATE 11
/* Beyond so many in half a step, the implicit solve is the cheaper. The first steps stay below. */
#define PANTA_DIFFUSION_SUBSTEPS 12
/* The share of its change that such a solve may miss. */
#define PANTA_SCALAR_TOLERANCE 1e-4
/* The step times the sources' stiffness. The trapezoid rule is then within 0.7% on a decay rate; it
 * keeps bounds up to 1. */
#define PANTA_SOURCE_STIFFNESS 0.2
/* The share by which sources may change a cell's enthalpy or density in a step. The pressure stage
 * is linearised in it, so it must be well below 1. */
#define PANTA_SOURCE_CHANGE 0.05
/* The pressure that sources see is extrapolated over at most so many of the last step, lest a short
 * step's noise be magnified. From 1 on, steps of slowly changing length are second order. */
#define PANTA_FARTHEST_EXTRAPOLATION 2

/* ---- Shocks ---- */

/* The shock sensor rises from 0 to 1 as an element's compression, as a jump in velocity, goes from
 * the first share of the sound speed to the second. Resolved flow stays below the first. Twice both
 * leaves more ringing behind a strong shock, and weak shocks a little sharper. */
#define PANTA_WEAK_COMPRESSION 0.01
#define PANTA_STRONG_COMPRESSION 0.07
/* The viscosity's terms in the sound speed and in that jump: from 0.2 to 0.35, and from 0.4 to 1.
 * More widens shocks. */
#define PANTA_LINEAR_VISCOSITY 0.3
#define PANTA_QUADRATIC_VISCOSITY 0.5
/* In a step, viscosity exchanges at most this share of a cell. It is explicit, and shares the limit
 * of 1 with the flux: at 0.6 a slow shock rings. */
#define PANTA_MOST_EXCHANGE 0.5
/* Behind a shock the flux damps at this times nu / r. From 1 to 2: more evens out the density, but
 * shortens the step. That speed halves while it crosses so many cells, from 20 to 60. */
#define PANTA_WAKE_SPEED 1.5
#define PANTA_WAKE_CELLS 50

/* ---- Pressure ---- */

/* The energy diffuses this many times as fast as the cells' variables. The excess is Noh's heat
 * conduction, which mends the density where a shock starts from a wall. From 1.5 to 1.7: with less,
 * density overshoots by 5% along a wall, and with more, on a piston's face. */
#define PANTA_SHOCK_CONDUCTION 1.6
/* This share of the P1 mass is consistent: most of the gain in dispersion, for fewer iterations
 * than at 1. It fades out toward this steepness, that of an element across which H triples, where
 * an undershoot would matter. From 0.01 to 0.2. */
#define PANTA_CONSISTENT_MASS 0.75
#define PANTA_LUMPED_STEEPNESS 0.05
/* Beyond this Mach number the flow carries e at a time that nears mid-step. Sound that runs against
 * the flow needs the rest of the implicit damping: from 2, the least for plane waves, to 8. It goes
 * this share of the way, up to 0.95, since two passes amplify a centred flux. */
#define PANTA_CENTRED_MACH 4
#define PANTA_CENTRED_SHARE 0.9
/* A vertex keeps at least this share of its enthalpy in a step, and owes the energy that this
 * takes. From 0.01 to 0.2: it must lie below all that a true expansion leaves. */
#define PANTA_LEAST_ENTHALPY_SHARE 0.05
/* A step fails if the debts exceed the mechanical energy by this share of the internal one. From
 * 1e-3 to 0.1; it only decides how soon a run ends whose energy is being drained. */
#define PANTA_MOST_DEBT 0.01
/* A Picard pass before the last only sets coefficients, so it is solved to the tolerance to this
 * power. From 0.5 to 1. */
#define PANTA_EARLY_PASS_POWER (2.0 / 3)

/* ---- Boundaries ---- */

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
/* In gravity an open face damps its excess at this times the speed of the internal waves. From 1 to
 * 2: at 0.5 a tank of tetrahedra still grows noise. */
#define PANTA_EXCESS_DAMPING 2
/* An outflow keeps this share of its excess velocity from step to step, which lets no sound in. At
 * 1 steady flow cannot settle; at 0 a fifth of a wave comes back. */
#define PANTA_RADIATED_SHARE 0.98
/* That fades out beyond this acoustic Courant number, at which sound is no longer resolved. */
#define PANTA_RESOLVED_COURANT 10
/* A wave's time in steps, against which tau1 counts as long, and the material as elastic. */
#define PANTA_ELASTIC_STEPS 50
/* A free surface repays this share of the volume that it owes in each step. It acts one step late,
 * so it must stay below 1. */
#define PANTA_REPAID_SHARE 0.3
/* A free surface resists a vertex's speed beyond its faces' with this times rho sqrt(g h). That
 * just offsets the gain of the shortest waves; more damps resolved ones. */
#define PANTA_RIPPLE_DAMPING 0.6

/* ---- Mesh motion ---- */

/* Boundary faces lie in a plane within 1e-3 radians, which passes coordinates rounded to six
 * digits. A curve has a corner beyond 40 degrees, so a circle needs ten faces. Constraints within 3
 * degrees of each other count as one. */
#define PANTA_COS_FLAT 0.9999995
#define PANTA_COS_CORNER 0.77
#define PANTA_SIN_PARALLEL 0.05
/* Fixed-point passes that fit the boundaries' normals to mid-step. Each gains the factor by which a
 * face turns in a step. */
enum { PANTA_NORMAL_PASSES = 3 };
/* Any mesh velocity is valid, and each solve starts from the last one, so it may stop at this
 * share of its first residual. The first has no such start. */
#define PANTA_SMOOTHING_RESIDUAL 0.1
#define PANTA_FIRST_SMOOTHING_RESIDUAL 1e-4
/* A boundary's vertex follows the boundary's own cells, since the inner ones lie to one side of it.
 * They count so many times as much; any large number serves. */
#define PANTA_BOUNDARY_WEIGHT 1000
/* A mesh is beyond saving when its smallest cell has shrunk so many times. No gas is compressed as
 * much by one shock, and the steps shrink with it. */
#define PANTA_COLLAPSE 500

/* ---- The initial state ---- */

/* A quantity whose range is a smaller share of its size is uniform, but for rounding. */
#define PANTA_LEAST_VARIATION 1e-13
/* A smaller change along an edge is taken as smooth, which only saves time. It is a share of the
 * quantity's range, or for rho and p of the value there if that is less. */
#define PANTA_LEAST_JUMP 0.02
/* A change is a jump if this share of it outlasts so many bisections of its edge. A smooth one
 * halves with each, so the share must lie between 0.5 and 1. */
#define PANTA_LASTING_SHARE 0.6
enum { PANTA_BISECTIONS = 10 };

/* ---- Implicit solids: space ---- */

/* A face stores this times G / (2 h) times the integral of its squared jump. Any positive value
 * converges. On four cells a cantilever is 7% too soft at 0.5, and 10% too stiff at infinity. */
#define PANTA_JUMP_PENALTY_2D 2.0
#define PANTA_JUMP_PENALTY_3D 2.0
/* To G are added these times |p| and the shear stress's norm, or the jumps would buckle: under a
 * high pressure if the first is 2, though not at 4; and in a block squeezed by 19% if the second is
 * 0. */
#define PANTA_PENALTY_BY_PRESSURE 6.0
#define PANTA_PENALTY_BY_STRESS 3.0

/* ---- Implicit solids: the step ---- */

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

/* ---- Implicit solids: plastic flow ---- */

/* The return is of first order where the flow turns. The largest increment counts as so many times
 * its phase, which keeps it below 0.03 at the default cfl. */
#define PANTA_PHASE_BY_FLOW 5.0
/* A step that passes the start or the end of a flow misses some of it. The second difference of the
 * plastic strain counts so many times, which keeps that below 0.5% of the strain. */
#define PANTA_PHASE_BY_SURPRISE 4.0
/* The state depends on the path. So a static increment takes at most this share of the loads'
 * history, and adds at most the second plastic strain. The share is a power of 2, so that
 * increments end on the history's halves and quarters. */
#define PANTA_LONGEST_PLASTIC_INCREMENT (1.0 / 128)
#define PANTA_LARGEST_FLOW 0.05
/* Keeps the preconditioner definite in a melt. It changes only the cost. */
#define PANTA_LEAST_KEPT_SHARE 1e-4

/* ---- Implicit solids: the choice of the scheme ---- */

/* An initial jump beyond this share of the sound speed, or of rho c^2, makes shocks. */
#define PANTA_SHOCK_STRENGTH 0.01
/* A free body bends too, which the explicit scheme gets wrong; so there weak shocks may ring. */
#define PANTA_SHOCK_IN_FREE_BODY 0.1
/* A confined metal has a plastic shock from its elastic limit on, which is about the first share. A
 * free one flows aside, and its flattened elements then cut the explicit step a hundredfold. */
#define PANTA_SHOCK_IN_METAL 0.002
#define PANTA_SHOCK_IN_FREE_METAL 0.25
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

/* ---- Implicit solids: newton's method ---- */

/* A stage is solved to this times scheme.tolerance: of its first correction, or of the second share
 * of its whole motion if that is more. The first correction shrinks by the third factor at least.
 * The whole factor sees the true error; two levels may see a tenth of it, and so ask for more. */
#define PANTA_STAGE_TOLERANCE(has_two_levels) ((has_two_levels) ? 1e3 : 1e4)
#define PANTA_CORRECTED_SHARE 0.1
#define PANTA_LOOSEST_TOLERANCE 0.01
/* A displacement from another mesh is smoothed so many times (2 to 4), over the time in which shear
 * crosses so many of that mesh's cells (2 to 8), or over this phase of the slowest vibration, which
 * each pass changes by its square at most. */
enum { PANTA_SMOOTHINGS = 3 };
#define PANTA_SMOOTHED_CELLS 4.0
#define PANTA_SMOOTHED_PHASE 0.03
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

/* ---- Implicit solids: preconditioners: these change only the cost ---- */

/* One serves steps that are up to this factor longer or shorter than its own. */
#define PANTA_KEPT_STEP_RATIO 1.5
/* With inertia GMRES restarts after so many iterations, each of which keeps 50 bytes a tetrahedron.
 * It goes twice as deep whenever they leave more than the second share of the error. */
enum { PANTA_FIRST_DEPTH = 10 };
#define PANTA_SLOW_RESTART 0.2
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

/* ---- Warnings: these change no result ---- */

/* The scheme's own errors: a part of the density (up to 2% under a coarse free surface), and a part
 * of the known contrast. */
#define PANTA_HEALTH_LEAST_ERROR 0.03
#define PANTA_HEALTH_OVERSHOOT 0.1
/* The part of the largest u^2 that a step may turn into heat in one place. */
#define PANTA_HEALTH_DISSIPATION_PER_STEP 0.1
/* A look at all cells costs a few steps, so each comes after four times as many as the last. */
enum { PANTA_HEALTH_FIRST_LOOK = 256, PANTA_HEALTH_LOOK_SPACING = 4 };
/* A look at the mesh costs a fraction of a step that moves it. */
enum { PANTA_HEALTH_STEPS_BETWEEN_MESH_LOOKS = 64 };
/* A blast or an impact rejects a few steps, and then no more. The count of recent
 * rejections forgets at the rate 1 / PANTA_HEALTH_MEMORY_STEPS, so the limit is also a lasting
 * share of 1/5. */
enum { PANTA_HEALTH_MOST_RECENT_REJECTIONS = 20, PANTA_HEALTH_MEMORY_STEPS = 100 };
/* An element that will invert loses both its shape and its share of the domain. Shear alone takes
 * only the first. A piston takes neither share nor, behind two strong shocks, so much shape. */
enum { PANTA_HEALTH_MOST_FLATTENING = 25, PANTA_HEALTH_MOST_SHRINKING = 4 };
/* Halfway up an element, a background's density may miss the mean of its ends by this share of the
 * largest change in any element. A jump has 0.5, and a kink up to 0.25. A tanh over one element has
 * 0.22 and is stable; over 0.6 of one it has 0.35 and is not. */
#define PANTA_HEALTH_SHARP_LAYER 0.3
/* On a moving mesh, sound that the steps do not resolve needs this theta. At 0.5 it holds at a
 * Courant number of 1, and may grow at 2. */
#define PANTA_HEALTH_LEAST_THETA 0.55
#define PANTA_HEALTH_UNDAMPED_COURANT 1.5

/* ---- Viscosity and conduction ---- */

/* A step's stiffness is the largest ratio of K's diagonal to the mass, about 4 nu dt / r^2. */
/* The weight of the velocity's jumps, in mu |C|^(1 - 2/dim). With it, regular elements that turn
 * like gears dissipate what they would in mu grad u : grad u. From 0.5 to 3 works. */
#define PANTA_VISCOUS_PENALTY 1.1
/* Up to this the predicted state will do, with no solve. K's spectrum ends below 4 diagonals, and
 * the step is stable while that stays below 0.89. */
#define PANTA_EXPLICIT_STIFFNESS 0.2
/* The share of the implicit change, itself of order dt^2, that a solve may miss. Below 0.2 it does
 * not show; near 1 the step is unstable. */
#define PANTA_DIFFUSION_TOLERANCE 0.03
/* The pressure stage alone mends a ripple of p in about half this many steps. Beyond, velocity and
 * pressure are solved together, which costs some 30 plain steps; 5 to 100 work. */
#define PANTA_CREEPING_STIFFNESS 20.0
/* The share of a step's change that this solve may leave to the next one. Flat cells need 1e-3. */
#define PANTA_CREEPING_TOLERANCE 2e-4
/* What conduction expects of T, in dt Q / (rho cp) and dt Q / (rho cv); and the share of the newest
 * heating in the recent one. T answers with 3/2 of the true value and then -1/2, so the loop needs
 * a response above 1 - renewal / 2. By a Fourier analysis at every stiffness and acoustic Courant
 * number, responses of 1 to 2 with renewals of 0.25 to 0.7 are stable. */
#define PANTA_ISOBARIC_RESPONSE 1.1
#define PANTA_ISOCHORIC_RESPONSE 1.0
#define PANTA_HEATING_RENEWAL 0.5
/* A ripple that the flow carries has moved on before it answers, so the response grows by this
 * times the Courant number. The same analysis needs 2.5 at least. */
#define PANTA_CARRIED_RESPONSE 4.0
/* The first step's stiffness, at which the errors in time and space are alike; and the share of the
 * time since a disturbance that later steps take. The error in time is then about 1e-4. */
#define PANTA_FIRST_STIFFNESS 0.25
#define PANTA_DIFFUSION_GROWTH 0.05
/* Viscosity's steps need not be shorter than this share of the time to the next output. Whatever
 * they do not resolve has faded long before that. */
#define PANTA_VISCOUS_SPAN 0.005
/* Steps resolve relaxing waves for so many relaxation times, after which 1% of them is left. */
#define PANTA_WAVE_LIVES 9
/* `auto` takes waves for diffusion if they relax within this share of the run. */
#define PANTA_BRIEF_RELAXATION 0.01
/* Shear waves must also be so many times as fast as the flow. Slower ones are affordable, and their
 * flux smooths what an abrupt start leaves in the density. */
#define PANTA_COSTLY_WAVES 10
/* At this acoustic Courant number the rounding of p moves the density by 1e-3 of what p itself
 * does. */
#define PANTA_ROUNDED_COURANT 3e6
/* The most with theta < 1, where nothing damps the sound that stiff diffusion feeds; and of
 * conduction beneath a free surface, which answers heat too late. */
#define PANTA_MILD_STIFFNESS 1.0
/* On a moving mesh, what exceeds this stiffness is left out of the predicted acceleration. Meshes
 * that follow the flow are stable up to 10. */
#define PANTA_BALANCED_STIFFNESS 4.0
/* The share of its volume by which heat may expand a cell in a step. At 0.6 it would be emptied. */
#define PANTA_MOST_THERMAL_EXPANSION 0.1
/* These change only the cost. Beyond these stiffnesses a factor or AMG beats Jacobi; it is kept
 * until the matrix's entries have drifted apart by this factor. */
#define PANTA_JACOBI_STIFFNESS_2D 30.0
#define PANTA_JACOBI_STIFFNESS_3D 1000.0
#define PANTA_MOST_DRIFT 2.0
/* In a preconditioner, a spring of so many diagonals stands for a value that is given. */
#define PANTA_HOLDING_SPRING 1e6
enum { PANTA_MOST_DIFFUSION_ITERATIONS = 2000, PANTA_CREEPING_CYCLES = 5 };

/* ---- Linear solvers: these change only the cost ---- */

/* A new preconditioner costs about this many iterations. */
enum { PANTA_REBUILD_COST = 40 };
/* Jacobi's iterations grow with the acoustic Courant number. Below these shares of the mass in the
 * diagonal a strong preconditioner is cheaper, at the default tolerance. */
#define PANTA_WEAK_MASS_2D 0.05
#define PANTA_WEAK_MASS_3D 0.003
#define PANTA_USUAL_TOLERANCE 1e-8
/* Below the first size starting hypre costs more than it saves; above the second a factor takes too
 * much memory. */
enum { PANTA_FEWEST_ROWS_FOR_AMG = 20000, PANTA_MOST_ROWS_FOR_FACTOR = 4000000 };
/* Keeps the preconditioner definite where the mass is lost in the stiffness's rounding. It must lie
 * well above 1e-16, and below the lowest mode's share, h^2 / L^2. */
#define PANTA_LEAST_MASS_SHARE 1e-11

/* ---- Caches: these change only the speed ---- */

/* Elements in a block, of a plane gas and of all else. Its workspace should stay in a second-level
 * cache of 1 MB. Stencils reach (dim + 1)^2 cells an element, whose places must fit in 16 bits. */
enum { PANTA_LONG_BLOCK = 1024, PANTA_SHORT_BLOCK = 512 };
/* Entries by which a prefetch runs ahead: about the latency of memory, at the kernels' speed. */
enum { PANTA_LOOK_AHEAD = 128 };

#endif
