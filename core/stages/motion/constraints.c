/* How the boundaries steer their vertices: they slide along walls, and corners stay corners. */
#include "stages/motion/motion.h"

#include <stdlib.h>

/* Rounding must not decide between two axes that are equally near. */
#define TIE 1e-6

/* A boundary face at one of its vertices. */
typedef struct contact {
  panta_index vertex, face, order;
  int corner;
  const panta_patch *patch;
} contact;

static int precedence(const panta_patch *patch) {
  const panta_bc_surface surface = patch->rule.surface;
  return surface == PANTA_BC_CLOSED ? 0 : surface == PANTA_BC_OPEN ? 1 : 2;
}

static int compare_contacts(const void *first, const void *second) {
  const contact *a = first, *b = second;
  if (a->vertex != b->vertex)
    return a->vertex < b->vertex ? -1 : 1;
  if (precedence(a->patch) != precedence(b->patch))
    return precedence(a->patch) - precedence(b->patch);
  if (a->patch != b->patch)
    return a->patch < b->patch ? -1 : 1;
  return a->order != b->order ? (a->order < b->order ? -1 : 1) : a->corner - b->corner;
}

static double alignment(const panta_solver *solver, const contact *a, const contact *b) {
  return panta_dot(solver->boundary[a->face].outward, solver->boundary[b->face].outward);
}

static panta_index end_of_vertex(const contact *contacts, panta_index first, panta_index count) {
  panta_index end = first;
  while (end < count && contacts[end].vertex == contacts[first].vertex)
    end++;
  return end;
}

/* A face is part of a plane if the boundary is flat around one of its vertices. */
static void find_planes(const panta_solver *solver, const contact *contacts, panta_index count,
                        double *is_flat, bool *in_plane) {
  for (panta_index first = 0, end; first < count; first = end) {
    end = end_of_vertex(contacts, first, count);
    panta_index n = first;
    while (n < end && alignment(solver, &contacts[first], &contacts[n]) > PANTA_COS_FLAT)
      n++;
    is_flat[contacts[first].vertex] = n == end;
  }
  panta_share_vertices(solver, &is_flat, 1);
  for (panta_index n = 0; n < count; n++)
    in_plane[contacts[n].face] |= is_flat[contacts[n].vertex] != 0;
}

/* A plane ends at the slightest bend, a curved piece at a corner, a free surface nowhere. */
static bool is_same_piece(const panta_solver *solver, const contact *a, const contact *b,
                          const bool *in_plane) {
  if (a->patch->rule.surface == PANTA_BC_FREE && b->patch->rule.surface == PANTA_BC_FREE)
    return true;
  return a->patch == b->patch &&
         alignment(solver, a, b) >
             (in_plane[a->face] || in_plane[b->face] ? PANTA_COS_FLAT : PANTA_COS_CORNER);
}

static void group_contacts(panta_solver *solver, const contact *contacts, panta_index count,
                           const bool *in_plane) {
  panta_motion *motion = solver->motion;
  const int dim = solver->mesh->dim;
  for (panta_index n = 0, first = 0; n < count; n++) {
    const contact *own = &contacts[n];
    if (own->vertex != contacts[first].vertex)
      first = n;
    const contact *twin = &contacts[first];
    while (twin < own && !is_same_piece(solver, twin, own, in_plane))
      twin++;
    panta_index *constraint = &motion->face_constraint[dim * own->face + own->corner];
    if (twin == own) {
      *constraint = motion->constraint_count++;
      motion->owned_constraints += own->vertex < solver->mesh->owned.vertices;
      motion->constraints[*constraint] =
          (panta_constraint){.vertex = own->vertex, .patch = own->patch};
    } else {
      *constraint = motion->face_constraint[dim * twin->face + twin->corner];
      motion->constraints[*constraint].is_curved |= alignment(solver, twin, own) <= PANTA_COS_FLAT;
    }
  }
}

panta_status panta_constraints_create(panta_solver *solver, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  const panta_index count = mesh->dim * mesh->boundary_faces;
  panta_pool work = {0};
  contact *contacts = PANTA_ARRAY(&work, contact, count), *next = contacts;
  bool *in_plane = PANTA_ARRAY(&work, bool, mesh->boundary_faces);
  double *is_flat = PANTA_ARRAY(&work, double, mesh->vertices);
  solver->motion->constraints = PANTA_ARRAY(&solver->pool, panta_constraint, count);
  solver->motion->face_constraint = PANTA_ARRAY(&solver->pool, panta_index, count);
  solver->pool.exhausted |= work.exhausted;
  const panta_status status = panta_ranks_check_pool(&solver->pool, "the moving boundaries", error);
  if (status == PANTA_OK) {
    for (int n = 0; n < solver->problem->boundary_count; n++) {
      const panta_patch *patch = &solver->patches[n];
      for (panta_index i = 0; i < patch->boundary->count; i++)
        for (int j = 0; j < mesh->dim; j++) {
          const panta_index face = patch->boundary->faces[i];
          *next++ = (contact){solver->step.cell_vertex[j][mesh->boundary_cell[face]], face,
                              mesh->boundary_order[face], j, patch};
        }
    }
    qsort(contacts, (size_t)count, sizeof *contacts, compare_contacts);
    find_planes(solver, contacts, count, is_flat, in_plane);
    group_contacts(solver, contacts, count, in_plane);
  }
  panta_pool_free(&work);
  return status;
}

