#include "case/advice.h"

#include "base/log.h"
#include "base/ranks.h"
#include "mesh/geometry.h"
#include "model/point.h"

#include <string.h>

/* A material acts as a fluid if its waves are this many times as fast as the flow, and it relaxes
 * within this share of the flow's time scale. */
static const double SPEED_MARGIN = 3, TIME_SHARE = 0.05;

enum { BATCH = 128, SAMPLED_TIMES = 8 };

/* A function that fails at a later time is reported when the run gets there. */
static double largest_speed(const panta_case *setup, const panta_boundary *boundary,
                            const panta_field *field, double time) {
  const panta_mesh *mesh = &setup->mesh;
  double places[3][BATCH], storage[PANTA_STATE_WIDTH][BATCH], *values[PANTA_MAX_FIELD_WIDTH] = {0};
  const double *const position[3] = {places[0], places[1], mesh->dim == 3 ? places[2] : NULL};
  for (int k = 0; k < PANTA_STATE_WIDTH; k++)
    values[k] = storage[k];
  const int count = boundary->count < BATCH ? boundary->count : BATCH;
  for (int n = 0; n < count; n++) {
    double node[3];
    const panta_index face = boundary->faces[(int64_t)n * boundary->count / count];
    panta_cell_node(mesh, mesh->boundary_cell[face], node);
    for (int axis = 0; axis < 3; axis++)
      places[axis][n] = node[axis];
  }
  panta_error ignored;
  if (count == 0 || field->width < 3 ||
      panta_field_evaluate(field, count, position, time, values, &ignored) != PANTA_OK)
    return 0;
  double *const *u = field->width == 3 ? values : values + PANTA_VELOCITY;
  double speed = 0;
  for (int n = 0; n < count; n++)
    speed = fmax(speed, hypot(hypot(u[0][n], u[1][n]), u[2][n]));
  return speed;
}

double panta_case_boundary_speed(const panta_case *setup) {
  double speed = 0;
  for (int b = 0; b < setup->problem.boundary_count; b++) {
    const panta_boundary *boundary = &setup->problem.boundaries[b];
    const panta_instance *condition = &boundary->condition;
    for (int sample = 0; sample <= SAMPLED_TIMES; sample++) {
      /* Uneven times do not all fall on the zeros of a periodic motion. */
      const double time = setup->stop * pow((double)sample / SAMPLED_TIMES, M_SQRT2);
      speed = fmax(speed, largest_speed(setup, boundary, &boundary->mesh_velocity, time));
      for (int n = 0; n < condition->param_count; n++) {
        const panta_param *param = &condition->is->plugin.params[n];
        if (param->type == PANTA_STATE_FIELD || strcmp(param->name, "velocity") == 0)
          speed = fmax(speed, largest_speed(setup, boundary, &condition->fields[n], time));
      }
    }
  }
  panta_ranks_max(&speed, 1);
  return speed;
}

/* The narrowest width between boundaries; without any, the longest period. */
static double flow_length(const panta_mesh *mesh) {
  double sides[3], length = panta_mesh_extent(mesh);
  panta_mesh_sides(mesh, sides);
  for (int axis = 0; axis < mesh->dim; axis++)
    if (mesh->period[axis] == 0)
      length = fmin(length, sides[axis]);
  return length;
}

/* Waves that relax; over longer times they diffuse, with the diffusivity speed^2 time. */
typedef struct waves {
  double speed, time;
} waves;

/* The initial state where it is furthest from a fluid's. */
typedef struct survey {
  waves shear, heat;
  double least_rho, most_rho, det_error;
} survey;

/* c^2 = ch^2 T / cv, with rho cv = (dE1/dp) / (dT/dp). */
static waves heat_waves(const panta_problem *problem, double rho, double relative_p) {
  const panta_material *material = &problem->material;
  const double p = relative_p + material->p_ref;
  double energy, T, by_rho, energy_by_p, T_by_p;
  problem->eos.is->eos.energy(problem->eos.self, 1, &rho, &p, &energy, &by_rho, &energy_by_p);
  problem->eos.is->eos.temperature(problem->eos.self, 1, &rho, &p, &T, &by_rho, &T_by_p);
  return (waves){material->ch * sqrt(T * rho * T_by_p / energy_by_p),
                 material->tau2 * material->rho0 * material->T0 / (rho * T)};
}

static void combine_surveys(survey *found) {
  double most[] = {-found->least_rho, found->most_rho, found->det_error, -found->heat.speed};
  panta_ranks_max(most, 4);
  found->least_rho = -most[0];
  found->most_rho = most[1];
  found->det_error = most[2];
  panta_ranks_broadcast(&found->heat, sizeof found->heat,
                        panta_ranks_first(found->heat.speed == -most[3]));
}

