#include "stages/scalars.h"

#include "base/ranks.h"
#include "stages/boundary/boundary.h"
#include "stages/steady/steady.h"

#include <string.h>

static void declare_work(panta_solver *solver, const char *name, panta_record_location location,
                         double **values, size_t per_entity) {
  const size_t entities = location == PANTA_AT_CELLS      ? solver->mesh->cells
                          : location == PANTA_AT_ELEMENTS ? solver->step.stride
                                                          : solver->mesh->boundary_faces;
  panta_declare(&solver->fields, (panta_declaration){.name = name,
                                                     .location = location,
                                                     .role = PANTA_SCRATCH,
                                                     .values = values,
                                                     .phases = PANTA_IN_TRANSPORT,
                                                     .length = per_entity * entities});
}

void panta_declare_scalars(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  const int dim = solver->mesh->dim;
  panta_scalars *scalars = solver->scalars = PANTA_ARRAY(&solver->pool, panta_scalars, 1);
  if (!scalars)
    return;
  for (int k = 0; k < problem->scalar_count; k++) {
    const char *name = panta_pool_format(&solver->pool, "scalar_%s", problem->scalars[k].name);
    PANTA_DECLARE(solver, name, CELLS, EVOLVED, &scalars->now[k], .next = &scalars->next[k]);
    PANTA_DECLARE(solver, "initial_scalar", BOUNDARY_FACES, DERIVED, &scalars->initial[k]);
  }
  panta_scalar_work *work = &scalars->work;
  declare_work(solver, "scalar_gain", PANTA_AT_ELEMENTS, &work->gain, PANTA_MAX_CORNERS);
  declare_work(solver, "scalar_offered", PANTA_AT_ELEMENTS, &work->offered, PANTA_MAX_CORNERS);
  declare_work(solver, "scalar_demanded", PANTA_AT_ELEMENTS, &work->demanded, PANTA_MAX_CORNERS);
  declare_work(solver, "scalar_bounds", PANTA_AT_ELEMENTS, &work->bounds, 2);
  declare_work(solver, "scalar_element_gradient", PANTA_AT_ELEMENTS, &work->element_gradient,
               PANTA_PACKED_VECTOR(dim));
  for (int pair = 0; pair < dim * (dim + 1) / 2; pair++)
    declare_work(solver, "scalar_correction", PANTA_AT_ELEMENTS, &work->correction[pair], 1);
  double **const at_cells[] = {&work->least,     &work->most,           &work->low_order,
                               &work->half_step, &work->share[0],       &work->share[1],
                               &scalars->given,  &scalars->transported, &scalars->rho_before,
                               &scalars->mixed};
  for (size_t n = 0; n < sizeof at_cells / sizeof *at_cells; n++)
    declare_work(solver, "scalar_work", PANTA_AT_CELLS, at_cells[n], 1);
  for (int k = 0; k < dim; k++)
    declare_work(solver, "scalar_gradient", PANTA_AT_CELLS, &work->gradient[k], 1);
  declare_work(solver, "entering_scalars", PANTA_AT_BOUNDARY_FACES, &scalars->entering,
               problem->scalar_count);
  declare_work(solver, "imposed_scalars", PANTA_AT_BOUNDARY_FACES, &scalars->imposed,
               problem->scalar_count);
  declare_work(solver, "scalar_start", PANTA_AT_BOUNDARY_FACES, &scalars->start, 1);
  declare_work(solver, "scalar_target", PANTA_AT_BOUNDARY_FACES, &scalars->target, 1);
  PANTA_DECLARE(solver, "donated_scalar", VERTICES, SCRATCH, &scalars->donated,
                .phases = PANTA_IN_TRANSPORT);
  panta_declare_scalar_diffusion(solver);
}

void panta_scalars_start(panta_solver *solver) {
  for (int k = 0; k < solver->problem->scalar_count; k++)
    for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
      solver->scalars->initial[k][f] = solver->scalars->now[k][solver->mesh->boundary_cell[f]];
}

