#include "stages/diffusion/system.h"

#include "mesh/geometry.h"

#include <float.h>

static void declare_components(panta_solver *solver, const char *name, int count, double **arrays) {
  for (int k = 0; k < count; k++)
    PANTA_DECLARE(solver, name, CELLS, DERIVED, &arrays[k]);
}

void panta_diffusion_declare_work(panta_solver *solver, int components,
                                  panta_diffusion_work *work) {
  const size_t slots = PANTA_MAX_CORNERS * (size_t)solver->step.stride;
  for (int k = 0; k < components; k++)
    PANTA_DECLARE(solver, "slots", ELEMENTS, DERIVED, &work->slots[k], .length = slots);
  if (components > 1)
    PANTA_DECLARE(solver, "power", ELEMENTS, DERIVED, &work->power, .length = slots);
  declare_components(solver, "residual", components, work->residual);
  declare_components(solver, "direction", components, work->direction);
  declare_components(solver, "image", components, work->image);
  declare_components(solver, "change", components, work->change);
}

/* A corner's place, seen from the middle of a face. That is the same across a periodic one. */
static void corner_from_face(const panta_simplex *s, int dim, int face, int corner,
                             double place[3]) {
  for (int k = 0; k < 3; k++) {
    place[k] = s->corner[corner][k];
    for (int j = 0; j < dim; j++)
      place[k] -= s->corner[j + (j >= face)][k] / dim;
  }
}

/* By places, since two corners may share a vertex in a narrow periodic mesh. */
static void match_cells(const panta_mesh *mesh, panta_index e, int a, panta_index *const *across) {
  const panta_index slot = panta_slot_across(mesh, panta_slot(e, a)),
                    other = panta_slot_element(slot);
  const panta_simplex own = panta_element_simplex(mesh, e),
                      next = panta_element_simplex(mesh, other);
  const int dim = mesh->dim, b = panta_slot_face(slot);
  for (int j = 0; j < dim; j++) {
    double place[3], candidate[3], least = INFINITY;
    corner_from_face(&own, dim, a, j + (j >= a), place);
    for (int i = 0; i < dim; i++) {
      corner_from_face(&next, dim, b, i + (i >= b), candidate);
      const double distance = panta_space_distance(place, candidate);
      if (distance < least)
        across[dim * a + j][e] = mesh->element_cell[i + (i >= b)][other];
      least = panta_min(least, distance);
    }
  }
}

static void list_cells_across(panta_solver *solver, panta_diffusion_system *system) {
  const panta_mesh *mesh = solver->mesh;
  for (int n = 0; n < mesh->dim * (mesh->dim + 1); n++)
    system->across[n] = PANTA_ARRAY(&solver->pool, panta_index, mesh->near.elements);
  for (panta_index e = 0; !solver->pool.exhausted && e < mesh->near.elements; e++)
    for (int a = 0; a <= mesh->dim; a++)
      match_cells(mesh, e, a, system->across);
}

void panta_system_declare(panta_solver *solver, const char *name, int components,
                          const panta_diffusion_work *work, panta_diffusion_system *system) {
  *system = (panta_diffusion_system){.components = components, .work = work};
  PANTA_DECLARE(solver, "coefficient", ELEMENTS, DERIVED, &system->coefficient);
  PANTA_DECLARE(solver, "mass", CELLS, DERIVED, &system->mass);
  PANTA_DECLARE(solver, "diagonal", CELLS, DERIVED, &system->diagonal);
  system->held = PANTA_ARRAY(&solver->pool, double,
                             (size_t)components *components * solver->mesh->boundary_faces);
  declare_components(solver, "diffused", components, system->x);
  declare_components(solver, "load", components, system->load);
  declare_components(solver, "gain", components, system->gain);
  if (components > 1) {
    PANTA_DECLARE(solver, "penalty", CELLS, DERIVED, &system->penalty);
    list_cells_across(solver, system);
  }
  panta_kept_declare(solver, name, true, components, &system->kept);
}

static void sum_slots(const panta_solver *solver, int components, double *const *slots,
                      double *const *sum) {
  const panta_diffusion_job job = {
      .step = &solver->step, .in = {.components = components}, .out = {.slots = slots, .sum = sum}};
  panta_over_owned_cells(solver, solver->kernels->sum_slots, &job);
}

