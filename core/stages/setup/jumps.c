/* Finds where the initial state jumps, and averages it there. */
#include "mesh/geometry.h"
#include "stages/scalars.h"
#include "stages/setup/initial.h"

_Static_assert(PANTA_MAX_FIELD_WIDTH <= 64, "a component is one bit of a cell's jumps");

typedef struct averager {
  panta_solver *solver;
  const panta_variation *variation;
  panta_samples *samples;
  double *vertex_weight; /* 0 where p is not averaged, else the tiny start of a sum */
  uint64_t *jumps;       /* of each cell: a bit for each component that jumps in it */
} averager;

static panta_status edge_has_jump(const averager *job, const panta_index point[2], int component,
                                  bool *jumps, panta_error *error) {
  double end[2][3], value[2];
  for (int n = 0; n < 2; n++) {
    panta_point_position(job->solver->mesh, point[n], end[n]);
    value[n] = job->variation->at_point[component][point[n]];
  }
  const double change = fabs(value[1] - value[0]);
  *jumps = true;
  for (int n = 0; *jumps && n < PANTA_BISECTIONS; n++) {
    double middle[3];
    for (int k = 0; k < 3; k++)
      middle[k] = 0.5 * (end[0][k] + end[1][k]);
    job->samples->count = 0;
    panta_samples_add(job->samples, middle);
    PANTA_TRY(panta_samples_take(job->solver, job->samples, error));
    const double between = job->samples->state[component][0];
    const int calmer = fabs(between - value[1]) < fabs(between - value[0]);
    value[calmer] = between;
    for (int k = 0; k < 3; k++)
      end[calmer][k] = middle[k];
    *jumps = fabs(value[1] - value[0]) > PANTA_LASTING_SHARE * change;
  }
  return PANTA_OK;
}

static double least_jump(const averager *job, int component, double value) {
  const double size = component == PANTA_RHO ? value
                      : component == PANTA_P ? fabs(value + job->solver->problem->material.p_ref)
                                             : INFINITY;
  return PANTA_LEAST_JUMP * panta_min(job->variation->range[component], size);
}

static panta_status mark_element(const averager *job, panta_index e, int component,
                                 panta_error *error) {
  const panta_mesh *mesh = job->solver->mesh;
  const double *value = job->variation->at_point[component];
  panta_index extreme[2] = {mesh->element_point[0][e], mesh->element_point[0][e]};
  for (int a = 1; a <= mesh->dim; a++) {
    const panta_index point = mesh->element_point[a][e];
    extreme[0] = value[point] < value[extreme[0]] ? point : extreme[0];
    extreme[1] = value[point] > value[extreme[1]] ? point : extreme[1];
  }
  bool jumps = false;
  if (value[extreme[1]] - value[extreme[0]] > least_jump(job, component, value[extreme[1]]))
    PANTA_TRY(edge_has_jump(job, extreme, component, &jumps, error));
  for (int a = 0; jumps && a <= mesh->dim; a++)
    if (component == PANTA_P)
      job->vertex_weight[mesh->element_vertex[a][e]] = 1e-300;
    else
      job->jumps[mesh->element_cell[a][e]] |= UINT64_C(1) << component;
  return PANTA_OK;
}

/* Adds a symmetric lattice of points in the part of the element that belongs to one face's cell. */
static void add_lattice(panta_samples *samples, const panta_simplex *simplex, int dim, int face,
                        double barycentric[][PANTA_MAX_CORNERS]) {
  const int steps = dim == 2 ? 5 : 3;
  for (int code = 0; code < (dim == 2 ? steps * steps : steps * steps * steps); code++) {
    const int index[3] = {code % steps, code / steps % steps, code / (steps * steps)};
    const int inward = steps - 1 - index[0] - index[1] - index[2];
    if (inward < 0)
      continue;
    double *lambda = barycentric[samples->count], x[3] = {0};
    for (int a = 0, j = 0; a <= dim; a++) {
      lambda[a] = (inward + 1.0 / (dim + 1)) / (steps * (dim + 1));
      if (a != face && j < 3)
        lambda[a] += (index[j++] + 1.0 / (dim + 1)) / steps;
      for (int k = 0; k < 3; k++)
        x[k] += lambda[a] * simplex->corner[a][k];
    }
    panta_samples_add(samples, x);
  }
}