/* The mass that leaves by a boundary face in the step, as a share of its cell's. */
static double leaving_share(const panta_solver *solver, panta_index f) {
  const panta_index c = solver->mesh->boundary_cell[f];
  return solver->step.dt * solver->mass_outflow[f] /
         (solver->star.cell[0][c] * solver->step.after.cell_volume[c]);
}

/* A boundary cell's size leaves out its outer face, so it may take in twice its mass in a step.
 * Half of what enters is therefore mixed in before the fluxes, which keeps the bounds. */
static void let_in_first_half(const panta_solver *solver, double *Y, const double *entering) {
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    const double half = -0.5 * solver->step.dt * solver->mass_outflow[f];
    if (half > 0)
      Y[c] += half / (half + solver->now.cell[0][c] * solver->step.before.cell_volume[c]) *
              (entering[f] - Y[c]);
  }
}

static void let_in_second_half(const panta_solver *solver, const double *Y,
                               const double *entering) {
  const panta_scalar_work *work = &solver->scalars->work;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    if (solver->mass_outflow[f] >= 0)
      continue;
    work->low_order[c] -= 0.5 * leaving_share(solver, f) * (entering[f] - Y[c]);
    work->least[c] = panta_min(work->least[c], entering[f]);
    work->most[c] = panta_max(work->most[c], entering[f]);
  }
}

/* What leaves has the value of mid-step, as far as the bounds allow. */
static void correct_what_leaves(const panta_solver *solver, double *Y) {
  const panta_scalar_work *work = &solver->scalars->work;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    if (solver->mass_outflow[f] > 0)
      Y[c] = panta_max(work->least[c], panta_min(work->most[c], Y[c] - leaving_share(solver, f) *
                                                                           work->half_step[c]));
  }
}

static void share_cells(const panta_solver *solver, double *const *arrays, int count) {
  panta_halo_exchange(solver->mesh->halo.near_cells, arrays, count);
}

static void over_near_elements(const panta_solver *solver, panta_range_task *task,
                               const panta_scalar_job *job) {
  panta_over_ranges(solver->mesh->near.elements, task, job);
}

static void take_low_order_step(const panta_solver *solver, const panta_scalar_job *job) {
  over_near_elements(solver, solver->kernels->bound_scalar, job);
  panta_over_owned_cells(solver, solver->kernels->predict_scalar, job);
}

static void add_limited_corrections(const panta_solver *solver, const panta_scalar_job *job) {
  share_cells(solver, (double *[]){job->out.work->least, job->out.work->most}, 2);
  over_near_elements(solver, solver->kernels->correct_scalar, job);
  panta_over_owned_cells(solver, solver->kernels->limit_scalar, job);
  share_cells(solver, job->out.work->share, 2);
  over_near_elements(solver, solver->kernels->sum_scalar_corrections, job);
  panta_over_owned_cells(solver, solver->kernels->update_scalar, job);
}

static bool has_open_boundary(const panta_solver *solver) {
  for (int n = 0; n < solver->problem->boundary_count; n++)
    if (solver->patches[n].rule.surface == PANTA_BC_OPEN)
      return true;
  return false;
}

static panta_scalar_job advection_job(const panta_solver *solver, int k, const double *Y) {
  return (panta_scalar_job){.step = &solver->step,
                            .in = {.Y = Y,
                                   .rho = solver->star.cell[0],
                                   .advects = true,
                                   .mass_flux = solver->star.mass_flux,
                                   .velocity = solver->primitive.velocity,
                                   .rate = solver->step.forcing.scalar_rate[k]},
                            .out = {.work = &solver->scalars->work, .Y = solver->scalars->next[k]}};
}

static void advect(const panta_solver *solver, int k, const double *Y) {
  const panta_scalars *scalars = solver->scalars;
  const panta_scalar_work *work = &scalars->work;
  const panta_scalar_job job = advection_job(solver, k, Y);
  take_low_order_step(solver, &job);
  let_in_second_half(solver, Y, panta_scalar_row(solver, scalars->entering, k));
  if (!solver->step.scheme.second_order) {
    memcpy(scalars->next[k], work->low_order, solver->mesh->owned.cells * sizeof(double));
    return;
  }
  share_cells(
      solver,
      (double *[]){work->half_step, work->gradient[0], work->gradient[1], work->gradient[2]},
      1 + solver->mesh->dim);
  add_limited_corrections(solver, &job);
  correct_what_leaves(solver, scalars->next[k]);
}