panta_status panta_constraints_update(panta_solver *solver, panta_error *error) {
  const panta_motion *motion = solver->motion;
  const double time = solver->progress.time + 0.5 * solver->step.dt;
  for (panta_index n = 0; n < motion->owned_constraints; n++) {
    panta_constraint *constraint = &motion->constraints[n];
    const double *position[3] = {NULL};
    for (int k = 0; k < solver->mesh->dim; k++)
      position[k] = &motion->mid_position[k][constraint->vertex];
    double *const velocity[3] = {&constraint->velocity[0], &constraint->velocity[1],
                                 &constraint->velocity[2]};
    PANTA_TRY(panta_field_evaluate(&constraint->patch->boundary->mesh_velocity, 1, position, time,
                                   velocity, error));
  }
  return PANTA_OK;
}

void panta_constraints_measure(panta_solver *solver, double steps) {
  const panta_motion *motion = solver->motion;
  const int dim = solver->mesh->dim;
  for (panta_index n = 0; n < motion->constraint_count; n++)
    for (int k = 0; k < 3; k++)
      motion->constraints[n].normal[k] = 0;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    double normal[3];
    panta_face_normal(solver, f, steps, normal);
    for (int j = 0; j < dim; j++)
      for (int k = 0; k < dim; k++)
        motion->constraints[motion->face_constraint[dim * f + j]].normal[k] += normal[k] / dim;
  }
}

/* Orthonormal directions in which a vertex's velocity is constrained. */
typedef struct constrained_axes {
  int count;
  double axis[3][3];
} constrained_axes;

static void remove_constrained(const constrained_axes *so_far, double v[3]) {
  for (int n = 0; n < so_far->count; n++) {
    const double along = panta_dot(so_far->axis[n], v);
    for (int k = 0; k < 3; k++)
      v[k] -= along * so_far->axis[n][k];
  }
}

/* Makes V.normal = flux, unless that direction is constrained already. */
static bool follow_constraint(const double normal[3], double flux, constrained_axes *so_far,
                              double V[3]) {
  double open[3] = {normal[0], normal[1], normal[2]};
  remove_constrained(so_far, open);
  const double size = sqrt(panta_dot(open, open)), defect = flux - panta_dot(V, normal);
  if (so_far->count == 3 || !(size > PANTA_SIN_PARALLEL * sqrt(panta_dot(normal, normal))))
    return false;
  for (int k = 0; k < 3; k++) {
    so_far->axis[so_far->count][k] = open[k] / size;
    V[k] += defect * open[k] / (size * size);
  }
  so_far->count++;
  return true;
}

/* Returns how many constraints the first one's vertex has. */
static panta_index steer_vertex(const panta_solver *solver, panta_index first,
                                double *const velocity[3]) {
  const panta_motion *motion = solver->motion;
  const panta_index v = motion->constraints[first].vertex;
  const panta_constraint *anchor = NULL;
  constrained_axes so_far = {0};
  double V[3] = {0};
  for (int k = 0; k < solver->mesh->dim; k++)
    V[k] = velocity[k][v];

  panta_index n = first;
  for (; n < motion->constraint_count && motion->constraints[n].vertex == v; n++) {
    const panta_constraint *constraint = &motion->constraints[n];
    const panta_bc_rule rule = constraint->patch->rule;
    const bool is_free = rule.surface == PANTA_BC_FREE;
    const double flux = is_free
                            ? panta_surface_mid_step_flux(solver, v) +
                                  motion->surface_lift[panta_component_of(&solver->components, v)] *
                                      sqrt(panta_dot(constraint->normal, constraint->normal))
                            : panta_dot(constraint->velocity, constraint->normal);
    /* Where two pieces meet without a corner, the seam must not wander either. */
    if (!follow_constraint(constraint->normal, flux, &so_far, V))
      anchor = &motion->constraints[first];
    else if (constraint->is_curved && !is_free &&
             (motion->keeps_curves || rule.velocity == PANTA_BC_WHOLE_VELOCITY))
      anchor = constraint;
  }
  double defect[3] = {0};
  for (int k = 0; anchor && k < 3; k++)
    defect[k] = anchor->velocity[k] - V[k];
  remove_constrained(&so_far, defect);
  double imposed[3] = {0};
  for (int k = 0; k < solver->mesh->dim; k++) {
    velocity[k][v] = V[k] + defect[k];
    for (int a = 0; a < so_far.count; a++)
      imposed[k] += so_far.axis[a][k] * so_far.axis[a][k];
  }
  /* The smoother works by components, and is given those nearest to the constrained directions. */
  for (int k = 0; k < solver->mesh->dim; k++) {
    int nearer = 0;
    for (int j = 0; j < solver->mesh->dim; j++)
      nearer += j < k ? imposed[j] > imposed[k] - TIE : imposed[j] > imposed[k] + TIE;
    motion->is_free[k][v] = !anchor && nearer >= so_far.count;
  }
  return n - first;
}

void panta_constraints_impose(panta_solver *solver, double *const velocity[3]) {
  if (solver->has_free_surface)
    panta_surface_find_lift(solver);
  for (panta_index n = 0; n < solver->motion->owned_constraints;)
    n += steer_vertex(solver, n, velocity);
  panta_share_vertices(solver, velocity, solver->mesh->dim);
}
