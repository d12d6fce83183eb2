/* The preconditioner: isotropic elasticity for small strains about the kept state. The matrix of
 * displacements and pressures is quasi-definite, and is factored whole where that is affordable. */
#include "stages/solid/body.h"

/* The share of the shear modulus that an element has in a stage. For plastic flow it is the secant.
 */
static double kept_share(const panta_solid *solid, panta_index e) {
  return solid->yields
             ? solid->kept_share[e]
             : panta_unrelaxed_share(solid, 1 / solid->numbers[PANTA_SOLID_KEPT_INVERSE_TAU]);
}

panta_kept_element panta_kept_element_of(const panta_solid *solid, panta_index e) {
  const mat3 F = mat_shift(panta_solid_gradient(solid, solid->kept_displacement, e), 1);
  const double cs = solid->solver->step.material.cs, ratio = mat_determinant(F);
  const mat3 cofactor = mat_cofactor(F);
  panta_kept_element kept = {.volume = ratio * solid->element[e].volume,
                             .stiffness = kept_share(solid, e) * cs * cs * solid->element_mass[e]};
  for (int a = 0; a <= solid->dim; a++)
    kept.gradient[a] = vec_times(1 / ratio, mat_apply(cofactor, solid->element[e].gradient[a]));
  return kept;
}

mat3 panta_elastic_block(double stiffness, double bulk, vec3 first, vec3 second) {
  const mat3 shear = mat_add_outer(mat_diagonal(vec_dot(first, second)), second, first);
  return mat_times(stiffness, mat_add_outer(shear, vec_times(bulk - 2.0 / 3, first), second));
}

double panta_kept_penalty(const panta_solid *solid, panta_index cell) {
  const double modulus = solid->face[cell].is_on_curve ? 0 : panta_cell_modulus(solid, cell);
  const double share =
      0.5 * (kept_share(solid, panta_slot_element(solid->mesh->cell_slot[0][cell])) +
             kept_share(solid, panta_slot_element(solid->mesh->cell_slot[1][cell])));
  return solid->face[cell].penalty * (share * modulus + solid->kept_stress[cell]);
}

mat3 panta_kept_freedom(const panta_solid *solid, panta_index cell) {
  const panta_support support = panta_cell_support(solid, cell);
  if (support != PANTA_SLIDES)
    return mat_diagonal(support == PANTA_FREE);
  const vec3 normal = vec_load(solid->kept_normal, solid->boundary_of[cell]);
  return mat_add_outer(mat_diagonal(1), vec_times(-1, normal), normal);
}

static void add_block(panta_solid *solid, panta_index first, panta_index second, mat3 block) {
  const panta_index row = (panta_index)solid->cell_number[first];
  const panta_index column = (panta_index)solid->cell_number[second];
  for (int i = 0; i < solid->dim; i++)
    for (int k = 0; k < solid->dim; k++)
      panta_inverse_add(&solid->inverse, row + i, column + k, block.row[i].at[k]);
}

static void add_free_block(panta_solid *solid, panta_index first, panta_index second, mat3 block) {
  if (solid->cell_number[second] > solid->cell_number[first])
    return; /* the factor reads one triangle */
  if (panta_cell_support(solid, first) != PANTA_FREE)
    block = mat_product(panta_kept_freedom(solid, first), block);
  if (panta_cell_support(solid, second) != PANTA_FREE)
    block = mat_product(block, panta_kept_freedom(solid, second));
  add_block(solid, first, second, block);
}

/* `gain` is the derivative of the vertex's volume by the cell's displacement. */
static void add_coupling(panta_solid *solid, panta_index cell, panta_index vertex, vec3 gain) {
  const panta_index row = (panta_index)solid->cell_number[cell];
  const panta_index column = (panta_index)solid->vertex_number[vertex];
  gain = mat_apply(panta_kept_freedom(solid, cell), gain);
  for (int k = 0; k < solid->dim; k++) {
    panta_inverse_add(&solid->inverse, row + k, column, -gain.at[k]);
    panta_inverse_add(&solid->inverse, column, row + k, -gain.at[k]);
  }
}

static void add_element(panta_solid *solid, panta_index e) {
  const panta_mesh *mesh = solid->mesh;
  const int dim = solid->dim;
  const panta_kept_element kept = panta_kept_element_of(solid, e);
  for (int a = 0; a <= dim; a++)
    for (int b = 0; b <= dim; b++) {
      add_free_block(solid, mesh->element_cell[a][e], mesh->element_cell[b][e],
                     panta_elastic_block(kept.stiffness, 0, kept.gradient[a], kept.gradient[b]));
      add_coupling(solid, mesh->element_cell[a][e], mesh->element_vertex[b][e],
                   vec_times(kept.volume / (dim + 1), kept.gradient[a]));
    }
}

/* The jump at a face's vertex j is the sum of weight[j] times these cells' displacements. */
typedef struct jump_term {
  panta_index cell;
  double weight[3];
} jump_term;

