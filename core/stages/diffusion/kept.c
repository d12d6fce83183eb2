#include "stages/diffusion/kept.h"

#include "mesh/geometry.h"

static int pair_count(const panta_mesh *mesh) {
  return mesh->dim * (mesh->dim + 1) / 2;
}

void panta_kept_declare(panta_solver *solver, const char *name, bool is_at_cells, int components,
                        panta_kept_inverse *kept) {
  const panta_mesh *mesh = solver->mesh;
  const size_t rows = is_at_cells ? mesh->owned.cells : mesh->owned.vertices;
  const size_t weights = (size_t)pair_count(mesh) * mesh->near.elements;
  const size_t length = 1 + weights + (2 + (size_t)components * components) * rows;
  *kept = (panta_kept_inverse){
      .is_at_cells = is_at_cells, .components = components, .rows = (panta_index)rows};
  PANTA_DECLARE(solver, name, CACHE, STORED, &kept->memory, .length = length, .is_rare = true);
  for (int n = 0; n < 2; n++)
    kept->interleaved[n] = panta_pool_reserve(&solver->pool, components * rows, sizeof(double));
  if (!kept->memory)
    return;
  kept->is_built = kept->memory;
  kept->weight = kept->is_built + 1;
  kept->mass = kept->weight + weights;
  kept->diagonal = kept->mass + rows;
  kept->block = kept->diagonal + rows;
}

void panta_kept_free(panta_kept_inverse *kept) {
  panta_inverse_free(&kept->inverse);
}

/* A hat function's gradient is 1 / dim of the Crouzeix-Raviart one's. */
void panta_kept_set_weights(const panta_solver *solver, const double *coefficient,
                            panta_kept_inverse *kept) {
  const panta_mesh *mesh = solver->mesh;
  const double scale = kept->is_at_cells ? 1 : 1.0 / (mesh->dim * mesh->dim);
  double *weight = kept->weight;
  for (panta_index e = 0; e < mesh->near.elements; e++) {
    const panta_simplex s = panta_element_simplex(mesh, e);
    for (int b = 1; b <= mesh->dim; b++)
      for (int a = 0; a < b; a++)
        *weight++ = -scale * coefficient[e] * panta_dot(s.normal[a], s.normal[b]) / s.volume;
  }
}

/* A factor serves one rank, and in 3D only a small mesh. */
static panta_linear_method choose_method(const panta_solver *solver) {
  const panta_linear_method wanted = solver->problem->scheme.solver;
  const int64_t most =
      solver->mesh->dim == 2 ? PANTA_MOST_ROWS_FOR_FACTOR / 4 : PANTA_FEWEST_ROWS_FOR_AMG;
  const bool prefers_amg = wanted == PANTA_SOLVE_AMG || panta_rank_count() > 1 ||
                           (wanted != PANTA_SOLVE_CHOLMOD && solver->mesh->whole.cells > most);
  return prefers_amg && panta_preconditioner_exists(PANTA_SOLVE_AMG) ? PANTA_SOLVE_AMG
                                                                     : PANTA_SOLVE_CHOLMOD;
}

static void add_coupling(panta_kept_inverse *kept, const double *first_row, panta_index own,
                         panta_index other, double weight) {
  for (int k = 0; own < kept->rows && k < kept->components; k++) {
    const panta_index row = (panta_index)first_row[own] + k;
    panta_inverse_add(&kept->inverse, row, row, weight);
    panta_inverse_add(&kept->inverse, row, (panta_index)first_row[other] + k, -weight);
  }
}

static void add_entries(const panta_mesh *mesh, panta_kept_inverse *kept, const double *first_row) {
  panta_index *const *entity = kept->is_at_cells ? mesh->element_cell : mesh->element_vertex;
  const double *weight = kept->weight, *block = kept->block;
  for (panta_index e = 0; e < mesh->near.elements; e++)
    for (int b = 1; b <= mesh->dim; b++)
      for (int a = 0; a < b; a++, weight++) {
        add_coupling(kept, first_row, entity[a][e], entity[b][e], *weight);
        add_coupling(kept, first_row, entity[b][e], entity[a][e], *weight);
      }
  for (panta_index row = 0; row < kept->rows; row++)
    for (int i = 0; i < kept->components; i++)
      for (int k = 0; k < kept->components; k++)
        panta_inverse_add(&kept->inverse, (panta_index)first_row[row] + i,
                          (panta_index)first_row[row] + k, *block++);
}

panta_status panta_kept_build(panta_solver *solver, panta_kept_inverse *kept, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  panta_inverse *inverse = &kept->inverse;
  *kept->is_built = 0;
  if (!inverse->rank_start) {
    *inverse = (panta_inverse){.method = choose_method(solver),
                               .dim = mesh->dim,
                               .components = kept->components,
                               .rows = kept->components * kept->rows};
    PANTA_TRY(panta_inverse_create(inverse, &solver->pool, error));
  }
  panta_kept_free(kept); /* the pattern may have changed */
  double *first_row =
      PANTA_ARRAY(&inverse->work, double, kept->is_at_cells ? mesh->cells : mesh->vertices);
  PANTA_TRY(panta_ranks_check_pool(&inverse->work, "the linear solver", error));
  for (panta_index row = 0; row < kept->rows; row++)
    first_row[row] = inverse->first_row + kept->components * row;
  panta_halo_exchange(kept->is_at_cells ? mesh->halo.near_cells : mesh->halo.vertices, &first_row,
                      1);
  add_entries(mesh, kept, first_row);
  PANTA_TRY(panta_inverse_build(inverse, error));
  *kept->is_built = 1;
  return PANTA_OK;
}

panta_status panta_kept_ready(panta_solver *solver, panta_kept_inverse *kept, panta_error *error) {
  return kept->inverse.preconditioner ? PANTA_OK : panta_kept_build(solver, kept, error);
}

void panta_kept_apply(const panta_kept_inverse *kept, double *const *r, double *const *z) {
  const size_t count = kept->components;
  for (size_t k = 0; k < count; k++)
    for (panta_index row = 0; row < kept->rows; row++)
      kept->interleaved[0][count * row + k] = r[k][row];
  panta_inverse_apply(&kept->inverse, kept->interleaved[0], kept->interleaved[1]);
  for (size_t k = 0; k < count; k++)
    for (panta_index row = 0; row < kept->rows; row++)
      z[k][row] = kept->interleaved[1][count * row + k];
}
