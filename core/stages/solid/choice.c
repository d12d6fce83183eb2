/* scheme.waves: which scheme a case gets, and why. */
#include "base/log.h"
#include "stages/solid/body.h"

#include <string.h>

static bool has_motion(const panta_problem *problem, const char *name) {
  return problem->motion.is && strcmp(problem->motion.is->plugin.name, name) == 0;
}

/* Why the implicit scheme cannot run the case, or NULL. */
static const char *find_obstacle(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  if (problem->material.cs == 0)
    return "the material has no shear stiffness";
  if (solver->step.layout.J)
    return "the implicit scheme has no heat waves (material.ch, or J)";
  if (problem->has_conduction)
    return "the implicit scheme for solids conducts no heat (material.kappa)";
  if (solver->step.layout.phi)
    return "the implicit scheme has no curl cleaning (scheme.cleaning)";
  if (problem->scalar_count > 0)
    return "the implicit scheme carries no scalars";
  if (problem->background.width > 0)
    return "the implicit scheme takes no background";
  for (int n = 0; n < problem->boundary_count; n++) {
    const panta_bc_rule rule = solver->patches[n].rule;
    if (rule.surface == PANTA_BC_FREE
            ? rule.pressure != PANTA_BC_FIXED_PRESSURE
            : rule.surface != PANTA_BC_CLOSED || rule.velocity == PANTA_BC_ANY_VELOCITY)
      return panta_pool_format(&solver->pool,
                               "boundary '%s' is no wall and no free surface, and the implicit "
                               "scheme lets no material pass",
                               problem->boundaries[n].name);
  }
  if (problem->motion.is && !has_motion(problem, "lagrangian") &&
      !has_motion(problem, "smoothed") && !has_motion(problem, "laplace"))
    return "the implicit scheme's mesh follows the material, and not this motion";
  if (panta_sources_change_material(solver))
    return "a source changes the density or A, and the implicit scheme takes only forces and heat";
  return NULL;
}

/* The largest of these in the initial state. Pressures count as the speeds p / (rho c). */
enum { SPREAD, KINK, PRESSURE, PRESSURE_KINK, STRAIN, WALL_SPEED };

typedef struct survey {
  const panta_solver *solver;
  vec3 drift;
  double mean[PANTA_STATE_WIDTH];
} survey;

/* The jump of the gradients across a face, times its cell's size. */
static void note_kinks(const panta_solver *solver, panta_index c, double impedance, double *most) {
  const panta_mesh *mesh = solver->mesh;
  mat3 of_velocity = {0};
  vec3 of_p = {{0}};
  for (int side = 0; side < 2; side++) {
    const panta_index e = panta_slot_element(mesh->cell_slot[side][c]);
    const panta_simplex simplex = panta_element_simplex(mesh, e);
    for (int a = 0; a <= mesh->dim; a++) {
      const double *n = simplex.normal[a];
      const vec3 gradient = vec_times((side ? -1 : 1) / simplex.volume, (vec3){{n[0], n[1], n[2]}});
      of_velocity = mat_add_outer(
          of_velocity, vec_load(solver->primitive.velocity, mesh->element_cell[a][e]), gradient);
      of_p = vec_add(of_p, solver->now.p[mesh->element_vertex[a][e]] / mesh->dim, gradient);
    }
  }
  const double size = 1 / solver->step.after.inverse_size[c];
  most[KINK] = fmax(most[KINK], size * sqrt(mat_dot(of_velocity, of_velocity)));
  most[PRESSURE_KINK] = fmax(most[PRESSURE_KINK], 2 * size * vec_length(of_p) / impedance);
}

static void survey_cells(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const survey *job = context;
  const panta_solver *solver = job->solver;
  double *most = tally->max;
  for (panta_index c = begin; c < end; c++) {
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solver, c, state);
    const double impedance = state[PANTA_RHO] * solver->cells.max[PANTA_MAX_SOUND_SPEED];
    const vec3 own = vec_add(vec_load(solver->primitive.velocity, c), -1, job->drift);
    most[SPREAD] = fmax(most[SPREAD], vec_length(own));
    most[PRESSURE] = fmax(most[PRESSURE], fabs(state[PANTA_P] - job->mean[PANTA_P]) / impedance);
    for (int n = PANTA_A; n < PANTA_J; n++)
      most[STRAIN] = fmax(most[STRAIN], fabs(state[n] - job->mean[n]));
    note_kinks(solver, c, impedance, most);
  }
}

static panta_tally survey_state(const panta_solver *solver, vec3 *drift) {
  const panta_mesh *mesh = solver->mesh;
  survey job = {.solver = solver};
  for (panta_index c = 0; c < mesh->owned.cells; c++) {
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solver, c, state);
    for (int n = 0; n < PANTA_STATE_WIDTH; n++)
      job.mean[n] +=
          state[n] * solver->step.after.cell_volume[c] / solver->cells.sum[PANTA_SUM_VOLUME];
  }
  panta_ranks_sum(job.mean, PANTA_STATE_WIDTH);
  for (int k = 0; k < 3; k++)
    job.drift.at[k] = drift->at[k] = job.mean[PANTA_VELOCITY + k];
  panta_tally seen = panta_over_domain(mesh->owned.cells, survey_cells, &job);
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++)
    seen.max[WALL_SPEED] =
        fmax(seen.max[WALL_SPEED],
             sqrt(panta_dot(solver->boundary[f].velocity, solver->boundary[f].velocity)));
  panta_ranks_max(&seen.max[WALL_SPEED], 1);
  return seen;
}