/* The steps in unit time that keep explicit diffusion bounded. */
static double diffusion_rate(const panta_solver *solver, int k) {
  const double inverse_size = solver->step.pace ? solver->search->local.inverse_size
                                                : solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  return PANTA_DIFFUSION_RATE * solver->problem->scalars[k].diffusivity * inverse_size *
         inverse_size;
}

/* Diffusion over half a step, in place. The Dirichlet cells go evenly to `target`, at the faces. */
static panta_status diffuse(panta_solver *solver, int k, double *rho, double *Y,
                            const double *target, panta_error *error) {
  const panta_step *step = &solver->step;
  const double needed = ceil(0.5 * step->dt * diffusion_rate(solver, k));
  if (needed > PANTA_DIFFUSION_SUBSTEPS) {
    share_cells(solver, &rho, 1);
    return panta_scalar_diffuse_implicitly(solver, k, 0.5 * step->dt, rho, target, Y, error);
  }
  const int substeps = (int)needed;
  const double diffusion = solver->problem->scalars[k].diffusivity * 0.5 * step->dt / substeps;
  const panta_scalar_job job = {.step = step,
                                .in = {.Y = Y, .rho = rho, .diffusion = diffusion},
                                .out = {.work = &solver->scalars->work, .Y = Y}};
  const panta_index faces = solver->mesh->owned.boundary_faces, *cell = solver->mesh->boundary_cell;
  double *start = solver->scalars->start;
  for (panta_index f = 0; f < faces; f++)
    start[f] = Y[cell[f]];
  for (int n = 1; n <= substeps; n++) {
    share_cells(solver, (double *[]){Y, rho}, 2);
    take_low_order_step(solver, &job);
    add_limited_corrections(solver, &job);
    for (panta_index f = 0; f < faces; f++)
      if (panta_scalars_is_imposed(solver, k, f))
        Y[cell[f]] = start[f] + (target[f] - start[f]) * n / substeps;
  }
  return PANTA_OK;
}

/* On the old mesh. A Dirichlet cell takes diffusion's part of its change alone: the whole, less
 * that of advection and sources. With the whole, the splitting would lose an order. */
static panta_status diffuse_first_half(panta_solver *solver, int k, double *Y, panta_error *error) {
  const panta_scalars *scalars = solver->scalars;
  const panta_scalar_work *work = &scalars->work;
  const double *imposed = panta_scalar_row(solver, scalars->imposed, k);
  if (has_open_boundary(solver)) {
    const panta_scalar_job job = advection_job(solver, k, Y);
    take_low_order_step(solver, &job);
  }
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    if (panta_scalars_is_imposed(solver, k, f))
      scalars->target[f] = panta_max(panta_min(work->least[c], imposed[f]),
                                     panta_min(panta_max(work->most[c], imposed[f]),
                                               0.5 * (Y[c] + imposed[f]) - work->half_step[c]));
  }
  PANTA_SWAP(panta_geometry, solver->step.after, solver->step.before);
  const panta_status status = diffuse(solver, k, solver->now.cell[0], Y, scalars->target, error);
  PANTA_SWAP(panta_geometry, solver->step.after, solver->step.before);
  return status;
}

static void add_sources(const panta_solver *solver, int k, double sign, double *Y) {
  const panta_forcing *forcing = &solver->step.forcing;
  for (panta_index c = 0; forcing->has_sources && c < solver->mesh->owned.cells; c++)
    Y[c] += sign * panta_cell_step(&solver->step, c) * forcing->scalar_rate[k][c];
}

/* What the sources are about to add diffuses too. */
static panta_status diffuse_second_half(panta_solver *solver, int k, double *Y,
                                        panta_error *error) {
  add_sources(solver, k, 1, Y);
  PANTA_TRY(diffuse(solver, k, solver->star.cell[0], Y,
                    panta_scalar_row(solver, solver->scalars->imposed, k), error));
  add_sources(solver, k, -1, Y);
  return PANTA_OK;
}

