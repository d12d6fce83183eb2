/* The pressure of a creeping flow. The pressure stage takes the velocity to answer a gradient by
 * its inertia alone. Where viscosity far outweighs that, it would need thousands of steps to build
 * up the pressure. So GMRES first solves Stokes's problem for the change q of p:
 *   (mass + K) du + |C| grad q = the momentum's residual,
 *   compliance q - (du, grad z) = the pressure equation's residual, as a volume in unit time.
 * The usual stages then start from that pressure, and make the result conservative.
 *
 * The preconditioner is block triangular. Its inverse Schur complement is the sum of two limits: mu
 * over the vertex's volume, after Cahouet and Chabard, and Darcy's law with the mobility
 * (mass + K)^-1 |C|. The latter holds the walls' friction, so long channels cost no more. */
#include "fem/gmres.h"
#include "stages/diffusion/diffusion.h"

#include <string.h>

struct panta_creeping {
  panta_solver *solver;
  panta_gmres gmres;
  panta_kept_inverse darcy;
  double *solution, *weight; /* of GMRES: the owned cells' components in turn, then the vertices */
  double *velocity[3], *force[3], *mobility, *element_mobility;
  double *q, *volume, *enthalpy, *compliance, *resistance;
  double *p_predicted, *p_explicit, *remainder;
};

void panta_declare_creeping(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  panta_creeping *self = PANTA_ARRAY(&solver->pool, panta_creeping, 1);
  if (!(solver->diffusion->viscosity->creeping = self))
    return;
  self->solver = solver;
  self->gmres.length = mesh->dim * mesh->owned.cells + mesh->owned.vertices;
  panta_gmres_allocate(&self->gmres, &solver->pool);
  self->solution = panta_pool_reserve(&solver->pool, self->gmres.length, sizeof(double));
  self->weight = panta_pool_reserve(&solver->pool, self->gmres.length, sizeof(double));
  panta_kept_declare(solver, "darcy_matrix", false, 1, &self->darcy);
  PANTA_DECLARE(solver, "creeping_velocity", CELLS, DERIVED, self->velocity, .is_vector = true,
                .is_rare = true);
  PANTA_DECLARE(solver, "creeping_force", CELLS, DERIVED, self->force, .is_vector = true,
                .is_rare = true);
  PANTA_DECLARE(solver, "mobility", CELLS, DERIVED, &self->mobility, .is_rare = true);
  PANTA_DECLARE(solver, "element_mobility", ELEMENTS, DERIVED, &self->element_mobility,
                .is_rare = true);
  double **const at_vertices[] = {&self->q,          &self->volume,     &self->enthalpy,
                                  &self->compliance, &self->resistance, &self->p_predicted,
                                  &self->p_explicit, &self->remainder};
  for (size_t n = 0; n < sizeof at_vertices / sizeof *at_vertices; n++)
    PANTA_DECLARE(solver, "creeping_work", VERTICES, DERIVED, at_vertices[n], .is_rare = true);
}

void panta_creeping_free(panta_creeping *creeping) {
  if (creeping)
    panta_kept_free(&creeping->darcy);
}

static panta_diffusion_system *system_of(const panta_creeping *self) {
  return &self->solver->diffusion->viscosity->system;
}

static double *pressures_in(const panta_creeping *self, const double *vector) {
  return (double *)vector + (size_t)self->solver->mesh->dim * self->solver->mesh->owned.cells;
}

/* The gradient of `q`, into `push`. */
static void differentiate(const panta_creeping *self) {
  panta_solver *solver = self->solver;
  const panta_gradient_job job = {
      .step = &solver->step,
      .in = {.element_gradient = solver->element_gradient, .is_plain = true},
      .out = {.gradient = solver->diffusion->viscosity->push}};
  panta_share_vertices(solver, &self->q, 1);
  panta_differentiate(solver, self->q, solver->step.moves);
  panta_over_owned_cells(solver, solver->kernels->average_gradient, &job);
}