/* The harmonic mean keeps a stiff plug from stiffening the fluid beside it. */
static void weigh_jumps(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  (void)tally;
  const panta_diffusion_job *job = context;
  const panta_mesh *mesh = job->step->mesh;
  for (panta_index c = begin; c < end; c++) {
    const double first = job->in.coefficient[panta_slot_element(mesh->cell_slot[0][c])];
    const double second = job->in.coefficient[panta_slot_element(mesh->cell_slot[1][c])];
    job->out.sum[0][c] =
        2 * panta_penalty_scale(job->step, c) * first * (second / (first + second));
    job->out.sum[1][c] +=
        2 * (mesh->dim - 1) * job->out.sum[0][c]; /* about its part in the diagonal */
  }
}

void panta_system_weigh(const panta_solver *solver, const panta_diffusion_system *system) {
  const panta_diffusion_job job = {.step = &solver->step,
                                   .in = {.coefficient = system->coefficient},
                                   .out = {.slots = system->work->slots,
                                           .sum = (double *[]){system->penalty, system->diagonal}}};
  panta_over_ranges(solver->mesh->near.elements, solver->kernels->weigh_diagonal, &job);
  sum_slots(solver, 1, system->work->slots, &system->diagonal);
  if (system->components == 1)
    return;
  panta_over_owned_cells(solver, weigh_jumps, &job);
  panta_halo_exchange(solver->mesh->halo.near_cells, &system->penalty, 1);
}

static void tally_stiffness(const void *context, panta_index begin, panta_index end,
                            panta_tally *tally) {
  const panta_diffusion_system *system = context;
  double most = 0;
#pragma omp simd reduction(max : most)
  for (panta_index c = begin; c < end; c++)
    most = panta_max(most, system->diagonal[c] / system->mass[c]);
  tally->max[0] = most;
}

void panta_system_measure(const panta_solver *solver, panta_diffusion_system *system) {
  system->stiffness = panta_over_domain(solver->mesh->owned.cells, tally_stiffness, system).max[0];
}

void panta_system_apply(const panta_solver *solver, const panta_diffusion_system *system,
                        double *const *x, double *const *gain, double *dissipation) {
  const panta_mesh *mesh = solver->mesh;
  const panta_diffusion_work *work = system->work;
  const panta_diffusion_job job = {
      .step = &solver->step,
      .in = {.coefficient = system->coefficient,
             .x = x,
             .penalty = system->penalty,
             .across = system->across},
      .out = {.slots = work->slots, .power = dissipation ? work->power : NULL}};
  panta_halo_exchange(mesh->halo.near_cells, x, system->components);
  if (system->components == 1) {
    panta_over_ranges(mesh->near.elements, solver->kernels->conduct, &job);
  } else {
    panta_halo_exchange(mesh->halo.far_cells, x, system->components);
    panta_over_ranges(mesh->near.elements, solver->kernels->exert_viscous_stress, &job);
  }
  sum_slots(solver, system->components, work->slots, gain);
  if (dissipation)
    sum_slots(solver, 1, &work->power, &dissipation);
}

void panta_system_release(const panta_solver *solver, const panta_diffusion_system *system,
                          double *const *values) {
  const int count = system->components;
  const double *held = system->held;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    double part[3] = {0};
    for (int i = 0; i < count; i++)
      for (int k = 0; k < count; k++)
        part[i] += *held++ * values[k][c];
    for (int i = 0; i < count; i++)
      values[i][c] -= part[i];
  }
}

/* How far mass and diagonal have grown and shrunk since the inverse was built. */
static void tally_drift(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_diffusion_system *system = context;
  for (panta_index c = begin; c < end; c++) {
    const double mass = system->mass[c] / system->kept.mass[c];
    const double diagonal = system->diagonal[c] / system->kept.diagonal[c];
    tally->max[0] = panta_max(tally->max[0], panta_max(mass, diagonal));
    tally->max[1] = panta_max(tally->max[1], 1 / panta_min(mass, diagonal));
  }
}