static survey survey_state(const panta_case *setup, const panta_solver *solver) {
  enum { SAMPLED_CELLS = 4096 };
  const panta_material *material = &setup->problem.material;
  survey found = {.heat.speed = INFINITY, .least_rho = INFINITY};
  const panta_index stride = setup->mesh.owned.cells / SAMPLED_CELLS + 1;
  for (panta_index cell = 0; cell < setup->mesh.owned.cells; cell += stride) {
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solver, cell, state);
    const double rho = state[PANTA_RHO];
    found.least_rho = fmin(found.least_rho, rho);
    found.most_rho = fmax(found.most_rho, rho);
    found.det_error =
        fmax(found.det_error, fabs(panta_distortion_determinant(state) * material->rho0 / rho - 1));
    const waves heat = heat_waves(&setup->problem, rho, state[PANTA_P]);
    if (heat.speed < found.heat.speed)
      found.heat = heat;
  }
  combine_surveys(&found);
  /* With A = r^(1/3) I the shear modulus is rho cs^2 r^(4/3), and stress decays at the rate
   * 6 r^(7/3) / tau1. */
  const double r = found.least_rho / material->rho0;
  found.shear = (waves){material->cs * pow(r, 2.0 / 3), material->tau1 / 6 / pow(r, 7.0 / 3)};
  return found;
}

typedef struct flow {
  double speed, length, duration;
} flow;

static flow estimate_flow(const panta_case *setup, panta_solver *solver, double rho) {
  flow scale = {fmax(panta_solver_outlook(solver).max_speed, panta_case_boundary_speed(setup)),
                flow_length(&setup->mesh), setup->stop > 0 ? setup->stop : INFINITY};
  /* Along a periodic axis no pressure holds gravity back: at most, it drives Poiseuille's flow. */
  const double driven_time = fmin(setup->stop, rho * scale.length * scale.length / (8 * setup->mu));
  for (int axis = 0; axis < setup->mesh.dim; axis++)
    if (setup->mesh.period[axis] > 0)
      scale.speed = fmax(scale.speed, fabs(setup->problem.gravity[axis]) * driven_time);
  return scale;
}

typedef struct transport {
  const char *constant_name, *time_name, *carrier, *fluid;
  double constant, time;
  waves by;
} transport;

static void advise_on(const char *path, transport of, flow scale) {
  const double diffusivity = of.by.speed * of.by.speed * of.by.time;
  const double flow_time =
      fmin(scale.length / scale.speed, scale.length * scale.length / (M_PI * M_PI * diffusivity));
  const double longest = fmin(TIME_SHARE * flow_time, scale.duration / 2);
  const double too_slow = SPEED_MARGIN * scale.speed / of.by.speed;
  const double too_late = sqrt(of.by.time / longest);
  if (!(too_slow > 1 || too_late > 1))
    return;
  const double rounding_room = 1.06;
  panta_warning("%s: %s = %g is too low for the material to act as %s: %s run at %.3g against a "
                "flow speed of %.3g, and relax in %.3g (%s = %.3g) against a time scale of %.3g; "
                "leave %s out, or raise it to %.2g or more",
                path, of.constant_name, of.constant, of.fluid, of.carrier, of.by.speed, scale.speed,
                of.by.time, of.time_name, of.time, fmin(flow_time, scale.duration),
                of.constant_name, rounding_room * of.constant * fmax(too_slow, too_late));
}

static void advise_on_density(const panta_case *setup, const survey *state) {
  static const double far = 10, det_tolerance = 0.01;
  const double rho0 = setup->problem.material.rho0;
  if (state->least_rho > far * rho0 || state->most_rho < rho0 / far)
    panta_warning("%s: the density, %g, is far from material.rho0 = %g, so shear waves run at "
                  "%.3g, not at cs; set rho0 to the material's density",
                  setup->path, state->least_rho, rho0, state->shear.speed);
  if (state->det_error > det_tolerance)
    panta_warning("%s: a material that relaxes needs det A = rho/rho0, and the initial state is "
                  "%.3g%% off; scale A, or leave it out",
                  setup->path, 100 * state->det_error);
}

static const char *first_opening(const panta_problem *problem) {
  for (int n = 0; n < problem->boundary_count; n++) {
    const panta_instance *condition = &problem->boundaries[n].condition;
    if (condition->is->bc.rule(condition->self).surface == PANTA_BC_OPEN)
      return problem->boundaries[n].name;
  }
  return NULL;
}

/* Below theta = 1 the debt of volume is repaid only in part, and what is left has buoyancy. And the
 * A of a stratified fluid has a curl of its own, which relaxation keeps bringing back. */
static void advise_on_gravity(const panta_case *setup, bool relaxes) {
  const panta_problem *problem = &setup->problem;
  bool stratifies = false;
  for (int axis = 0; axis < setup->mesh.dim; axis++)
    stratifies |= problem->gravity[axis] != 0 && setup->mesh.period[axis] == 0;
  if (stratifies && problem->scheme.theta < 1 && first_opening(problem))
    panta_warning("%s: with scheme.theta = %g, false currents may grow where a stratified fluid "
                  "meets an opening, as at boundary '%s'; use scheme.theta = 1",
                  setup->path, problem->scheme.theta, first_opening(problem));
  if (problem->background.width > 0 && relaxes && problem->scheme.cleaning_A > 0)
    panta_warning("%s: scheme.cleaning.A turns the background's layers into false stress, which "
                  "stirs the fluid; leave it out",
                  setup->path);
}