static int list_jump_terms(const panta_solid *solid, panta_index c, jump_term terms[6],
                           vec3 *normal) {
  const panta_solid_face *face = &solid->face[c];
  const int sides = solid->boundary_of[c] < 0 ? 2 : 1;
  int count = 0;
  for (int side = 0; side < sides; side++) {
    const panta_index slot = solid->mesh->cell_slot[side][c], e = panta_slot_element(slot);
    const mat3 F = mat_shift(panta_solid_gradient(solid, solid->kept_displacement, e), 1);
    *normal = vec_add(*normal, 1.0 / sides, mat_apply(mat_cofactor(F), face->normal));
    for (int n = 0; n < solid->dim; n++, count++) {
      const int a = n + (n >= panta_slot_face(slot));
      terms[count].cell = solid->mesh->element_cell[a][e];
      for (int j = 0; j < 3; j++)
        terms[count].weight[j] =
            (side ? -1 : 1) * vec_dot(solid->element[e].gradient[a], face->offset[j]);
    }
  }
  return count;
}

static void add_face(panta_solid *solid, panta_index c) {
  const int dim = solid->dim;
  const mat3 freedom = panta_kept_freedom(solid, c), held = mat_add(mat_diagonal(1), -1, freedom);
  const mat3 resisted = solid->boundary_of[c] < 0 ? freedom : held;
  const double penalty = panta_kept_penalty(solid, c);
  const double rate = solid->numbers[PANTA_SOLID_KEPT_INVERSE_TAU];
  const double inertia = solid->cell_mass[c] * rate * rate;
  add_block(
      solid, c, c,
      mat_add(mat_diagonal(inertia), solid->face[c].penalty * panta_cell_modulus(solid, c), held));
  jump_term terms[6];
  vec3 normal = {{0}};
  const int count = list_jump_terms(solid, c, terms, &normal);
  normal = vec_times(-1.0 / (dim * (dim + 1)), mat_apply(resisted, normal));
  for (const jump_term *term = terms; term < terms + count; term++) {
    for (const jump_term *other = terms; other < terms + count; other++)
      add_free_block(solid, term->cell, other->cell,
                     mat_times(penalty * panta_dot(term->weight, other->weight), resisted));
    for (int j = 0; j < dim; j++)
      add_coupling(solid, term->cell, solid->solver->step.cell_vertex[j][c],
                   vec_times(term->weight[j], normal));
  }
}

panta_status panta_solid_build_preconditioner(panta_solid *solid, panta_error *error) {
  const panta_mesh *mesh = solid->mesh;
  if (solid->two_level)
    return panta_two_level_build(solid, error);
  for (panta_index e = 0; e < mesh->owned.elements; e++)
    add_element(solid, e);
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    add_face(solid, c);
  for (panta_index v = 0; v < mesh->owned.vertices; v++) {
    const panta_index row = (panta_index)solid->vertex_number[v];
    const double cs = solid->solver->step.material.cs;
    const double least = 1 / (PANTA_STIFFEST_BULK * solid->vertex_rho[v] * cs * cs);
    panta_inverse_add(&solid->inverse, row, row,
                      -solid->vertex_volume[v] * fmax(solid->kept_compliance[v], least));
  }
  return panta_inverse_build(&solid->inverse, error);
}

panta_status panta_solid_create_preconditioner(panta_solid *solid, panta_error *error) {
  const panta_mesh *mesh = solid->mesh;
  panta_solver *solver = solid->solver;
  const panta_linear_method wanted = solver->problem->scheme.solver;
  const int64_t most =
      solid->dim == 2 ? PANTA_MOST_FACTORED_2D / panta_rank_count() : PANTA_MOST_FACTORED_3D;
  if (wanted == PANTA_SOLVE_AUTO ? mesh->whole.elements > most : wanted != PANTA_SOLVE_CHOLMOD)
    return panta_two_level_create(solid, error);
  solid->inverse = (panta_inverse){.method = PANTA_SOLVE_CHOLMOD,
                                   .dim = solid->dim,
                                   .is_quasi_definite = true,
                                   .rows = panta_solid_unknowns(solid)};
  solid->cell_number = PANTA_ARRAY(&solver->pool, double, mesh->cells);
  PANTA_TRY(panta_inverse_create(&solid->inverse, &solver->pool, error));
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    solid->cell_number[c] = solid->inverse.first_row + solid->dim * c;
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    solid->vertex_number[v] = solid->inverse.first_row + solid->dim * mesh->owned.cells + v;
  panta_share_cells(solid, &solid->cell_number, 1);
  panta_share_vertices(solver, &solid->vertex_number, 1);
  return PANTA_OK;
}

void panta_solid_precondition(const panta_solid *solid, const double *r, double *z) {
  if (solid->two_level)
    panta_two_level_apply(solid, r, z);
  else
    panta_inverse_apply(&solid->inverse, r, z);
  for (panta_index f = 0; f < solid->mesh->owned.boundary_faces; f++) {
    const panta_index c = solid->mesh->boundary_cell[f];
    panta_set_cell_part(solid, z, c, panta_free_part(solid, c, panta_cell_part(solid, z, c)));
  }
}
