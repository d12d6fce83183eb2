/* A preconditioner for meshes too large to factor, which stores no matrix of the cells.
 *
 * The penalty leaves two kinds of displacement: continuous ones, for which the vertices' matrix is
 * solved, and jumps, for which each cell's diagonal block is enough. The pressure is eliminated
 * with a capped bulk modulus K'. Where K is far larger, a projection then removes the dilatation
 * that K' allowed. */
#include "stages/solid/body.h"

typedef struct symmetric {
  double xx, yy, zz, xy, xz, yz;
} symmetric;

struct panta_two_level {
  panta_kept_element *element;
  symmetric *smoother;              /* the inverse diagonal blocks */
  double *capacity;                 /* at the vertices: volume / K' */
  double *force[3], *motion[3], *p; /* ghosts too */
  double *right, *coarse;
  panta_inverse poisson;
  bool projects;
};

typedef struct level_job {
  const panta_solid *solid;
  const double *r;
  double *z;
} level_job;

panta_status panta_two_level_create(panta_solid *solid, panta_error *error) {
  const panta_mesh *mesh = solid->mesh;
  panta_pool *pool = &solid->solver->pool;
  const int dim = solid->dim;
  const double vertices = (double)mesh->whole.vertices;
  const double section = vertices * pow(solid->volume / vertices, 1.0 / dim) / solid->length;
  const double most =
      fmin(PANTA_WIDEST_FACTOR,
           solid->is_static ? INFINITY : fmax(PANTA_NARROW_FACTOR, vertices / section));
  const bool uses_amg =
      panta_preconditioner_exists(PANTA_SOLVE_AMG) &&
      (solid->solver->problem->scheme.solver == PANTA_SOLVE_AMG || section > most);
  panta_two_level *self = solid->two_level = PANTA_ARRAY(pool, panta_two_level, 1);
  PANTA_TRY(panta_ranks_check_pool(pool, "the linear solver", error));
  self->element = PANTA_ARRAY(pool, panta_kept_element, mesh->near.elements);
  self->smoother = PANTA_ARRAY(pool, symmetric, mesh->owned.cells);
  self->capacity = PANTA_ARRAY(pool, double, mesh->vertices);
  self->p = PANTA_ARRAY(pool, double, mesh->vertices);
  self->right = PANTA_ARRAY(pool, double, (size_t)dim * mesh->vertices);
  self->coarse = PANTA_ARRAY(pool, double, (size_t)dim * mesh->vertices);
  for (int k = 0; k < dim; k++) {
    self->force[k] = PANTA_ARRAY(pool, double, mesh->cells);
    self->motion[k] = PANTA_ARRAY(pool, double, mesh->vertices);
  }
  self->poisson = solid->inverse =
      (panta_inverse){.method = uses_amg ? PANTA_SOLVE_AMG : PANTA_SOLVE_CHOLMOD,
                      .dim = dim,
                      .rows = mesh->owned.vertices};
  solid->inverse.components = dim;
  solid->inverse.rows *= dim;
  PANTA_TRY(panta_inverse_create(&solid->inverse, pool, error));
  PANTA_TRY(panta_inverse_create(&self->poisson, pool, error));
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    solid->vertex_number[v] = self->poisson.first_row + v;
  panta_share_vertices(solid->solver, &solid->vertex_number, 1);
  return PANTA_OK;
}

void panta_two_level_free(panta_two_level *two_level) {
  panta_inverse_free(&two_level->poisson);
}

static double inertia_of(const panta_solid *solid, double mass) {
  const double rate = solid->numbers[PANTA_SOLID_KEPT_INVERSE_TAU];
  return mass * rate * rate;
}

/* K' over the shear modulus, in an element. */
static double bulk_of(const panta_solid *solid, panta_index e) {
  const panta_kept_element *kept = &solid->two_level->element[e];
  double compliance = 0;
  for (int a = 0; a <= solid->dim; a++)
    compliance += solid->kept_compliance[solid->mesh->element_vertex[a][e]] / (solid->dim + 1);
  return fmin(PANTA_CAPPED_BULK, kept->volume / (compliance * kept->stiffness));
}