/* Both faults of flat cells are absent at an aspect of 30, and present at 1000. */
static const double MOST_SLENDERNESS = 100;

/* The squared ratio of an element's widest face to the given one. */
static double squared_slenderness(const panta_mesh *mesh, panta_index element, int face) {
  const panta_simplex simplex = panta_element_simplex(mesh, element);
  double area[PANTA_MAX_CORNERS] = {0}, widest = 0;
  for (int a = 0; a <= mesh->dim; a++) {
    for (int k = 0; k < mesh->dim; k++)
      area[a] += simplex.normal[a][k] * simplex.normal[a][k];
    widest = fmax(widest, area[a]);
  }
  return widest / area[face];
}

static double slenderness_at(const panta_mesh *mesh, const panta_boundary *boundary) {
  double squared = 0;
  for (panta_index n = 0; n < boundary->count; n++) {
    const panta_index slot = mesh->cell_slot[0][mesh->boundary_cell[boundary->faces[n]]];
    squared =
        fmax(squared, squared_slenderness(mesh, panta_slot_element(slot), panta_slot_face(slot)));
  }
  panta_ranks_max(&squared, 1);
  return sqrt(squared);
}

static double largest_slenderness(const panta_mesh *mesh) {
  double squared = 0;
  for (panta_index e = 0; e < mesh->elements; e++)
    for (int a = 0; a <= mesh->dim; a++)
      squared = fmax(squared, squared_slenderness(mesh, e, a));
  panta_ranks_max(&squared, 1);
  return sqrt(squared);
}

/* Across flat tetrahedra the flux's damping of the reconstructed jumps feeds one ripple. A limiter
 * stops it at the size of the differences between the cells, which a background provides. */
static void advise_on_flat_tetrahedra(const panta_case *setup, panta_solver *solver) {
  const panta_problem *problem = &setup->problem;
  const bool is_unlimited = strcmp(problem->scheme.limiter.is->plugin.name, "none") == 0;
  const bool has_wind =
      problem->background.width > 0 &&
      (panta_solver_outlook(solver).max_speed > 0 || panta_case_boundary_speed(setup) > 0);
  if (setup->mesh.dim == 3 && problem->scheme.order > 1 && (is_unlimited || has_wind) &&
      largest_slenderness(&setup->mesh) > MOST_SLENDERNESS)
    panta_warning("%s: %s, ripples may grow in a stream along flat tetrahedra; keep their aspect "
                  "ratio below %g",
                  setup->path, is_unlimited ? "without a limiter" : "over a background",
                  MOST_SLENDERNESS);
}

/* An outflow holds neither p nor the velocity. */
static void advise_on_outflows(const panta_case *setup) {
  const panta_problem *problem = &setup->problem;
  for (int n = 0; setup->mu > 0 && problem->material.cs == 0 && n < problem->boundary_count; n++) {
    const panta_instance *condition = &problem->boundaries[n].condition;
    if (condition->is->bc.rule(condition->self).pressure == PANTA_BC_RADIATING_PRESSURE &&
        slenderness_at(&setup->mesh, &problem->boundaries[n]) > MOST_SLENDERNESS)
      panta_warning("%s: viscous flow may be unstable where flat cells end on the outflow '%s'; "
                    "use \"pressure\" there, unless the flow leaves supersonically",
                    setup->path, problem->boundaries[n].name);
  }
}

void panta_case_advise(const panta_case *setup, panta_solver *solver) {
  const panta_material *material = &setup->problem.material;
  const bool relaxes = material->cs > 0 && material->tau1 / 6 * TIME_SHARE < setup->stop;
  advise_on_gravity(setup, relaxes);
  advise_on_outflows(setup);
  advise_on_flat_tetrahedra(setup, solver);
  if (material->cs == 0 && material->ch == 0)
    return;
  if (!relaxes && setup->mu == 0 && setup->kappa == 0)
    return;
  const survey state = survey_state(setup, solver);
  if (relaxes)
    advise_on_density(setup, &state);
  if (setup->mu == 0 && setup->kappa == 0)
    return;
  const flow scale = estimate_flow(setup, solver, state.least_rho);
  if (setup->mu > 0 && material->cs > 0)
    advise_on(setup->path,
              (transport){"cs", "tau1", "shear waves", "a fluid of viscosity mu", material->cs,
                          material->tau1, state.shear},
              scale);
  if (setup->kappa > 0 && material->ch > 0)
    advise_on(setup->path,
              (transport){"ch", "tau2", "heat waves", "a conductor of conductivity kappa",
                          material->ch, material->tau2, state.heat},
              scale);
}
