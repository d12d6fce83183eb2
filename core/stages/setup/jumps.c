/* Finds where the initial state jumps, and averages it there. */
#include "mesh/geometry.h"
#include "stages/setup/initial.h"

enum { PRESSURE, CELL_VARIABLES };

typedef struct averager {
  panta_solver *solver;
  const panta_signature *signature;
  panta_samples *samples;
  double *vertex_weight; /* 0 where p is not averaged, else the tiny start of a sum */
  bool *averages_cell;
} averager;

static panta_status edge_has_jump(const averager *job, const panta_index point[2], int part,
                                  bool *jumps, panta_error *error) {
  double end[2][3], value[2];
  for (int n = 0; n < 2; n++) {
    panta_point_position(job->solver->mesh, point[n], end[n]);
    value[n] = job->signature->at_point[part][point[n]];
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
    const double between = panta_signature_of(job->signature, job->samples, 0, part);
    const int calmer = fabs(between - value[1]) < fabs(between - value[0]);
    value[calmer] = between;
    for (int k = 0; k < 3; k++)
      end[calmer][k] = middle[k];
    *jumps = fabs(value[1] - value[0]) > PANTA_LASTING_SHARE * change;
  }
  return PANTA_OK;
}

static panta_status mark_element(const averager *job, panta_index e, int part, panta_error *error) {
  const panta_mesh *mesh = job->solver->mesh;
  const double *value = job->signature->at_point[part];
  panta_index extreme[2] = {mesh->element_point[0][e], mesh->element_point[0][e]};
  for (int a = 1; a <= mesh->dim; a++) {
    const panta_index point = mesh->element_point[a][e];
    extreme[0] = value[point] < value[extreme[0]] ? point : extreme[0];
    extreme[1] = value[point] > value[extreme[1]] ? point : extreme[1];
  }
  bool jumps = false;
  if (value[extreme[1]] - value[extreme[0]] > PANTA_LEAST_JUMP)
    PANTA_TRY(edge_has_jump(job, extreme, part, &jumps, error));
  for (int a = 0; jumps && a <= mesh->dim; a++)
    if (part == PRESSURE)
      job->vertex_weight[mesh->element_vertex[a][e]] = 1e-300;
    else
      job->averages_cell[mesh->element_cell[a][e]] = true;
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

/* A running mean, which leaves a uniform quantity as it is. The cell's first element comes first.
 */
static void add_to_cell(const averager *job, panta_index e, int face, double volume) {
  const panta_step *step = &job->solver->step;
  const panta_mesh *mesh = step->mesh;
  const panta_index cell = mesh->element_cell[face][e];
  const int count = job->samples->count / (mesh->dim + 1);
  const double part = volume / (mesh->dim + 1);
  const bool is_first = mesh->cell_slot[0][cell] == panta_slot(e, face);
  double weight = is_first ? 0 : step->after.cell_volume[cell] - part;
  for (int i = 0; job->averages_cell[cell] && i < count; i++) {
    double q[PANTA_MAX_VARIABLES];
    panta_sample_conserved(step, job->samples, face * count + i, q);
    weight += part / count;
    for (int v = 0; v < step->layout.count; v++)
      job->solver->now.cell[v][cell] +=
          part / count / weight * (q[v] - job->solver->now.cell[v][cell]);
  }
}

static panta_status average_element(const averager *job, panta_index e, panta_error *error) {
  const panta_mesh *mesh = job->solver->mesh;
  bool is_needed = false;
  for (int a = 0; a <= mesh->dim; a++)
    is_needed |= job->vertex_weight[mesh->element_vertex[a][e]] > 0 ||
                 job->averages_cell[mesh->element_cell[a][e]];
  if (!is_needed)
    return PANTA_OK;

  const panta_simplex simplex = panta_element_simplex(mesh, e);
  double barycentric[PANTA_SAMPLE_CHUNK][PANTA_MAX_CORNERS];
  job->samples->count = 0;
  for (int face = 0; face <= mesh->dim; face++)
    add_lattice(job->samples, &simplex, mesh->dim, face, barycentric);
  PANTA_TRY(panta_samples_take(job->solver, job->samples, error));
  add_to_vertices(job, e, simplex.volume, barycentric);
  for (int face = 0; face <= mesh->dim; face++)
    add_to_cell(job, e, face, simplex.volume);
  return PANTA_OK;
}

panta_status panta_average_across_jumps(panta_solver *solver, const panta_signature *signature,
                                        panta_pool *work, panta_error *error) {
  const averager job = {solver, signature, PANTA_ARRAY(work, panta_samples, 1),
                        PANTA_ARRAY(work, double, solver->mesh->vertices),
                        PANTA_ARRAY(work, bool, solver->mesh->cells)};
  PANTA_TRY(panta_pool_check(work, "the initial state", error));
  for (panta_index e = 0; e < solver->mesh->near.elements; e++) {
    PANTA_TRY(mark_element(&job, e, PRESSURE, error));
    PANTA_TRY(mark_element(&job, e, CELL_VARIABLES, error));
  }
  for (panta_index e = 0; e < solver->mesh->near.elements; e++)
    PANTA_TRY(average_element(&job, e, error));
  return PANTA_OK;
}
