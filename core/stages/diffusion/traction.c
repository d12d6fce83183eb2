/* The viscous traction where no velocity is held: at openings and free surfaces. It follows from
 * the velocity's derivatives along the boundary. */
#include "mesh/geometry.h"
#include "stages/diffusion/diffusion.h"

static bool bears_traction(const panta_boundary_face *face) {
  return face->rule.surface != PANTA_BC_CLOSED;
}

/* The mean of the boundary elements' Crouzeix-Raviart functions at each vertex. An element's own
 * gradient belongs to its centre, and would cost an order. */
void panta_viscosity_find_trace(const panta_solver *solver, double *const *u) {
  const panta_mesh *mesh = solver->mesh;
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  if (!solver->openings && !solver->has_free_surface)
    return;
  double *count = viscosity->trace_count;
  for (panta_index f = 0; f < mesh->boundary_faces; f++)
    for (int j = 0; j < mesh->dim; j++) {
      const panta_index v = solver->step.cell_vertex[j][mesh->boundary_cell[f]];
      count[v] = 0;
      for (int k = 0; k < mesh->dim; k++)
        viscosity->trace[k][v] = 0;
    }
  for (panta_index f = 0; f < mesh->boundary_faces; f++) {
    const panta_index slot = mesh->cell_slot[0][mesh->boundary_cell[f]];
    const panta_index e = panta_slot_element(slot);
    for (int j = 0; bears_traction(&solver->boundary[f]) && j < mesh->dim; j++) {
      const int corner = j + (j >= panta_slot_face(slot));
      const panta_index v = mesh->element_vertex[corner][e];
      count[v]++;
      for (int k = 0; k < mesh->dim; k++) {
        const double opposite = u[k][mesh->element_cell[corner][e]];
        double value = opposite;
        for (int a = 0; a <= mesh->dim; a++)
          value += u[k][mesh->element_cell[a][e]] - opposite;
        viscosity->trace[k][v] += (value - viscosity->trace[k][v]) / count[v];
      }
    }
  }
  panta_share_vertices(solver, viscosity->trace, mesh->dim);
}

typedef struct surface_rates {
  double stretching; /* the divergence of the tangential velocity */
  double turning[3]; /* the gradient of the normal velocity */
} surface_rates;

/* Adds the gradient u n, of which only the part along the face counts. */
static void add_term(const double outward[3], const double u[3], const double n[3], double weight,
                     surface_rates *rates) {
  for (int k = 0; k < 3; k++) {
    const double along = weight * (n[k] - panta_dot(n, outward) * outward[k]);
    rates->turning[k] += panta_dot(u, outward) * along;
    rates->stretching += u[k] * along;
  }
}

/* From the trace. But an element that is much deeper than its face is wide hardly resists a zigzag
 * of that, which would grow; there its own gradient takes over. */
static surface_rates measure_surface(const panta_solver *solver, const panta_boundary_face *face,
                                     double *const *u) {
  const panta_mesh *mesh = solver->mesh;
  const panta_index slot = mesh->cell_slot[0][face->cell], e = panta_slot_element(slot);
  const panta_simplex s = panta_element_simplex(mesh, e);
  double *const *trace = solver->diffusion->viscosity->trace;
  const panta_index origin = solver->step.cell_vertex[0][face->cell];
  const double *own = s.normal[panta_slot_face(slot)];
  double sides = 0;
  for (int a = 0; a <= mesh->dim; a++)
    sides = panta_max(sides, panta_dot(s.normal[a], s.normal[a]) -
                                 pow(panta_dot(s.normal[a], face->outward), 2));
  const double share = panta_min(1, 2 * panta_dot(own, own) / sides);
  surface_rates rates = {0};
  for (int a = 0; a <= mesh->dim; a++) {
    double at_cell[3] = {0}, at_vertex[3] = {0};
    for (int k = 0; a != panta_slot_face(slot) && k < mesh->dim; k++) {
      at_cell[k] = u[k][mesh->element_cell[a][e]] - u[k][face->cell];
      at_vertex[k] = trace[k][mesh->element_vertex[a][e]] - trace[k][origin];
    }
    add_term(face->outward, at_cell, s.normal[a], (1 - share) / s.volume, &rates);
    add_term(face->outward, at_vertex, s.normal[a], -share / (mesh->dim * s.volume), &rates);
  }
  return rates;
}

