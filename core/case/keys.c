#include "case/keys.h"

#include "case/scalars.h"

const char *const panta_output_field_names[PANTA_FIELD_COUNT] = {
    [PANTA_FIELD_RHO] = "rho",
    [PANTA_FIELD_VELOCITY] = "velocity",
    [PANTA_FIELD_P] = "p",
    [PANTA_FIELD_T] = "T",
    [PANTA_FIELD_A] = "A",
    [PANTA_FIELD_J] = "J",
    [PANTA_FIELD_MACH] = "mach",
    [PANTA_FIELD_VORTICITY] = "vorticity",
    [PANTA_FIELD_STRESS] = "stress",
    [PANTA_FIELD_VON_MISES] = "von_mises",
    [PANTA_FIELD_HEAT_FLUX] = "heat_flux",
    [PANTA_FIELD_DISPLACEMENT] = "displacement",
    [PANTA_FIELD_PLASTIC_STRAIN] = "plastic_strain"};

static const char *const axes[] = {"x", "y", "z"};
static const char *const variables[] = {"primitive", "conservative"};
static const char *const waves[] = {[PANTA_WAVES_AUTO] = "auto",
                                    [PANTA_WAVES_EXPLICIT] = "explicit",
                                    [PANTA_WAVES_IMPLICIT] = "implicit"};
static const char *const sampled[] = {[PANTA_SAMPLED_STRESS] = "stress",
                                      [PANTA_SAMPLED_DISPLACEMENT] = "displacement",
                                      [PANTA_SAMPLED_PLASTIC_STRAIN] = "plastic_strain"};
static const char *const solvers[] = {[PANTA_SOLVE_AUTO] = "auto",
                                      [PANTA_SOLVE_CG] = "cg",
                                      [PANTA_SOLVE_CHOLMOD] = "cholmod",
                                      [PANTA_SOLVE_AMG] = "amg"};

#define IN(owner, type_, member) .type = PANTA_KEY_##type_, .offset = offsetof(owner, member)
#define DRAFT(type, member) IN(panta_draft, type, member)
#define CASE(type, member) DRAFT(type, setup.member)
#define PROBLEM(type, member) CASE(type, problem.member)
#define TABLE(keys) .type = PANTA_KEY_TABLE, .members = (keys)
#define MAP(member, key, item) DRAFT(MAP, member), .members = &(key), .item_size = sizeof(item)

#define DEFAULT(value) .presence = PANTA_DEFAULTED, .fallback = (value)
#define DEFAULT_NAME(text) .presence = PANTA_DEFAULTED, .fallback_name = (text)
#define OPTIONAL .presence = PANTA_OPTIONAL, .fallback = NAN
#define UNLIMITED .presence = PANTA_OPTIONAL, .fallback = INFINITY

#define POSITIVE .bounds = PANTA_ABOVE
#define NOT_NEGATIVE .bounds = PANTA_AT_LEAST
#define BETWEEN(a, b) .bounds = PANTA_AT_LEAST | PANTA_AT_MOST, .lower = (a), .upper = (b)
#define AMONG(names) .choices = (names), .choice_count = sizeof(names) / sizeof *(names)

static const panta_key box[] = {
    {"lower", "the corner with the lowest coordinates", DRAFT(VECTOR, lower)},
    {"upper", "the opposite corner", DRAFT(VECTOR, upper)},
    {"cells", "the number of squares or cubes along each axis", DRAFT(VECTOR, cells)},
    {0}};

static const panta_key mesh[] = {{"box", "a rectangle or a brick", TABLE(box), OPTIONAL},
                                 {"file", "a Gmsh or SU2 file", CASE(PATH, recipe.file), OPTIONAL},
                                 {"periodic", "the axes along which opposite sides are joined",
                                  CASE(CHOICES, recipe.periodic), OPTIONAL, AMONG(axes)},
                                 {0}};

