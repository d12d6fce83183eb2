#include "stages/scalars.h"

#include "base/ranks.h"
#include "stages/motion/motion.h"

#include <string.h>

static void declare_work(panta_solver *solver, const char *name, panta_record_location location,
                         double **values, size_t per_entity) {
  const size_t entities = location == PANTA_AT_CELLS ? solver->mesh->cells : solver->step.stride;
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
    PANTA_DECLARE(solver, "entering_scalar", BOUNDARY_FACES, SCRATCH, &scalars->entering[k],
                  .phases = PANTA_IN_TRANSPORT);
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
  PANTA_DECLARE(solver, "donated_scalar", VERTICES, SCRATCH, &scalars->donated,
                .phases = PANTA_IN_TRANSPORT);
}

void panta_scalars_start(panta_solver *solver) {
  for (int k = 0; k < solver->problem->scalar_count; k++)
    for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
      solver->scalars->initial[k][f] = solver->scalars->now[k][solver->mesh->boundary_cell[f]];
}

/* The field that gives what enters by a boundary, and its first scalar; NULL if there is none. */
static const panta_field *entering_field(const panta_boundary *boundary, int *first) {
  *first = 0;
  if (boundary->scalars.width > 0)
    return &boundary->scalars;
  *first = PANTA_SCALARS;
  for (int n = 0; n < boundary->condition.param_count; n++)
    if (boundary->condition.fields[n].width > PANTA_SCALARS)
      return &boundary->condition.fields[n];
  return NULL;
}

/* At mid-step, on the faces of a chunk that let material in. */
static panta_status ask_faces(panta_solver *solver, const panta_boundary *boundary,
                              panta_index begin, panta_error *error) {
  const panta_step *step = &solver->step;
  const int scalar_count = solver->problem->scalar_count;
  double x[3][PANTA_FACE_CHUNK], Y[PANTA_MAX_SCALARS][PANTA_FACE_CHUNK],
      *rows[PANTA_MAX_FIELD_WIDTH] = {0};
  panta_index faces[PANTA_FACE_CHUNK];
  int count = 0, first;
  for (panta_index n = begin; n < begin + PANTA_FACE_CHUNK && n < boundary->count; n++) {
    const panta_index f = faces[count] = boundary->faces[n];
    for (int k = 0; k < solver->mesh->dim; k++)
      x[k][count] =
          solver->faces[f].node[k] -
          (step->moves ? 0.5 * step->dt * step->ale.node_velocity[k][solver->mesh->boundary_cell[f]]
                       : 0);
    count += solver->mass_outflow[f] < 0;
  }
  const panta_field *field = entering_field(boundary, &first);
  for (int k = 0; k < scalar_count; k++)
    rows[first + k] = Y[k];
  if (field && count > 0)
    PANTA_TRY(panta_field_evaluate(
        field, count, (const double *const[]){x[0], x[1], solver->mesh->dim == 3 ? x[2] : NULL},
        solver->progress.time + 0.5 * step->dt, rows, error));
  for (int k = 0; k < scalar_count; k++)
    for (int i = 0; i < count; i++)
      solver->scalars->entering[k][faces[i]] =
          field ? Y[k][i] : solver->scalars->initial[k][faces[i]];
  return PANTA_OK;
}

static panta_status ask_boundaries(panta_solver *solver, panta_error *error) {
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_boundary *boundary = &solver->problem->boundaries[n];
    for (panta_index first = 0;
         solver->patches[n].rule.surface == PANTA_BC_OPEN && first < boundary->count;
         first += PANTA_FACE_CHUNK)
      PANTA_TRY(ask_faces(solver, boundary, first, error));
  }
  return PANTA_OK;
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

static void advect(const panta_solver *solver, int k) {
  const panta_scalars *scalars = solver->scalars;
  const panta_scalar_work *work = &scalars->work;
  double *Y = scalars->now[k];
  if (has_open_boundary(solver)) {
    Y = memcpy(scalars->mixed, Y, solver->mesh->near.cells * sizeof *Y);
    let_in_first_half(solver, Y, scalars->entering[k]);
    share_cells(solver, &Y, 1);
  }
  const panta_scalar_job job = {.step = &solver->step,
                                .in = {.Y = Y,
                                       .rho = solver->star.cell[0],
                                       .advects = true,
                                       .mass_flux = solver->star.mass_flux,
                                       .velocity = solver->primitive.velocity,
                                       .rate = solver->step.forcing.scalar_rate[k]},
                                .out = {.work = work, .Y = scalars->next[k]}};
  take_low_order_step(solver, &job);
  let_in_second_half(solver, Y, scalars->entering[k]);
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
  const double inverse_size = solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  return PANTA_DIFFUSION_RATE * solver->problem->scalars[k].diffusivity * inverse_size *
         inverse_size;
}

/* Nothing diffuses through the boundary. */
static void diffuse(const panta_solver *solver, int k) {
  double *Y = solver->scalars->next[k];
  const int substeps = (int)ceil(solver->step.dt * diffusion_rate(solver, k));
  const panta_scalar_job job = {
      .step = &solver->step,
      .in = {.Y = Y,
             .rho = solver->star.cell[0],
             .diffusion = solver->problem->scalars[k].diffusivity * solver->step.dt / substeps},
      .out = {.work = &solver->scalars->work, .Y = Y}};
  for (int n = 0; n < substeps; n++) {
    share_cells(solver, (double *[]){Y, solver->star.cell[0]}, 2);
    take_low_order_step(solver, &job);
    add_limited_corrections(solver, &job);
  }
}

panta_status panta_scalars_transport(panta_solver *solver, panta_error *error) {
  if (solver->problem->boundary_count > 0)
    PANTA_TRY(panta_ranks_agree(ask_boundaries(solver, error), error));
  for (int k = 0; k < solver->problem->scalar_count; k++) {
    advect(solver, k);
    if (solver->problem->scalars[k].diffusivity > 0)
      diffuse(solver, k);
  }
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
                                       .donated = {scalars->donated}};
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
    panta_share_vertices(solver, &scalars->donated, 1);
    panta_over_owned_cells(solver, solver->kernels->redistribute_scalar, &job);
    if (solver->has_free_surface)
      panta_surface_fill_cells(solver, scalars->donated, scalars->transported);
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
  return PANTA_DIFFUSION_SUBSTEPS / rate;
}

double panta_solver_cell_scalar(const panta_solver *solver, panta_index cell, int scalar) {
  return solver->scalars->now[scalar][cell];
}