/* -2 mu du_n/dn, where the boundary's layer keeps its volume. */
double panta_viscosity_surface_stress(const panta_solver *solver, panta_index f) {
  const panta_boundary_face *face = &solver->boundary[f];
  return 2 * panta_viscosity_at(solver, face->cell) *
         measure_surface(solver, face, solver->primitive.velocity).stretching;
}

/* Where an opening leaves the tangential velocity free, no traction would bend a developed flow.
 * The solve holds that velocity, and it then follows from the traction that makes its du/dn zero.
 */
static bool follows_interior(const panta_boundary_face *face) {
  return face->rule.surface == PANTA_BC_OPEN && face->rule.velocity == PANTA_BC_ANY_VELOCITY;
}

/* Where it gives a whole state but leaves the normal velocity to the characteristics, the
 * neighbours feel the given one, and the cell's own is drawn to that. */
static bool follows_state(const panta_boundary_face *face) {
  return face->rule.velocity == PANTA_BC_WHOLE_VELOCITY && face->frees_normal;
}

void panta_viscosity_prepare_face(const panta_solver *solver, panta_index f) {
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  const panta_boundary_face *face = &solver->boundary[f];
  const int dim = solver->mesh->dim;
  const double stress = face->rule.surface == PANTA_BC_FREE
                            ? panta_face_mean(&solver->step, solver->surface_stress, face->cell)
                            : 0;
  double *held = &viscosity->system.held[(size_t)dim * dim * f];
  for (int i = 0; i < dim; i++) {
    double axis[3] = {0}, part[3];
    axis[i] = 1;
    panta_imposed_part(face, axis, part);
    for (int k = 0; k < dim; k++)
      *held++ = follows_state(face)      ? axis[k]
                : follows_interior(face) ? axis[k] - face->outward[i] * face->outward[k]
                                         : part[k];
    if (follows_state(face))
      viscosity->system.x[i][face->cell] = face->velocity[i];
    viscosity->traction[i][f] = -stress * face->normal[i];
    viscosity->system.load[i][face->cell] += viscosity->traction[i][f];
  }
}

/* Implicitly, by a spring as stiff as its element. */
static void draw_to_state(const panta_solver *solver, panta_index f) {
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  const panta_diffusion_system *system = &viscosity->system;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_index c = face->cell;
  const double mass = system->mass[c], spring = system->diagonal[c];
  double missing = 0;
  for (int k = 0; k < solver->mesh->dim; k++) {
    const double defect = face->velocity[k] - solver->star.cell[1 + k][c] / solver->star.cell[0][c];
    missing += face->outward[k] * (spring / (mass + spring) * (mass * defect - system->load[k][c]) -
                                   system->gain[k][c]);
  }
  for (int k = 0; k < solver->mesh->dim; k++)
    viscosity->traction[k][f] = missing * face->outward[k];
}

/* A step of Jacobi's method. With half its length it stays stable, however stiff. */
static void let_follow(const panta_solver *solver, panta_index f) {
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  const panta_diffusion_system *system = &viscosity->system;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_index c = face->cell;
  const surface_rates rates = measure_surface(solver, face, system->x);
  const double factor = panta_viscosity_at(solver, c) * panta_dot(face->normal, face->outward);
  const double withheld = 2 * system->diagonal[c] / (system->mass[c] + 2 * system->diagonal[c]);
  double residual[3] = {0};
  for (int k = 0; k < solver->mesh->dim; k++)
    residual[k] = system->load[k][c] + system->gain[k][c] + factor * rates.turning[k];
  for (int k = 0; k < solver->mesh->dim; k++)
    viscosity->traction[k][f] =
        factor * rates.turning[k] -
        withheld * (residual[k] - panta_dot(residual, face->outward) * face->outward[k]);
}

void panta_viscosity_add_tractions(const panta_solver *solver) {
  const panta_viscosity *viscosity = solver->diffusion->viscosity;
  panta_viscosity_find_trace(solver, viscosity->system.x);
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    if (follows_interior(&solver->boundary[f]))
      let_follow(solver, f);
    else if (follows_state(&solver->boundary[f]))
      draw_to_state(solver, f);
    for (int k = 0; k < solver->mesh->dim; k++)
      viscosity->system.gain[k][solver->boundary[f].cell] += viscosity->traction[k][f];
  }
}