static mat3 diagonal_block(const panta_solid *solid, panta_index c) {
  const panta_mesh *mesh = solid->mesh;
  mat3 block = mat_diagonal(inertia_of(solid, solid->cell_mass[c]));
  for (int side = 0; side < (solid->boundary_of[c] < 0 ? 2 : 1); side++) {
    const panta_index e = panta_slot_element(mesh->cell_slot[side][c]);
    const int a = panta_slot_face(mesh->cell_slot[side][c]);
    const panta_kept_element *kept = &solid->two_level->element[e];
    block = mat_add(block, 1,
                    panta_elastic_block(kept->stiffness, 0, kept->gradient[a], kept->gradient[a]));
    for (int b = 0; b <= solid->dim; b++) {
      const panta_index other = mesh->element_cell[b][e];
      const bool resists =
          solid->boundary_of[other] < 0 || panta_cell_support(solid, other) != PANTA_FREE;
      for (int j = 0; resists && j < solid->dim; j++) {
        const double weight = vec_dot(solid->element[e].gradient[a], solid->face[other].offset[j]);
        block = mat_shift(block, panta_kept_penalty(solid, other) * weight * weight);
      }
    }
  }
  return block;
}

static void invert_diagonals(const void *context, panta_index begin, panta_index end,
                             panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const mat3 inverse = mat_inverse(diagonal_block(solid, c));
    const double *x = inverse.row[0].at, *y = inverse.row[1].at, *z = inverse.row[2].at;
    solid->two_level->smoother[c] = (symmetric){x[0], y[1], z[2], x[1], x[2], y[2]};
  }
}

/* One vertex's rows of the two matrices. */
enum { MOST_NEIGHBOURS = 64 };
typedef struct vertex_rows {
  panta_index own;
  int count;
  panta_index vertex[MOST_NEIGHBOURS];
  mat3 block[MOST_NEIGHBOURS];
  double laplacian[MOST_NEIGHBOURS];
} vertex_rows;

static void flush_rows(panta_solid *solid, vertex_rows *rows) {
  const int dim = solid->dim;
  const panta_index row = (panta_index)solid->vertex_number[rows->own];
  for (int n = 0; n < rows->count; n++) {
    const panta_index column = (panta_index)solid->vertex_number[rows->vertex[n]];
    for (int i = 0; i < dim; i++)
      for (int k = 0; k < dim; k++)
        panta_inverse_add(&solid->inverse, dim * row + i, dim * column + k,
                          rows->block[n].row[i].at[k]);
    if (solid->two_level->projects)
      panta_inverse_add(&solid->two_level->poisson, row, column, rows->laplacian[n]);
  }
  rows->count = 0;
}

static void add_to_rows(panta_solid *solid, vertex_rows *rows, panta_index vertex, mat3 block,
                        double laplacian) {
  if (rows->count == MOST_NEIGHBOURS)
    flush_rows(solid, rows);
  int n = 0;
  while (n < rows->count && rows->vertex[n] != vertex)
    n++;
  if (n == rows->count) {
    rows->vertex[rows->count++] = vertex;
    rows->block[n] = (mat3){0};
    rows->laplacian[n] = 0;
  }
  rows->block[n] = mat_add(rows->block[n], 1, block);
  rows->laplacian[n] += laplacian;
}

/* A wall holds its vertices by a spring as stiff as the element; a free face yields to their
 * pressure as its cell's mass lets it. */
static void add_corner(panta_solid *solid, vertex_rows *rows, panta_index e, int a) {
  const panta_mesh *mesh = solid->mesh;
  const panta_kept_element *kept = &solid->two_level->element[e];
  const int dim = solid->dim;
  const double inertia = inertia_of(solid, solid->element_mass[e]), bulk = bulk_of(solid, e);
  const double mobility = solid->two_level->projects ? kept->volume * kept->volume / inertia : 0;
  add_to_rows(solid, rows, rows->own, mat_diagonal(inertia / (dim + 1)), 0);
  for (int b = 0; b <= dim; b++) {
    const vec3 first = kept->gradient[a], second = kept->gradient[b];
    const panta_index c = mesh->element_cell[b][e];
    add_to_rows(solid, rows, mesh->element_vertex[b][e],
                panta_elastic_block(kept->stiffness / (dim * dim), bulk, first, second),
                mobility * vec_dot(first, second) / (dim * dim));
    if (b == a || solid->boundary_of[c] < 0)
      continue;
    const double square = vec_dot(second, second);
    const mat3 held = mat_add(mat_diagonal(1), -1, panta_kept_freedom(solid, c));
    add_to_rows(solid, rows, rows->own,
                mat_times(kept->stiffness * bulk * square + kept->stiffness * square, held),
                panta_cell_support(solid, c) == PANTA_FREE ? mobility * square * (dim + 1) / dim
                                                           : 0);
  }
}