/* Strang's splitting: half of the diffusion, the advection, and the other half. */
static panta_status transport_scalar(panta_solver *solver, int k, panta_error *error) {
  const panta_scalars *scalars = solver->scalars;
  const bool diffuses = solver->problem->scalars[k].diffusivity > 0;
  double *Y = scalars->now[k];
  if (diffuses || has_open_boundary(solver)) {
    Y = memcpy(scalars->mixed, Y, solver->mesh->near.cells * sizeof *Y);
    if (diffuses)
      PANTA_TRY(diffuse_first_half(solver, k, Y, error));
    let_in_first_half(solver, Y, panta_scalar_row(solver, scalars->entering, k));
    share_cells(solver, &Y, 1);
  }
  advect(solver, k, Y);
  return diffuses ? diffuse_second_half(solver, k, scalars->next[k], error) : PANTA_OK;
}

panta_status panta_scalars_transport(panta_solver *solver, panta_error *error) {
  if (solver->problem->boundary_count > 0)
    PANTA_TRY(panta_ranks_agree(panta_scalars_ask_boundaries(solver, error), error));
  for (int k = 0; k < solver->problem->scalar_count; k++)
    PANTA_TRY(transport_scalar(solver, k, error));
  return PANTA_OK;
}

void panta_scalars_note_density(panta_solver *solver) {
  memcpy(solver->scalars->rho_before, solver->star.cell[0],
         solver->mesh->near.cells * sizeof(double));
}

void panta_scalars_redistribute(panta_solver *solver, panta_redistribution_job job) {
  panta_scalars *scalars = solver->scalars;
  const panta_state material = {.cell = {scalars->given}};
  const panta_redistribution vertex = {.dilatation = job.out.vertex->dilatation,
                                       .donated = {scalars->donated},
                                       .given = job.out.vertex->given};
  job.in.now = &material;
  job.out.vertex = &vertex;
  job.out.cell = &scalars->transported;
  for (int k = 0; k < solver->problem->scalar_count; k++) {
    double *Y = scalars->next[k];
    share_cells(solver, &Y, 1);
#pragma omp parallel for simd schedule(static)
    for (panta_index c = 0; c < solver->mesh->near.cells; c++) {
      scalars->given[c] = solver->now.cell[0][c] * Y[c];
      scalars->transported[c] = scalars->rho_before[c] * Y[c];
    }
    panta_over_owned_vertices(solver, solver->kernels->collect_scalar, &job);
    panta_boundary_donate_scalar(solver, Y, scalars->donated);
    panta_share_vertices(solver, &scalars->donated, 1);
    panta_over_owned_cells(solver, solver->kernels->redistribute_scalar, &job);
    panta_boundary_fill_scalar(solver, Y, scalars->donated, scalars->transported);
#pragma omp parallel for simd schedule(static)
    for (panta_index c = 0; c < solver->mesh->owned.cells; c++)
      Y[c] = scalars->transported[c] / solver->star.cell[0][c];
  }
}

typedef struct integrand {
  const double *volume, *rho, *Y;
} integrand;

static void integrate(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const integrand *of = context;
  for (panta_index c = begin; c < end; c++)
    tally->sum[0] += of->volume[c] * of->rho[c] * of->Y[c];
}

void panta_scalars_total(const panta_solver *solver, double *totals) {
  for (int k = 0; k < solver->problem->scalar_count; k++) {
    const integrand of = {solver->step.after.cell_volume, solver->now.cell[0],
                          solver->scalars->now[k]};
    totals[k] = panta_over_domain(solver->mesh->owned.cells, integrate, &of).sum[0];
  }
}

double panta_scalars_longest_step(const panta_solver *solver) {
  double rate = 0;
  for (int k = 0; k < solver->problem->scalar_count; k++)
    rate = panta_max(rate, diffusion_rate(solver, k));
  return panta_max(2 * PANTA_DIFFUSION_SUBSTEPS / rate,
                   PANTA_DIFFUSION_GROWTH * solver->progress.time);
}

double panta_solver_cell_scalar(const panta_solver *solver, panta_index cell, int scalar) {
  return solver->scalars->now[scalar][cell];
}