static void add_pressure_force(const panta_creeping *self, double *const *force) {
  const panta_solver *solver = self->solver;
  for (int k = 0; k < solver->mesh->dim; k++)
    for (panta_index c = 0; c < solver->mesh->owned.cells; c++)
      force[k][c] -= panta_unpaced(&solver->step, &solver->step.after)->cell_volume[c] *
                     solver->diffusion->viscosity->push[k][c];
}

/* z = (mass + K)^-1 force, roughly; it uses up `force`. */
static void move_by(const panta_creeping *self, double *const *force) {
  panta_system_release(self->solver, system_of(self), force);
  panta_kept_apply(&system_of(self)->kept, force, force);
  panta_system_release(self->solver, system_of(self), force);
}

/* Adds (velocity, grad z) to `volume`. */
static void add_inflow(const panta_creeping *self, double *const *velocity, double *room) {
  const panta_solver *solver = self->solver;
  panta_divergence_job job = {
      .step = &solver->step, .in = {.velocity = velocity}, .out = {solver->equation.rhs_sums}};
  job.out.sums.sum = room;
  panta_halo_exchange(solver->mesh->halo.near_cells, velocity, solver->mesh->dim);
  panta_over_blocks(solver, solver->kernels->assemble_divergence, &job);
  panta_p1_add_spills(&solver->p1, &job.out.sums);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++)
    self->volume[v] = (self->volume[v] + room[v]) * solver->is_free[v];
}

/* From the residuals `force` and `volume`, with `velocity` already taken, to minus the change that
 * they ask for. */
static void precondition(const panta_creeping *self, double *out) {
  const panta_mesh *mesh = self->solver->mesh;
  move_by(self, self->force);
  for (int k = 0; k < mesh->dim; k++)
    for (panta_index c = 0; c < mesh->owned.cells; c++) {
      out[(size_t)k * mesh->owned.cells + c] = -self->force[k][c];
      self->velocity[k][c] += self->force[k][c];
    }
  add_inflow(self, self->velocity, self->q);
  panta_kept_apply(&self->darcy, &self->volume, &self->q);
  double *p = pressures_in(self, out);
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    p[v] = -(self->q[v] + self->resistance[v] * self->volume[v]) * self->solver->is_free[v];
}

/* Each cell is taken to give way to grad q on its own too, even at a wall. That halves the answer
 * to a ripple of the residual, and hardly touches a smooth one. The pressure stage is as lenient,
 * and must be: its residual has explicit terms, which an exact answer makes ring in corners. */
static void soften_ripples(const panta_creeping *self) {
  const panta_solver *solver = self->solver;
  const panta_diffusion_system *system = system_of(self);
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++) {
    const double whole = system->mass[c] + system->diagonal[c];
    const double mobility = panta_unpaced(&solver->step, &solver->step.after)->cell_volume[c] *
                            system->diagonal[c] / (whole * whole);
    for (int k = 0; k < solver->mesh->dim; k++)
      self->velocity[k][c] -= mobility * solver->diffusion->viscosity->push[k][c];
  }
}

/* The residuals of `in`, without their right-hand sides. */
static void find_response(const panta_creeping *self, const double *in) {
  const panta_solver *solver = self->solver;
  const panta_mesh *mesh = solver->mesh;
  const panta_diffusion_system *system = system_of(self);
  for (int k = 0; k < mesh->dim; k++)
    memcpy(self->velocity[k], &in[(size_t)k * mesh->owned.cells], mesh->owned.cells * sizeof *in);
  memcpy(self->q, pressures_in(self, in), mesh->owned.vertices * sizeof *in);
  panta_system_apply(solver, system, self->velocity, self->force, NULL);
  for (int k = 0; k < mesh->dim; k++)
    for (panta_index c = 0; c < mesh->owned.cells; c++)
      self->force[k][c] -= system->mass[c] * self->velocity[k][c];
  differentiate(self);
  add_pressure_force(self, self->force);
  soften_ripples(self);
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    self->volume[v] = -self->compliance[v] * self->q[v];
}