static void find_capacities(const panta_solid *solid) {
  panta_two_level *self = solid->two_level;
  double excess = 0;
  for (panta_index v = 0; v < solid->mesh->owned.vertices; v++) {
    self->capacity[v] = 0;
    for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++) {
      const panta_index e = panta_slot_element(solid->slots[n]);
      const panta_kept_element *kept = &self->element[e];
      self->capacity[v] +=
          kept->volume * kept->volume / (bulk_of(solid, e) * kept->stiffness * (solid->dim + 1));
    }
    excess =
        fmax(excess, self->capacity[v] / (solid->vertex_volume[v] * solid->kept_compliance[v]));
  }
  panta_ranks_max(&excess, 1);
  self->projects = excess > PANTA_INCOMPRESSIBLE && inertia_of(solid, 1) > 0;
}

panta_status panta_two_level_build(panta_solid *solid, panta_error *error) {
  panta_two_level *self = solid->two_level;
  const panta_mesh *mesh = solid->mesh;
  for (panta_index e = 0; e < mesh->near.elements; e++)
    self->element[e] = panta_kept_element_of(solid, e);
  /* The peak of memory is at the builds, so the smoother makes way for them. */
  panta_memory_forget((double *)self->smoother,
                      mesh->owned.cells * (sizeof(symmetric) / sizeof(double)));
  find_capacities(solid);
  vertex_rows rows = {0};
  for (; rows.own < mesh->owned.vertices; rows.own++) {
    const panta_index v = rows.own;
    add_to_rows(solid, &rows, v, (mat3){0}, solid->vertex_volume[v] * solid->kept_compliance[v]);
    for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++)
      add_corner(solid, &rows, panta_slot_element(solid->slots[n]),
                 panta_slot_face(solid->slots[n]));
    flush_rows(solid, &rows);
  }
  const panta_status status =
      self->projects ? panta_inverse_build(&self->poisson, error) : PANTA_OK;
  const panta_status coarse = panta_inverse_build(&solid->inverse, error);
  panta_over_ranges(mesh->owned.cells, invert_diagonals, solid);
  return status == PANTA_OK ? coarse : status;
}

/* The force of two_level->p on a cell: -grad p over its volume, and p on a free face. */
SPACE vec3 pressure_force(const panta_solid *solid, panta_index c) {
  const panta_mesh *mesh = solid->mesh;
  const panta_two_level *self = solid->two_level;
  const int dim = solid->dim;
  vec3 force = {{0}};
  for (int side = 0; side < (solid->boundary_of[c] < 0 ? 2 : 1); side++) {
    const panta_index e = panta_slot_element(mesh->cell_slot[side][c]);
    const panta_kept_element *kept = &self->element[e];
    for (int a = 0; a <= dim; a++)
      force = vec_add(force, self->p[mesh->element_vertex[a][e]] * kept->volume / (dim * (dim + 1)),
                      kept->gradient[a]);
    if (solid->boundary_of[c] >= 0)
      force = vec_add(force, panta_face_mean(&solid->solver->step, self->p, c) * kept->volume,
                      kept->gradient[panta_slot_face(mesh->cell_slot[0][c])]);
  }
  return force;
}

static void load_cells(const void *context, panta_index begin, panta_index end,
                       panta_tally *tally) {
  const level_job *job = context;
  const panta_solid *solid = job->solid;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const vec3 force = vec_add(panta_cell_part(solid, job->r, c), 1, pressure_force(solid, c));
    vec_store(solid->two_level->force, c, panta_free_part(solid, c, force));
  }
}

/* A vertex gets an equal part of the force on each face that has it. */
static void restrict_forces(const void *context, panta_index begin, panta_index end,
                            panta_tally *tally) {
  const panta_solid *solid = ((const level_job *)context)->solid;
  (void)tally;
  for (panta_index v = begin; v < end; v++) {
    vec3 sum = {{0}};
    for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++)
      for (int a = 0; a <= solid->dim; a++) {
        const panta_index e = panta_slot_element(solid->slots[n]);
        const panta_index c = solid->mesh->element_cell[a][e];
        if (a != panta_slot_face(solid->slots[n]) &&
            solid->mesh->cell_slot[0][c] == panta_slot(e, a))
          sum = vec_add(sum, 1.0 / solid->dim, vec_load(solid->two_level->force, c));
      }
    panta_set_cell_part(solid, solid->two_level->right, v, sum);
  }
}