/* The mass, and a spring in the held directions. */
static void keep_matrix(const panta_solver *solver, panta_diffusion_system *system) {
  panta_kept_inverse *kept = &system->kept;
  const size_t count = system->components, size = count * count;
  panta_kept_set_weights(solver, system->coefficient, kept);
  for (panta_index c = 0; c < kept->rows; c++) {
    kept->mass[c] = system->mass[c];
    kept->diagonal[c] = system->diagonal[c];
    const double mass = panta_max(system->mass[c], PANTA_LEAST_MASS_SHARE * system->diagonal[c]);
    for (size_t n = 0; n < size; n++)
      kept->block[size * c + n] = n % (count + 1) == 0 ? mass : 0;
  }
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    for (size_t n = 0; n < size; n++)
      kept->block[size * c + n] += PANTA_HOLDING_SPRING * (system->mass[c] + system->diagonal[c]) *
                                   system->held[size * f + n];
  }
}

panta_status panta_system_precondition(panta_solver *solver, panta_diffusion_system *system,
                                       bool *is_new, panta_error *error) {
  *is_new = panta_ranks_any(*system->kept.is_built == 0);
  if (!*is_new) {
    const panta_tally drift = panta_over_domain(system->kept.rows, tally_drift, system);
    *is_new = drift.max[0] * drift.max[1] > PANTA_MOST_DRIFT;
  }
  if (!*is_new)
    return panta_kept_ready(solver, &system->kept, error);
  keep_matrix(solver, system);
  return panta_kept_build(solver, &system->kept, error);
}

/* ---- Conjugate gradients ---- */

typedef struct iteration {
  const panta_diffusion_system *system;
  double alpha, beta;
  bool is_strong; /* the preconditioner is the kept inverse, and not the diagonal */
} iteration;

/* Sums, each weighted so that the first three are squares of values of x, times the mass. */
enum { RESIDUAL, CHANGE, ROUNDING, PRODUCT };

static void start_residual(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const panta_diffusion_system *system = ((const iteration *)context)->system;
  const panta_diffusion_work *work = system->work;
  double rounding = 0;
  for (int k = 0; k < system->components; k++)
#pragma omp simd reduction(+ : rounding)
    for (panta_index c = begin; c < end; c++) {
      const double noise = DBL_EPSILON * (system->mass[c] + system->diagonal[c]) * system->x[k][c];
      work->residual[k][c] = system->load[k][c] + system->gain[k][c];
      work->change[k][c] = work->direction[k][c] = work->image[k][c] = 0;
      rounding += noise * noise / system->mass[c];
    }
  tally->sum[ROUNDING] = rounding;
}

/* Goes alpha along the direction, whose (mass + K) times is in `image`. Leaves Jacobi's
 * preconditioned residual there. */
static void advance(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const iteration *job = context;
  const panta_diffusion_system *system = job->system;
  const panta_diffusion_work *work = system->work;
  const double alpha = job->alpha, *mass = system->mass, *diagonal = system->diagonal;
  double residual = 0, change = 0, product = 0;
  for (int k = 0; k < system->components; k++) {
    double *r = work->residual[k], *dx = work->change[k], *image = work->image[k];
    const double *direction = work->direction[k];
#pragma omp simd reduction(+ : residual, change, product)
    for (panta_index c = begin; c < end; c++) {
      const double both = 1 / (mass[c] * (mass[c] + diagonal[c]));
      dx[c] += alpha * direction[c];
      r[c] -= alpha * (mass[c] * direction[c] - image[c]);
      image[c] = r[c] * mass[c] * both;
      residual += r[c] * r[c] * (mass[c] + diagonal[c]) * both;
      change += mass[c] * dx[c] * dx[c];
      product += r[c] * image[c];
    }
  }
  *tally = (panta_tally){.sum = {[RESIDUAL] = residual, [CHANGE] = change, [PRODUCT] = product}};
}

static void weigh_residual(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const panta_diffusion_system *system = ((const iteration *)context)->system;
  double product = 0;
  for (int k = 0; k < system->components; k++)
#pragma omp simd reduction(+ : product)
    for (panta_index c = begin; c < end; c++)
      product += system->work->residual[k][c] * system->work->image[k][c];
  tally->sum[PRODUCT] = product;
}