static void apply(void *context, const double *in, double *out) {
  find_response(context, in);
  precondition(context, out);
}

/* The velocity that a unit gradient drives, as a mean over its directions. */
static void measure_mobility(const panta_creeping *self) {
  const panta_solver *solver = self->solver;
  const panta_mesh *mesh = solver->mesh;
  const panta_diffusion_system *system = system_of(self);
  const double *volume = panta_unpaced(&solver->step, &solver->step.after)->cell_volume;
  for (int k = 0; k < mesh->dim; k++)
    memcpy(self->force[k], volume, mesh->owned.cells * sizeof *volume);
  move_by(self, self->force);
  for (panta_index c = 0; c < mesh->owned.cells; c++) {
    double most = volume[c] / (system->mass[c] + system->diagonal[c]);
    for (int k = 0; k < mesh->dim; k++)
      most = panta_max(most, self->force[k][c]);
    self->mobility[c] = most;
    for (int k = 0; k < mesh->dim; k++)
      self->weight[(size_t)k * mesh->owned.cells + c] = volume[c] / most;
  }
}

static void measure_vertices(const panta_creeping *self, double share) {
  panta_solver *solver = self->solver;
  const panta_step *step = &solver->step;
  double *at_cells = self->force[0];
  for (panta_index c = 0; c < solver->mesh->near.cells; c++)
    at_cells[c] = panta_cell_enthalpy(solver, c);
  panta_project_to_vertices(solver, at_cells, self->enthalpy);
  for (panta_index c = 0; c < solver->mesh->near.cells; c++) /* 3 / (4 mu) */
    at_cells[c] = 0.75 * panta_penalty_scale(step, c) / system_of(self)->penalty[c];
  panta_project_to_vertices(solver, at_cells, self->resistance);
  double *weight = pressures_in(self, self->weight);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++) {
    self->compliance[v] = share * solver->equation.capacity[v] / (step->dt * self->enthalpy[v]);
    weight[v] = self->compliance[v] +
                panta_unpaced(step, &step->after)->vertex_mass[v] * self->resistance[v];
    self->resistance[v] = 1 / weight[v];
  }
}

static panta_status keep_darcy(panta_creeping *self, bool is_new, panta_error *error) {
  panta_solver *solver = self->solver;
  const panta_mesh *mesh = solver->mesh;
  panta_kept_inverse *darcy = &self->darcy;
  const size_t bytes = mesh->owned.vertices * sizeof(double);
  double *was_free = darcy->mass;
  if (!panta_ranks_any(is_new || *darcy->is_built == 0 ||
                       memcmp(was_free, solver->is_free, bytes) != 0))
    return panta_kept_ready(solver, darcy, error);
  memcpy(was_free, solver->is_free, bytes);
  panta_halo_exchange(mesh->halo.near_cells, &self->mobility, 1);
  for (panta_index e = 0; e < mesh->near.elements; e++) {
    self->element_mobility[e] = 0;
    for (int a = 0; a <= mesh->dim; a++)
      self->element_mobility[e] += self->mobility[mesh->element_cell[a][e]] / (mesh->dim + 1);
  }
  panta_kept_set_weights(solver, self->element_mobility, darcy);
  memset(darcy->diagonal, 0, bytes);
  const double *weight = darcy->weight;
  for (panta_index e = 0; e < mesh->near.elements; e++)
    for (int b = 1; b <= mesh->dim; b++)
      for (int a = 0; a < b; a++, weight++)
        for (int end = 0; end < 2; end++) {
          const panta_index v = mesh->element_vertex[end ? a : b][e];
          if (v < mesh->owned.vertices)
            darcy->diagonal[v] += *weight;
        }
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    darcy->block[v] =
        self->compliance[v] +
        darcy->diagonal[v] * (was_free[v] != 0 ? PANTA_LEAST_MASS_SHARE : PANTA_HOLDING_SPRING);
  return panta_kept_build(solver, darcy, error);
}