/* Leaves the displacement in z, and in place of the force. */
static void displace_cells(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const level_job *job = context;
  const panta_solid *solid = job->solid;
  const panta_two_level *self = solid->two_level;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const symmetric s = self->smoother[c];
    const mat3 smoother = {{{{s.xx, s.xy, s.xz}}, {{s.xy, s.yy, s.yz}}, {{s.xz, s.yz, s.zz}}}};
    vec3 moved = mat_apply(smoother, vec_load(self->force, c));
    for (int j = 0; j < solid->dim; j++)
      moved = vec_add(moved, 1.0 / solid->dim,
                      vec_load(self->motion, solid->solver->step.cell_vertex[j][c]));
    moved = panta_free_part(solid, c, moved);
    panta_set_cell_part(solid, job->z, c, moved);
    vec_store(self->force, c, moved);
  }
}

/* The transpose of pressure_force. */
static void compress_vertices(const void *context, panta_index begin, panta_index end,
                              panta_tally *tally) {
  const level_job *job = context;
  const panta_solid *solid = job->solid;
  const panta_two_level *self = solid->two_level;
  const int dim = solid->dim;
  (void)tally;
  for (panta_index v = begin; v < end; v++) {
    double gain = 0;
    for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++) {
      const panta_index e = panta_slot_element(solid->slots[n]);
      const int own = panta_slot_face(solid->slots[n]);
      const panta_kept_element *kept = &self->element[e];
      vec3 sum = {{0}};
      for (int a = 0; a <= dim; a++) {
        const panta_index c = solid->mesh->element_cell[a][e];
        const vec3 moved = vec_load(self->force, c);
        sum = vec_add(sum, 1, moved);
        if (a != own && solid->boundary_of[c] >= 0)
          gain += kept->volume / dim * vec_dot(moved, kept->gradient[a]);
      }
      gain += kept->volume / (dim * (dim + 1)) * vec_dot(sum, kept->gradient[own]);
    }
    panta_pressure_part(solid, job->z)[v] = self->p[v] - gain / self->capacity[v];
  }
}

static void project_cells(const void *context, panta_index begin, panta_index end,
                          panta_tally *tally) {
  const level_job *job = context;
  const panta_solid *solid = job->solid;
  (void)tally;
  for (panta_index c = begin; c < end; c++)
    panta_set_cell_part(solid, job->z, c,
                        vec_add(panta_cell_part(solid, job->z, c),
                                1 / inertia_of(solid, solid->cell_mass[c]),
                                pressure_force(solid, c)));
}

static void project(const level_job *job) {
  const panta_solid *solid = job->solid;
  const panta_two_level *self = solid->two_level;
  const panta_index vertices = solid->mesh->owned.vertices;
  double *p = panta_pressure_part(solid, job->z);
  for (panta_index v = 0; v < vertices; v++)
    self->right[v] =
        (self->capacity[v] - solid->vertex_volume[v] * solid->kept_compliance[v]) * p[v];
  panta_inverse_apply(&self->poisson, self->right, self->p);
  for (panta_index v = 0; v < vertices; v++)
    p[v] += self->p[v];
  panta_share_vertices(solid->solver, &self->p, 1);
  panta_over_ranges(solid->mesh->owned.cells, project_cells, job);
}

void panta_two_level_apply(const panta_solid *solid, const double *r, double *z) {
  const panta_mesh *mesh = solid->mesh;
  const panta_two_level *self = solid->two_level;
  const level_job job = {solid, r, z};
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    self->p[v] = -panta_pressure_part(solid, r)[v] / self->capacity[v];
  panta_share_vertices(solid->solver, &self->p, 1);
  panta_over_ranges(mesh->owned.cells, load_cells, &job);
  panta_halo_exchange(mesh->halo.near_cells, self->force, solid->dim);
  panta_over_ranges(mesh->owned.vertices, restrict_forces, &job);
  panta_inverse_apply(&solid->inverse, self->right, self->coarse);
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    vec_store(self->motion, v, panta_cell_part(solid, self->coarse, v));
  panta_share_vertices(solid->solver, self->motion, solid->dim);
  panta_over_ranges(mesh->owned.cells, displace_cells, &job);
  panta_halo_exchange(mesh->halo.near_cells, self->force, solid->dim);
  panta_over_ranges(mesh->owned.vertices, compress_vertices, &job);
  if (self->projects)
    project(&job);
}