/* How far the material may move, as a share of the mesh. A wave turns within L / (pi cs). */
static double displacement_share(const panta_solver *solver, const double *most, vec3 drift) {
  const panta_mesh *mesh = solver->mesh;
  const panta_problem *problem = solver->problem;
  const double length = solver->control->extent, stop = problem->limits.stop;
  const double swing = fmin(stop, length / (M_PI * problem->material.cs));
  const double creep = 1 + 6 * stop / problem->material.tau1;
  const double g = sqrt(panta_dot(problem->gravity, problem->gravity));
  const double fall = mesh->whole.boundary_faces > 0 ? swing : stop;
  bool is_clamped = false;
  for (int n = 0; n < problem->boundary_count; n++)
    is_clamped |= solver->patches[n].rule.velocity == PANTA_BC_WHOLE_VELOCITY;
  const double speed = most[SPREAD] + most[PRESSURE] + most[STRAIN] * problem->material.cs;
  return (vec_length(drift) * (is_clamped ? swing : stop) + most[WALL_SPEED] * stop +
          creep * (speed * swing + g * fall * fall)) /
         length;
}

static double shock_strength(const panta_solver *solver) {
  if (panta_yields(solver->problem))
    return solver->has_free_surface ? PANTA_SHOCK_IN_FREE_METAL : PANTA_SHOCK_IN_METAL;
  return solver->has_free_surface ? PANTA_SHOCK_IN_FREE_BODY : PANTA_SHOCK_STRENGTH;
}

/* Why the explicit scheme suits the case better, or NULL. */
static const char *find_preference(const panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  const bool follows = has_motion(problem, "lagrangian");
  if (!problem->is_solid && (problem->is_viscous || (isfinite(problem->material.tau1) && !follows)))
    return "the material relaxes, and may flow as a fluid does";
  if (!problem->is_solid && has_motion(problem, "laplace") && !solver->has_free_surface)
    return "the mesh moves apart from the material";
  vec3 drift;
  const panta_tally seen = survey_state(solver, &drift);
  const double *most = seen.max;
  const double sound = hypot(solver->cells.max[PANTA_MAX_SOUND_SPEED], problem->material.cs);
  const double strong = sound * shock_strength(solver);
  if ((most[KINK] > PANTA_SHARP_KINK * most[SPREAD] && 2 * most[SPREAD] > strong) ||
      (most[PRESSURE_KINK] > PANTA_SHARP_KINK * most[PRESSURE] && most[PRESSURE] > strong))
    return "the initial state has a jump that makes shocks";
  const double size = pow(solver->cells.sum[PANTA_SUM_VOLUME], 1.0 / solver->mesh->dim);
  const double fall = sqrt(size * sqrt(panta_dot(problem->gravity, problem->gravity)));
  if (!problem->is_solid && most[SPREAD] + fall > PANTA_FLOWING_SPEED * problem->material.cs)
    return "the material moves much faster than its shear waves, so it flows";
  if (!problem->motion.is && displacement_share(solver, most, drift) > PANTA_SMALL_DISPLACEMENT)
    return "the material moves through a fixed mesh; with motion = \"lagrangian\" a solid gets the "
           "implicit scheme";
  return NULL;
}

static panta_status check_explicit(const panta_solver *solver, const char *reason,
                                   panta_error *error) {
  const panta_problem *problem = solver->problem;
  PANTA_REQUIRE(problem->steady == 0 || solver->search, error, PANTA_BAD_INPUT,
                "time.steady needs the implicit scheme in a solid, but %s; leave it out", reason);
  PANTA_REQUIRE(!problem->shows_displacement || has_motion(problem, "lagrangian"), error,
                PANTA_BAD_INPUT,
                "output: the displacement needs a mesh that follows the material; add motion = "
                "\"lagrangian\"");
  for (int n = 0; n < problem->boundary_count; n++)
    PANTA_REQUIRE(solver->patches[n].rule.surface != PANTA_BC_FREE ||
                      panta_traction_parameter(&problem->boundaries[n].condition) < 0,
                  error, PANTA_BAD_INPUT,
                  "boundary.%s: traction needs the implicit scheme for solids, but %s; give a "
                  "pressure p instead",
                  problem->boundaries[n].name, reason);
  return PANTA_OK;
}

static bool has_traction(const panta_problem *problem) {
  for (int n = 0; n < problem->boundary_count; n++)
    if (panta_traction_parameter(&problem->boundaries[n].condition) >= 0)
      return true;
  return false;
}

static void note_first_positions(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  for (int k = 0; k < mesh->dim; k++)
    if ((solver->first_position[k] = PANTA_ARRAY(&solver->pool, double, mesh->points)))
      memcpy(solver->first_position[k], mesh->position[k], mesh->points * sizeof(double));
}