/* Starts from the pressures that the boundaries give. */
static void solve(panta_creeping *self, double share) {
  const panta_solver *solver = self->solver;
  const panta_mesh *mesh = solver->mesh;
  const panta_diffusion_system *system = system_of(self);
  const panta_pressure_equation *equation = &solver->equation;
  self->gmres.weight = self->weight, self->gmres.apply = apply, self->gmres.context = self;
  memset(self->solution, 0, self->gmres.length * sizeof(double));
  double *q = pressures_in(self, self->solution), goal = 0;
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    q[v] = (1 - solver->is_free[v]) * equation->dp[v] / share;
  panta_system_apply(solver, system, system->x, system->gain, NULL);
  for (int cycle = 0; cycle < PANTA_CREEPING_CYCLES; cycle++) {
    find_response(self, self->solution);
    for (int k = 0; k < mesh->dim; k++)
      for (panta_index c = 0; c < mesh->owned.cells; c++)
        self->force[k][c] += system->load[k][c] + system->gain[k][c];
    for (panta_index v = 0; v < mesh->owned.vertices; v++)
      self->volume[v] += equation->rhs[v] / (solver->step.dt * self->enthalpy[v]);
    precondition(self, self->gmres.basis[0]);
    if (cycle == 0)
      goal = panta_scaled_tolerance(solver, PANTA_CREEPING_TOLERANCE) *
             panta_gmres_norm(&self->gmres, self->gmres.basis[0]);
    const int iterations =
        panta_gmres_correct(&self->gmres, goal, PANTA_GMRES_DEPTH, self->solution);
    self->solver->progress.iterations += iterations;
    if (iterations < PANTA_GMRES_DEPTH)
      break;
  }
}

static void adopt_pressure(const panta_creeping *self, double share) {
  panta_solver *solver = self->solver;
  const panta_mesh *mesh = solver->mesh;
  panta_pressure_equation *equation = &solver->equation;
  memcpy(self->q, pressures_in(self, self->solution), mesh->owned.vertices * sizeof(double));
  differentiate(self);
  add_pressure_force(self, system_of(self)->load);
  for (int k = 0; k < mesh->dim; k++)
    for (panta_index c = 0; c < mesh->owned.cells; c++)
      solver->diffusion->viscosity->push[k][c] *= share;
  for (panta_index v = 0; v < mesh->vertices; v++) {
    self->q[v] *= share;
    self->p_predicted[v] = equation->p_predicted[v] + self->q[v];
    self->p_explicit[v] = equation->p_explicit[v] + self->q[v];
  }
  panta_keep_remainder(solver, self->q, self->p_predicted, self->remainder);
  if (equation->predicted_remainder)
    equation->predicted_remainder = self->remainder;
  equation->p_predicted = self->p_predicted;
  equation->p_explicit = solver->step.moves ? self->p_explicit : self->p_predicted;
  panta_find_pressure_gradient(solver, equation->p_explicit, solver->step.moves);
}

panta_status panta_creeping_predict(panta_solver *solver, double share, panta_error *error) {
  panta_creeping *self = solver->diffusion->viscosity->creeping;
  double reference = 0;
  bool is_new;
  /* A pass of the pressure stage gives its residual, and the pressures that boundaries fix. */
  const double released = panta_stage_interpolate(solver, 0);
  PANTA_TRY(panta_stage_solve_pressure(solver, 0, released, &reference, error));
  panta_begin_phase(&solver->fields, PANTA_IN_INTERPOLATE);
  solver->latest_p = solver->equation.p_explicit;
  PANTA_TRY(panta_p1_list_cells(&solver->p1, &solver->pool, error));
  PANTA_TRY(panta_system_precondition(solver, system_of(self), &is_new, error));
  measure_mobility(self);
  measure_vertices(self, share);
  PANTA_TRY(keep_darcy(self, is_new, error));
  solve(self, share);
  adopt_pressure(self, share);
  return PANTA_OK;
}