/* The hat function cubed weighs about the vertex's own share of the element, and blurs less. */
static void add_to_vertices(const averager *job, panta_index e, double volume,
                            double barycentric[][PANTA_MAX_CORNERS]) {
  const panta_mesh *mesh = job->solver->mesh;
  double *p = job->solver->now.p;
  for (int a = 0; a <= mesh->dim; a++) {
    const panta_index v = mesh->element_vertex[a][e];
    for (int i = 0; job->vertex_weight[v] > 0 && i < job->samples->count; i++) {
      const double weight = volume * pow(barycentric[i][a], 3);
      job->vertex_weight[v] += weight;
      p[v] += weight / job->vertex_weight[v] * (job->samples->state[PANTA_P][i] - p[v]);
    }
  }
}

/* A component that does not jump keeps its value at the node, whose sample follows the lattices. */
static void keep_smooth_components(const averager *job, uint64_t jumps, int face, int count) {
  panta_samples *samples = job->samples;
  for (int n = 0; n < job->solver->problem->initial.width; n++)
    for (int i = 0; !(jumps >> n & 1) && i < count; i++)
      samples->state[n][face * count + i] = samples->state[n][samples->count + face];
}

/* A running mean of the conserved variables, which leaves a uniform one as it is. The cell's first
 * element comes first. */
static void add_to_cell(const averager *job, panta_index e, int face, double volume) {
  const panta_solver *solver = job->solver;
  const panta_step *step = &solver->step;
  const panta_mesh *mesh = step->mesh;
  const panta_index cell = mesh->element_cell[face][e];
  if (!job->jumps[cell])
    return;
  const int count = job->samples->count / (mesh->dim + 1);
  const double part = volume / (mesh->dim + 1);
  const bool is_first = mesh->cell_slot[0][cell] == panta_slot(e, face);
  double weight = is_first ? 0 : step->after.cell_volume[cell] - part;
  keep_smooth_components(job, job->jumps[cell], face, count);
  for (int i = face * count; i < (face + 1) * count; i++) {
    double q[PANTA_MAX_VARIABLES];
    panta_sample_conserved(step, job->samples, i, q);
    weight += part / count;
    const double share = part / count / weight;
    for (int v = 0; v < step->layout.count; v++)
      solver->now.cell[v][cell] += share * (q[v] - solver->now.cell[v][cell]);
    const double mass_share = share * q[0] / solver->now.cell[0][cell];
    for (int k = 0; k < solver->problem->scalar_count; k++) {
      double *Y = &solver->scalars->now[k][cell];
      *Y += mass_share * (job->samples->state[PANTA_SCALARS + k][i] - *Y);
    }
  }
}

static panta_status average_element(const averager *job, panta_index e, panta_error *error) {
  const panta_mesh *mesh = job->solver->mesh;
  bool is_needed = false;
  for (int a = 0; a <= mesh->dim; a++)
    is_needed |= job->vertex_weight[mesh->element_vertex[a][e]] > 0 ||
                 job->jumps[mesh->element_cell[a][e]] != 0;
  if (!is_needed)
    return PANTA_OK;

  const panta_simplex simplex = panta_element_simplex(mesh, e);
  double barycentric[PANTA_SAMPLE_CHUNK][PANTA_MAX_CORNERS];
  job->samples->count = 0;
  for (int face = 0; face <= mesh->dim; face++)
    add_lattice(job->samples, &simplex, mesh->dim, face, barycentric);
  const int lattice = job->samples->count;
  for (int face = 0; face <= mesh->dim; face++) {
    double node[3];
    panta_cell_node(mesh, mesh->element_cell[face][e], node);
    panta_samples_add(job->samples, node);
  }
  PANTA_TRY(panta_samples_take(job->solver, job->samples, error));
  job->samples->count = lattice;
  add_to_vertices(job, e, simplex.volume, barycentric);
  for (int face = 0; face <= mesh->dim; face++)
    add_to_cell(job, e, face, simplex.volume);
  return PANTA_OK;
}

panta_status panta_average_across_jumps(panta_solver *solver, const panta_variation *variation,
                                        panta_pool *work, panta_error *error) {
  const averager job = {solver, variation, PANTA_ARRAY(work, panta_samples, 1),
                        PANTA_ARRAY(work, double, solver->mesh->vertices),
                        PANTA_ARRAY(work, uint64_t, solver->mesh->cells)};
  PANTA_TRY(panta_pool_check(work, "the initial state", error));
  for (panta_index e = 0; e < solver->mesh->near.elements; e++)
    for (int n = 0; n < solver->problem->initial.width; n++)
      if (variation->at_point[n])
        PANTA_TRY(mark_element(&job, e, n, error));
  for (panta_index e = 0; e < solver->mesh->near.elements; e++)
    PANTA_TRY(average_element(&job, e, error));
  return PANTA_OK;
}