static const panta_key material[] = {
    {"eos", "the equation of state; only a solid with E and nu may leave it out",
     PROBLEM(PLUGIN, eos), OPTIONAL, .kind = PANTA_EOS},
    {"p_ref", "the pressure that every other p is relative to", PROBLEM(NUMBER, material.p_ref),
     DEFAULT(0)},
    {"rho0", "the reference density", PROBLEM(NUMBER, material.rho0), DEFAULT(1), POSITIVE},
    {"T0", "the reference temperature", PROBLEM(NUMBER, material.T0), DEFAULT(1), POSITIVE},
    {"E", "Young's modulus of a solid, at rho0", DRAFT(NUMBER, E), OPTIONAL, POSITIVE},
    {"nu", "its Poisson's ratio", DRAFT(NUMBER, nu), OPTIONAL,
     .bounds = PANTA_ABOVE | PANTA_AT_MOST, .lower = -1, .upper = 0.5},
    {"cs", "the speed of shear waves", PROBLEM(NUMBER, material.cs), DEFAULT(0), NOT_NEGATIVE},
    {"ch", "the constant of heat waves", PROBLEM(NUMBER, material.ch), DEFAULT(0), NOT_NEGATIVE},
    {"mu", "the dynamic viscosity", DRAFT(NUMBER, mu), OPTIONAL, NOT_NEGATIVE},
    {"tau1", "the relaxation time of A, in place of mu", DRAFT(NUMBER, tau1), OPTIONAL, POSITIVE},
    {"kappa", "the heat conductivity", DRAFT(NUMBER, kappa), OPTIONAL, NOT_NEGATIVE},
    {"tau2", "the relaxation time of J, in place of kappa", DRAFT(NUMBER, tau2), OPTIONAL,
     POSITIVE},
    {"rheology", "a law for mu and kappa", PROBLEM(PLUGIN, rheology), OPTIONAL,
     .kind = PANTA_RHEOLOGY},
    {0}};

static const panta_key cleaning[] = {{"A", "the speed of curl cleaning for A",
                                      PROBLEM(NUMBER, scheme.cleaning_A), DEFAULT(0), NOT_NEGATIVE},
                                     {"J", "the speed of curl cleaning for J",
                                      PROBLEM(NUMBER, scheme.cleaning_J), DEFAULT(0), NOT_NEGATIVE},
                                     {0}};

static const panta_key scheme[] = {
    {"waves", "how shear and heat waves are treated", DRAFT(CHOICE, waves), DEFAULT_NAME("auto"),
     AMONG(waves)},
    {"flux", "the numerical flux", PROBLEM(PLUGIN, scheme.flux), DEFAULT_NAME("rusanov"),
     .kind = PANTA_FLUX},
    {"limiter", "the slope limiter", PROBLEM(PLUGIN, scheme.limiter), DEFAULT_NAME("mc"),
     .kind = PANTA_LIMITER},
    {"variables", "the variables that are limited", DRAFT(CHOICE, variables),
     DEFAULT_NAME("primitive"), AMONG(variables)},
    {"order", "the order of the transport", DRAFT(WHOLE, order), DEFAULT(2), BETWEEN(1, 2)},
    {"c_alpha", "a speed added to the flux's dissipation", PROBLEM(NUMBER, scheme.c_alpha),
     DEFAULT(0), NOT_NEGATIVE},
    {"picard", "the passes of the pressure stage in a step", DRAFT(WHOLE, picard), DEFAULT(2),
     BETWEEN(1, 1000)},
    {"theta", "the weight of the new pressure; 0.5 makes sound waves second order",
     PROBLEM(NUMBER, scheme.theta), DEFAULT(1), BETWEEN(0.5, 1)},
    {"cleaning", "curl cleaning", TABLE(cleaning), DEFAULT(0)},
    {"solver", "the linear solver of the pressure stage", DRAFT(CHOICE, solver),
     DEFAULT_NAME("auto"), AMONG(solvers)},
    {"tolerance", "the pressure solve's residual, relative to the step's first",
     PROBLEM(NUMBER, scheme.tolerance), DEFAULT(1e-8), .bounds = PANTA_ABOVE | PANTA_BELOW,
     .upper = 1},
    {0}};

