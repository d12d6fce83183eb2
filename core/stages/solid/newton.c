/* Newton's method for a stage. GMRES takes the Jacobian from differences of the residual, and the
 * preconditioner acts from the left: so what is measured is the error, as a strain. */
#include "stages/place.h"
#include "stages/solid/body.h"

#include <string.h>

static void apply_jacobian(void *context, const double *in, double *out) {
  const panta_solid *solid = context;
  const panta_index length = panta_solid_unknowns(solid);
  for (panta_index i = 0; i < length; i++)
    solid->probe[i] = solid->x[i] + PANTA_PROBING_STRAIN * in[i];
  panta_solid_residual(solid, solid->probe, solid->scratch);
  for (panta_index i = 0; i < length; i++)
    solid->scratch[i] = (solid->scratch[i] - solid->residual[i]) * (1 / PANTA_PROBING_STRAIN);
  panta_solid_precondition(solid, solid->scratch, out);
}

/* The norm is a root mean square: of displacements over their cells' size, and of pressures over
 * what such a displacement meets in shear and inertia. Leaves the trial state in `probe`. */
static void weigh(const panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  const double cs = solid->solver->step.material.cs, power = 1.0 / solid->dim;
  double *p_weight = panta_pressure_part(solid, solid->weight);
  for (panta_index v = 0; v < mesh->owned.vertices; v++) {
    const double speed = pow(solid->vertex_volume[v], power) / solid->stage.tau;
    const double modulus =
        solid->vertex_rho[v] *
        (cs * cs * panta_unrelaxed_share(solid, solid->stage.tau) + speed * speed);
    p_weight[v] = 1 / (modulus * modulus * (double)mesh->whole.vertices);
    panta_pressure_part(solid, solid->probe)[v] = solid->trial.p[v];
  }
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    panta_set_cell_part(solid, solid->probe, c, vec_load(solid->trial.displacement, c));
}

void panta_solid_shed_memory(const panta_solid *solid) {
  const size_t length = (size_t)panta_solid_unknowns(solid);
  for (int n = 0; n <= PANTA_GMRES_DEPTH; n++)
    panta_memory_forget(solid->gmres.basis[n], length);
  panta_memory_forget(solid->probe, length);
  panta_memory_forget(solid->scratch, length);
}

static panta_status keep_trial(panta_solid *solid, panta_error *error) {
  const panta_mesh *mesh = solid->mesh;
  for (int k = 0; k < solid->dim; k++)
    memcpy(solid->kept_displacement[k], solid->trial.displacement[k], mesh->cells * sizeof(double));
  for (panta_index f = 0; f < mesh->boundary_faces; f++)
    vec_store(solid->kept_normal, f, solid->boundary[f].normal);
  for (panta_index c = 0; c < mesh->near.cells; c++)
    solid->kept_stress[c] = solid->strained_face[c].stress;
  for (panta_index e = 0; solid->yields && e < mesh->elements; e++)
    solid->kept_share[e] = fmax(solid->flow[e].kept, PANTA_LEAST_KEPT_SHARE);
  memcpy(solid->kept_compliance, solid->compliance, mesh->owned.vertices * sizeof(double));
  panta_share_vertices(solid->solver, &solid->kept_compliance, 1);
  solid->numbers[PANTA_SOLID_KEPT_INVERSE_TAU] = 1 / solid->stage.tau;
  solid->numbers[PANTA_SOLID_FRESH_ITERATIONS] = solid->numbers[PANTA_SOLID_WASTED_ITERATIONS] = 0;
  panta_solid_shed_memory(solid);
  const panta_status status = panta_solid_build_preconditioner(solid, error);
  solid->numbers[PANTA_SOLID_IS_KEPT] = status == PANTA_OK;
  return status;
}

static void measure_turn(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index e = begin; e < end; e++) {
    const mat3 change = mat_add(solid->strained_element[e].H, -1,
                                panta_solid_gradient(solid, solid->kept_displacement, e));
    tally->max[0] = panta_max(tally->max[0], mat_dot(change, change));
  }
}

/* Once the body has turned, the kept matrix takes its soft motions for stiff ones. The error in
 * them would then seem smaller than it is. */
static bool has_turned(const panta_solid *solid) {
  const double turn =
      sqrt(panta_over_domain(solid->mesh->owned.elements, measure_turn, solid).max[0]);
  const double reach = solid->solver->step.material.cs * solid->stage.tau / solid->length;
  return turn > (solid->is_static ? PANTA_KEPT_STATIC_TURN : PANTA_KEPT_TURN / reach);
}

static bool is_stale(const panta_solid *solid) {
  const double kept = solid->numbers[PANTA_SOLID_KEPT_INVERSE_TAU], now = 1 / solid->stage.tau;
  return !solid->numbers[PANTA_SOLID_IS_KEPT] || kept > PANTA_KEPT_STEP_RATIO * now ||
         now > PANTA_KEPT_STEP_RATIO * kept ||
         solid->numbers[PANTA_SOLID_WASTED_ITERATIONS] > PANTA_REBUILD_COST;
}