static void turn(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  (void)tally;
  const iteration *job = context;
  const panta_diffusion_work *work = job->system->work;
  const double beta = job->beta;
  for (int k = 0; k < job->system->components; k++)
#pragma omp simd
    for (panta_index c = begin; c < end; c++)
      work->direction[k][c] = work->image[k][c] + beta * work->direction[k][c];
}

/* d.(mass + K) d, with -K d in `image`. */
static void weigh_direction(const void *context, panta_index begin, panta_index end,
                            panta_tally *tally) {
  const panta_diffusion_system *system = ((const iteration *)context)->system;
  double curvature = 0;
  for (int k = 0; k < system->components; k++) {
    const double *d = system->work->direction[k], *image = system->work->image[k];
#pragma omp simd reduction(+ : curvature)
    for (panta_index c = begin; c < end; c++)
      curvature += d[c] * (system->mass[c] * d[c] - image[c]);
  }
  tally->sum[PRODUCT] = curvature;
}

static void add_change(const void *context, panta_index begin, panta_index end,
                       panta_tally *tally) {
  (void)tally;
  const panta_diffusion_system *system = ((const iteration *)context)->system;
  for (int k = 0; k < system->components; k++)
#pragma omp simd
    for (panta_index c = begin; c < end; c++)
      system->x[k][c] += system->work->change[k][c];
}

/* The conservative update leaves residual / mass in x, so that is what the tolerance bounds. */
static panta_status iterate(const panta_solver *solver, iteration job, double tolerance,
                            panta_error *error) {
  const panta_diffusion_system *system = job.system;
  const panta_diffusion_work *work = system->work;
  const panta_index cells = solver->mesh->owned.cells;
  const double rounding = panta_over_domain(cells, start_residual, &job).sum[ROUNDING];
  panta_system_release(solver, system, work->residual);
  double previous = INFINITY;
  for (int n = 0; n < PANTA_MOST_DIFFUSION_ITERATIONS; n++) {
    const panta_tally seen = panta_over_domain(cells, advance, &job);
    PANTA_REQUIRE(isfinite(seen.sum[RESIDUAL]), error, PANTA_FAILED,
                  "viscosity or conduction is not finite. A value has overflowed; check the units "
                  "of material.mu and material.kappa, and material.rheology");
    if (seen.sum[RESIDUAL] <= tolerance * tolerance * seen.sum[CHANGE] + rounding + DBL_MIN) {
      panta_over_ranges(cells, add_change, &job);
      return PANTA_OK;
    }
    double product = seen.sum[PRODUCT];
    if (job.is_strong) {
      panta_kept_apply(&system->kept, work->residual, work->image);
      panta_system_release(solver, system, work->image);
      product = panta_over_domain(cells, weigh_residual, &job).sum[PRODUCT];
    }
    job.beta = product / previous;
    previous = product;
    panta_over_ranges(cells, turn, &job);
    panta_system_apply(solver, system, work->direction, work->image, NULL);
    panta_system_release(solver, system, work->image);
    job.alpha = product / panta_over_domain(cells, weigh_direction, &job).sum[PRODUCT];
  }
  return PANTA_FAIL(error, PANTA_FAILED,
                    "the solve of viscosity or conduction does not converge; check the mesh for "
                    "slivers, and bound the viscosity of material.rheology");
}

panta_status panta_system_solve(panta_solver *solver, panta_diffusion_system *system,
                                double tolerance, double *dissipation, panta_error *error) {
  if (system->stiffness > PANTA_EXPLICIT_STIFFNESS) {
    const double most =
        solver->mesh->dim == 2 ? PANTA_JACOBI_STIFFNESS_2D : PANTA_JACOBI_STIFFNESS_3D;
    const iteration job = {.system = system, .is_strong = system->stiffness > most};
    bool is_new;
    if (job.is_strong)
      PANTA_TRY(panta_system_precondition(solver, system, &is_new, error));
    panta_system_apply(solver, system, system->x, system->gain, NULL);
    PANTA_TRY(iterate(solver, job, panta_scaled_tolerance(solver, tolerance), error));
  }
  panta_system_apply(solver, system, system->x, system->gain, dissipation);
  return PANTA_OK;
}