static const panta_key time_keys[] = {
    {"stop", "the time at which the run ends", CASE(NUMBER, stop), NOT_NEGATIVE},
    {"steady", "a tolerance; with it the run seeks a steady flow, or a static solid",
     DRAFT(NUMBER, steady), OPTIONAL, .bounds = PANTA_ABOVE | PANTA_BELOW, .upper = 1},
    {"cfl", "the Courant number of the flow and of shear and heat waves",
     PROBLEM(NUMBER, limits.cfl), DEFAULT(0.5), POSITIVE},
    {"acoustic_cfl", "the Courant number of sound; absent, sound does not limit the step",
     PROBLEM(NUMBER, limits.acoustic_cfl), UNLIMITED, POSITIVE},
    {"max_dt", "the longest step", PROBLEM(NUMBER, limits.max_dt), UNLIMITED, POSITIVE},
    {"max_steps", "the step after which the run ends", DRAFT(WHOLE, max_steps), UNLIMITED,
     NOT_NEGATIVE},
    {0}};

static const panta_key line_keys[] = {
    {"from", "the first point", IN(panta_line_draft, VECTOR, from)},
    {"to", "the last point", IN(panta_line_draft, VECTOR, to)},
    {"points", "the number of points, ends included", IN(panta_line_draft, WHOLE, points),
     DEFAULT(200), BETWEEN(2, 1e7)},
    {"reference", "a CSV file to draw and measure against", IN(panta_line_draft, PATH, reference),
     OPTIONAL},
    {0}};

static const panta_key line = {"NAME", "a cut at the final time, written to NAME.csv",
                               TABLE(line_keys)};
static const panta_key probe = {"NAME", "a fixed point whose state is recorded",
                                IN(panta_point_draft, VECTOR, position)};
static const panta_key tracer = {"NAME", "the start of a point that moves with the mesh",
                                 IN(panta_point_draft, VECTOR, position)};
static const panta_key pivot = {"NAME", "the point about which that boundary's moment is recorded",
                                IN(panta_point_draft, VECTOR, position)};
static const panta_key condition = {"NAME", "the condition on that boundary",
                                    IN(panta_boundary, PLUGIN, condition), .kind = PANTA_BC};

static const panta_key scalar_keys[] = {
    {"diffusivity", "its diffusion coefficient, in length^2 / time",
     IN(panta_scalar, NUMBER, diffusivity), DEFAULT(0), NOT_NEGATIVE},
    {0}};
static const panta_key scalar = {"NAME", "a mass fraction that travels with the material",
                                 TABLE(scalar_keys)};

static const panta_key output[] = {
    {"every", "the time between frames; absent, the first and the last", CASE(NUMBER, output.every),
     UNLIMITED, POSITIVE},
    {"fields", "what a frame holds; empty, no frames", CASE(CHOICES, output.fields), OPTIONAL,
     AMONG(panta_output_field_names), .or_scalars = true},
    {"sampled", "more columns for cuts and probes", PROBLEM(CHOICES, sampled), OPTIONAL,
     AMONG(sampled)},
    {"lines", "line cuts", MAP(lines, line, panta_line_draft), OPTIONAL},
    {"probes", "probes", MAP(probes, probe, panta_point_draft), OPTIONAL},
    {"tracers", "tracers", MAP(tracers, tracer, panta_point_draft), OPTIONAL},
    {"forces", "the boundaries whose force is recorded", DRAFT(NAMES, forces), OPTIONAL},
    {"moments", "moments", MAP(moments, pivot, panta_point_draft), OPTIONAL},
    {"surfaces", "the boundaries whose faces are listed at the end, in NAME.surface.csv",
     DRAFT(NAMES, surfaces), OPTIONAL},
    {"fluxes", "the boundaries whose outflow of mass and heat is recorded", DRAFT(NAMES, fluxes),
     OPTIONAL},
    {"average_from", "the time from which means and RMS fluctuations are kept",
     CASE(NUMBER, output.average_from), UNLIMITED, NOT_NEGATIVE},
    {"checkpoint_every", "the simulated time between checkpoints",
     CASE(NUMBER, output.checkpoint_every), UNLIMITED, POSITIVE},
    {"report", "whether to write report.html", CASE(BOOLEAN, output.report), DEFAULT(true)},
    {0}};