static panta_status find_fault(const panta_solid *solid, panta_error *error) {
  for (panta_index e = 0; e < solid->mesh->owned.elements; e++)
    PANTA_REQUIRE(!(volume_change(solid->strained_element[e].H) <= -1), error, PANTA_FAILED,
                  "%s turns inside out", panta_place_element(solid->mesh, e).text);
  for (panta_index e = 0; solid->yields && e < solid->mesh->owned.elements; e++)
    PANTA_REQUIRE(!isnan(solid->flow[e].stress) || isnan(solid->strained_element[e].stiffness),
                  error, PANTA_FAILED, "material.rheology gives no flow stress in %s",
                  panta_place_element(solid->mesh, e).text);
  for (panta_index v = 0; v < solid->mesh->owned.vertices; v++) {
    double x[3];
    panta_point_position(solid->mesh, v, x);
    PANTA_REQUIRE(!isnan(solid->compliance[v]) || isnan(solid->trial.p[v]), error, PANTA_FAILED,
                  "the pressure p = %.6g at %s is no state of this material", solid->trial.p[v],
                  panta_place_point(solid->dim, x).text);
  }
  return PANTA_OK;
}

static panta_status evaluate(panta_solid *solid, int pass, panta_error *error) {
  if (pass == 0 || (solid->is_driven && pass < PANTA_MOST_NEWTON_STEPS / 2)) {
    panta_solid_try(solid, solid->x);
    PANTA_TRY(panta_solid_load_surfaces(solid, error));
    if (pass == 0 || solid->is_static)
      PANTA_TRY(panta_solid_place_sources(solid, error));
  }
  panta_solid_residual(solid, solid->x, solid->residual);
  if (isfinite(panta_gmres_norm(&solid->gmres, solid->residual)))
    return PANTA_OK;
  PANTA_TRY(panta_ranks_agree(find_fault(solid, error), error));
  return PANTA_FAIL(error, PANTA_FAILED, "the forces are not finite");
}

/* The first correction is a small part of the step if the guess was good. It must still be made: a
 * body's drift may dwarf its vibration. */
static double first_goal(const panta_solid *solid, double size) {
  const panta_problem *problem = solid->solver->problem;
  const double step = fmax(size, PANTA_CORRECTED_SHARE * panta_gmres_norm(&solid->gmres, solid->x));
  const double tolerance =
      solid->is_static ? fmin(0.1 * problem->steady, problem->scheme.tolerance)
                       : PANTA_STAGE_TOLERANCE(solid->two_level) * problem->scheme.tolerance;
  return fmin(tolerance * step, PANTA_LOOSEST_TOLERANCE * size);
}

/* Counts the iterations beyond those that the preconditioner needed when it was new. */
static void note_iterations(const panta_solid *solid, int iterations) {
  double *numbers = solid->numbers;
  if (numbers[PANTA_SOLID_FRESH_ITERATIONS] == 0)
    numbers[PANTA_SOLID_FRESH_ITERATIONS] = iterations;
  numbers[PANTA_SOLID_WASTED_ITERATIONS] +=
      fmax(0, iterations - 1.2 * numbers[PANTA_SOLID_FRESH_ITERATIONS]);
}

panta_status panta_solid_solve(panta_solid *solid, panta_error *error) {
  panta_gmres *gmres = &solid->gmres;
  gmres->apply = apply_jacobian;
  gmres->context = solid;
  double goal = 0, rounding = 0, last = INFINITY, at_restart = INFINITY;
  int iterations = 0, steps = 0, depth = solid->is_static ? PANTA_GMRES_DEPTH : PANTA_FIRST_DEPTH;
  for (int pass = 0; steps < PANTA_MOST_NEWTON_STEPS && pass < PANTA_MOST_RESTARTS; pass++) {
    PANTA_TRY(evaluate(solid, pass, error));
    if (is_stale(solid) || has_turned(solid))
      PANTA_TRY(keep_trial(solid, error));
    if (pass == 0 || solid->is_static) {
      weigh(solid);
      rounding = PANTA_STATE_ROUNDING * (panta_gmres_norm(gmres, solid->probe) +
                                         solid->stress_level + solid->is_inelastic);
    }
    panta_solid_precondition(solid, solid->residual, gmres->basis[0]);
    const double size = panta_gmres_norm(gmres, gmres->basis[0]);
    if (pass == 0)
      goal = first_goal(solid, size);
    if (size <= fmax(goal, rounding) ||
        (size > 0.5 * last && size <= PANTA_ROUNDING_GROWTH * rounding)) {
      note_iterations(solid, iterations);
      return PANTA_OK;
    }
    if (size > PANTA_SLOW_RESTART * at_restart)
      depth = 2 * depth < PANTA_GMRES_DEPTH ? 2 * depth : PANTA_GMRES_DEPTH;
    const int taken = panta_gmres_correct(
        gmres, fmax(0.5 * fmax(goal, rounding), PANTA_NEWTON_FORCING * size), depth, solid->x);
    iterations += taken;
    solid->solver->progress.iterations += taken;
    steps += taken < depth;
    last = taken < depth ? size : INFINITY;
    at_restart = taken < depth ? INFINITY : size;
  }
  solid->numbers[PANTA_SOLID_IS_KEPT] = false;
  if (solid->is_static && solid->two_level && steps == 0) {
    solid->solver->is_past_retry = true; /* a smaller load would not help */
    return PANTA_FAIL(error, PANTA_FAILED,
                      "time.steady: the linear solver does not converge in %d iterations; try "
                      "scheme.solver = \"%s\"",
                      iterations, solid->inverse.method == PANTA_SOLVE_AMG ? "cg" : "cholmod");
  }
  return PANTA_FAIL(error, PANTA_FAILED, "Newton's method finds no balance of the forces");
}