static panta_status check_density(const panta_solver *solver, panta_error *error) {
  const double rho = solver->cells.sum[PANTA_SUM_MASS] / solver->cells.sum[PANTA_SUM_VOLUME];
  const double rho0 = solver->step.material.rho0;
  PANTA_REQUIRE(!solver->problem->is_solid ||
                    fmax(rho / rho0, rho0 / rho) < PANTA_PLAUSIBLE_DENSITY,
                error, PANTA_BAD_INPUT,
                "%s: the density is %.6g, but E and nu hold at material.rho0 = %g; set rho0 to the "
                "solid's density",
                solver->problem->initial.origin, rho, rho0);
  return PANTA_OK;
}

/* No explicit waves are left beside viscosity and conduction. */
static panta_status diffuse_waves(panta_solver *solver, panta_error *error) {
  solver->progress.has_implicit_waves = true;
  solver->progress.waves_reason = solver->problem->scheme.waves == PANTA_WAVES_IMPLICIT
                                      ? "scheme.waves asks for it"
                                      : "the waves only stand for viscosity and conduction";
  if (solver->problem->shows_displacement)
    note_first_positions(solver);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solver", error));
  return check_explicit(solver, "the material is a fluid", error);
}

panta_status panta_choose_waves(panta_solver *solver, panta_error *error) {
  PANTA_TRY(check_density(solver, error));
  const panta_problem *problem = solver->problem;
  const panta_waves wanted = problem->scheme.waves;
  if (solver->diffusion && solver->step.material.cs == 0 && solver->step.material.ch == 0)
    return diffuse_waves(solver, error);
  const char *reason = wanted == PANTA_WAVES_EXPLICIT ? "scheme.waves asks for the explicit one"
                                                      : find_obstacle(solver);
  PANTA_REQUIRE(!reason || wanted != PANTA_WAVES_IMPLICIT, error, PANTA_BAD_INPUT,
                "scheme.waves = \"implicit\" is for solids, and cannot run this case: %s; use "
                "\"auto\"",
                reason);
  if (!reason && solver->search && wanted == PANTA_WAVES_AUTO)
    reason = "the material relaxes, and time.steady seeks its flow";
  PANTA_REQUIRE(problem->steady == 0 || isinf(problem->material.tau1) || (reason && solver->search),
                error, PANTA_BAD_INPUT,
                "time.steady is for elastic solids, and a material with mu or tau1 creeps without "
                "end; leave one of them out");
  PANTA_REQUIRE(!reason || !panta_starts_displaced(problem), error, PANTA_BAD_INPUT,
                "%s: the earlier run is of the implicit scheme, but %s; scheme.waves = "
                "\"explicit\" takes its stresses in place of its displacement",
                problem->initial.origin, reason);
  if (!reason && !panta_starts_displaced(problem) && wanted == PANTA_WAVES_AUTO &&
      problem->steady == 0 && !has_traction(problem))
    reason = find_preference(solver);
  if (!reason || problem->shows_displacement)
    note_first_positions(solver);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solid", error));
  solver->progress.has_implicit_waves = !reason;
  if (!reason) {
    solver->progress.waves_reason =
        wanted == PANTA_WAVES_IMPLICIT ? "scheme.waves asks for it"
        : problem->motion.is           ? "the material is a solid, so the mesh follows it"
                             : "the material is a solid that hardly moves on the fixed mesh";
    return panta_solid_create(solver, error);
  }
  solver->progress.waves_reason = reason;
  PANTA_TRY(check_explicit(solver, reason, error));
  if (problem->material.cs > 0 && isinf(problem->material.tau1) && solver->has_free_surface &&
      problem->scheme.order == 2 && strcmp(problem->scheme.limiter.is->plugin.name, "none") == 0)
    panta_warning("the explicit scheme is unstable at a solid's free surface with scheme.limiter = "
                  "\"none\"; use \"mc\"");
  if (problem->is_solid && wanted == PANTA_WAVES_AUTO)
    panta_warning("this solid gets the explicit scheme, since %s. That scheme is right for waves, "
                  "but creeps under a lasting load; scheme.waves = \"explicit\" accepts it",
                  reason);
  return PANTA_OK;
}

panta_status panta_resume_waves(panta_solver *solver, panta_error *error) {
  panta_solid *solid = solver->solid;
  if (!solid)
    return PANTA_OK;
  if (solid->numbers[PANTA_SOLID_STEPS] == (double)solver->progress.steps + 1)
    return panta_solid_resume(solid, error);
  const char *reason = "the checkpoint is of the explicit scheme";
  PANTA_REQUIRE(solver->problem->scheme.waves == PANTA_WAVES_AUTO, error, PANTA_BAD_INPUT,
                "%s; set scheme.waves back, or start afresh without --restart", reason);
  PANTA_TRY(check_explicit(solver, reason, error));
  panta_notice("%s, so the run goes on with that", reason);
  panta_solid_free(solid);
  solver->solid = NULL;
  solver->progress.has_implicit_waves = false;
  solver->progress.waves_reason = reason;
  return PANTA_OK;
}