static const panta_key top[] = {
    {"mesh", "a box or a mesh file", TABLE(mesh)},
    {"material", "the equation of state and the model's constants", TABLE(material)},
    {"gravity", "the acceleration of gravity", DRAFT(VECTOR, gravity), OPTIONAL},
    {"scalars", "passive scalars", MAP(scalars, scalar, panta_scalar), OPTIONAL,
     .then = panta_scalars_declare},
    {"initial", "the state at time 0, or { from = FOLDER }", PROBLEM(STATE_FIELD, initial),
     .or_earlier = true},
    {"background", "a state in hydrostatic balance, which the scheme keeps exactly",
     PROBLEM(STATE_FIELD, background), OPTIONAL},
    {"exact", "an exact solution, whose errors go into the summary", CASE(STATE_FIELD, exact),
     OPTIONAL},
    {"boundary", "boundary conditions", MAP(boundaries, condition, panta_boundary), OPTIONAL},
    {"sources", "source terms, whose effects add up", DRAFT(SOURCES, sources), OPTIONAL,
     .kind = PANTA_SOURCE},
    {"motion", "how the mesh moves; absent, it is fixed", PROBLEM(PLUGIN, motion), OPTIONAL,
     .kind = PANTA_MESHMOTION},
    {"scheme", "the numerical scheme", TABLE(scheme), DEFAULT(0)},
    {"time", "the end of the run and the length of its steps", TABLE(time_keys)},
    {"output", "the results to write", TABLE(output), DEFAULT(0)},
    {0}};

const panta_key panta_case_key = {"", "the case", TABLE(top)};

static const panta_key earlier_run[] = {
    {"from", "the output folder of an earlier run", CASE(PATH, initial_from)}, {0}};
const panta_key panta_earlier_run_key = {"initial", "the last state of an earlier run",
                                         TABLE(earlier_run)};

const panta_key panta_mesh_velocity_key = {
    "mesh_velocity", "the velocity with which the boundary itself moves",
    IN(panta_boundary, VECTOR_FIELD, mesh_velocity), OPTIONAL};

const panta_key panta_entering_scalars_key = {"scalars", "the scalars of the material that enters",
                                              IN(panta_boundary, SCALARS_FIELD, scalars), OPTIONAL};

panta_key panta_key_from_param(const panta_param *param) {
  static const panta_key_type types[] = {[PANTA_NUMBER] = PANTA_KEY_NUMBER,
                                         [PANTA_TEXT] = PANTA_KEY_TEXT,
                                         [PANTA_SCALAR_FIELD] = PANTA_KEY_SCALAR_FIELD,
                                         [PANTA_VECTOR_FIELD] = PANTA_KEY_VECTOR_FIELD,
                                         [PANTA_STATE_FIELD] = PANTA_KEY_STATE_FIELD};
  return (panta_key){.name = param->name,
                     .help = param->help ? param->help : "a parameter",
                     .type = types[param->type],
                     .presence = param->presence,
                     .fallback = param->fallback,
                     .bounds = param->bounds,
                     .lower = param->lower,
                     .upper = param->upper};
}

panta_words panta_key_describe_bounds(const panta_key *key) {
  panta_words lower = {""}, upper = {""};
  if (key->bounds & PANTA_ABOVE)
    lower = key->lower == 0 ? panta_words_format("positive")
                            : panta_words_format("above %.15g", key->lower);
  else if (key->bounds & PANTA_AT_LEAST)
    lower = key->lower == 0 ? panta_words_format("zero or positive")
                            : panta_words_format("at least %.15g", key->lower);
  if (key->bounds & (PANTA_BELOW | PANTA_AT_MOST))
    upper =
        panta_words_format("%s %.15g", key->bounds & PANTA_BELOW ? "below" : "at most", key->upper);
  return panta_words_format("%s%s%s", lower.text, lower.text[0] && upper.text[0] ? " and " : "",
                            upper.text);
}
