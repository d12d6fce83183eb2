/* A free surface moves by the residual of its own pressure rows, which is its exact volume flux. */
#include "stages/boundary/boundary.h"
#include "stages/components.h"
#include "stages/diffusion/diffusion.h"
#include "stages/motion/motion.h"

#include <string.h>

static bool is_on_surface(const panta_constraint *constraint) {
  return constraint->patch->rule.surface == PANTA_BC_FREE;
}

/* For each component: the surface's flux, and that of the boundaries which carry the material
 * along. */
static void measure_expansion(const panta_solver *solver, const panta_surface *surface) {
  const panta_motion *motion = solver->motion;
  memset(surface->expansion, 0, solver->components.count * sizeof(double));
  for (panta_index n = 0; n < motion->owned_constraints; n++) {
    const panta_index v = motion->constraints[n].vertex;
    if (is_on_surface(&motion->constraints[n]))
      surface->expansion[panta_component_of(&solver->components, v)] += surface->flux[v];
  }
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    if (solver->boundary[f].rule.surface == PANTA_BC_CLOSED)
      surface->expansion[panta_face_component(solver, f)] +=
          panta_dot(solver->boundary[f].velocity, solver->faces[f].end_normal);
  panta_ranks_sum(surface->expansion, solver->components.count);
}

void panta_surface_declare(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  panta_surface *now = &motion->surface, *next = &motion->next_surface;
  PANTA_DECLARE(solver, "surface_flux", VERTICES, EVOLVED, &now->flux, .next = &next->flux);
  PANTA_DECLARE(solver, "surface_flux_rate", VERTICES, EVOLVED, &now->rate, .next = &next->rate);
  PANTA_DECLARE(solver, "surface_owed_volume", VERTICES, EVOLVED, &now->owed, .next = &next->owed);
  const int components = solver->components.count;
  PANTA_DECLARE(solver, components == 1 ? "surface_expansion" : "surface_expansions", RUN, EVOLVED,
                &now->expansion, .next = &next->expansion, .length = components,
                .is_optional = components > 1);
  PANTA_DECLARE(solver, "surface_lift", RUN, DERIVED, &motion->surface_lift, .length = components);
  PANTA_DECLARE(solver, "surface_enthalpy", VERTICES, SCRATCH, &motion->surface_enthalpy,
                .phases = PANTA_IN_CORRECT);
  PANTA_DECLARE(solver, "surface_faces", VERTICES, SCRATCH, &motion->surface_faces,
                .phases = PANTA_IN_CORRECT);
}

void panta_surface_start(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const int dim = solver->mesh->dim;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < dim; j++)
      for (int k = 0; k < dim; k++)
        solver->motion->surface.flux[step->cell_vertex[j][face->cell]] +=
            solver->now.cell[1 + k][face->cell] / solver->now.cell[0][face->cell] *
            face->normal[k] / dim;
  }
  measure_expansion(solver, &solver->motion->surface);
}

/* The surface must keep pace with the mass fluxes beneath it, which are those of mid-step. */
double panta_surface_mid_step_flux(const panta_solver *solver, panta_index vertex) {
  const panta_surface *surface = &solver->motion->surface;
  const double ahead =
      0.5 * solver->step.dt + (1 - solver->step.scheme.theta) * solver->progress.dt;
  return surface->flux[vertex] + ahead * surface->rate[vertex] -
         PANTA_REPAID_SHARE * surface->owed[vertex] / solver->step.dt;
}

void panta_surface_find_lift(const panta_solver *solver) {
  enum { SWEPT, AREA };
  const panta_motion *motion = solver->motion;
  double(*sums)[2] = panta_component_sums(solver);
  for (panta_index n = 0; n < motion->owned_constraints; n++) {
    const panta_constraint *constraint = &motion->constraints[n];
    double *sum = sums[panta_component_of(&solver->components, constraint->vertex)];
    if (is_on_surface(constraint)) {
      sum[SWEPT] += panta_surface_mid_step_flux(solver, constraint->vertex);
      sum[AREA] += sqrt(panta_dot(constraint->normal, constraint->normal));
    } else if (constraint->patch->rule.surface == PANTA_BC_CLOSED) {
      sum[SWEPT] += panta_dot(constraint->velocity, constraint->normal);
    }
  }
  panta_ranks_sum(*sums, 2 * solver->components.count);
  for (int n = 0; n < solver->components.count; n++)
    motion->surface_lift[n] =
        sums[n][AREA] > 0 ? (motion->surface.expansion[n] - sums[n][SWEPT]) / sums[n][AREA] : 0;
}

double panta_surface_beyond_face(const panta_step *step, const panta_boundary_face *face,
                                 panta_index vertex) {
  double swept = -step->dt * face->swept;
  for (int k = 0; k < step->mesh->dim; k++)
    swept += step->ale.displacement[k][vertex] * face->normal[k];
  return swept / step->mesh->dim;
}

/* Surface vertices keep their pressure as they move. The weight of the small layer by which the
 * extrapolation differs from Verlet's scheme is added: without it short waves would grow. They
 * are also resisted by rho sqrt(g h) times a vertex's speed beyond its faces', which is O(h^2.5).
 */
void panta_surface_set_pressure(panta_solver *solver) {
  const panta_motion *motion = solver->motion;
  const panta_step *step = &solver->step;
  const int dim = solver->mesh->dim;
  const double gravity = sqrt(panta_dot(step->gravity, step->gravity));
  const double lead = 0.5 * step->dt * step->dt * (2.5 - 2 * step->scheme.theta);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    for (int j = 0; solver->boundary[f].rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_index v = step->cell_vertex[j][solver->boundary[f].cell];
      motion->p_predicted[v] = motion->p_explicit[v] = solver->now.p[v];
    }
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_constraint *constraint =
          &motion->constraints[motion->face_constraint[dim * f + j]];
      const double weight =
          solver->now.cell[0][face->cell] * panta_dot(step->gravity, face->normal);
      const double area = sqrt(panta_dot(constraint->normal, constraint->normal));
      const double impedance =
          solver->now.cell[0][face->cell] * sqrt(gravity * (dim == 2 ? area : sqrt(area)));
      motion->p_explicit[constraint->vertex] +=
          PANTA_RIPPLE_DAMPING * impedance *
              panta_surface_beyond_face(step, face, constraint->vertex) / (step->dt * area) -
          lead * motion->surface.rate[constraint->vertex] * weight / (dim * area * area);
    }
  }
}

/* What a cell releases to the vertices, but for the part of E1 that only travels with its mass. */
static double heat_of_cell(const panta_solver *solver, panta_index c) {
  const panta_step *step = &solver->step;
  const int energy = step->layout.energy;
  const double volume = step->after.cell_volume[c];
  const double released = volume * (solver->star.cell[energy][c] - solver->next.cell[energy][c] -
                                    panta_discounted_heat(solver, c));
  if (step->thermodynamics.is_linear)
    return released;
  return released - solver->primitive.energy_by_rho[c] *
                        (volume * solver->next.cell[0][c] -
                         step->before.cell_volume[c] * solver->now.cell[0][c]);
}

/* The volume by which transport has expanded a vertex's cells, beyond what its energy explains. */
static double unexplained_volume(const panta_solver *solver, panta_index v, double enthalpy) {
  const panta_step *step = &solver->step;
  const panta_sliced *cells = step->vertex_cells;
  double heat = -solver->equation.capacity[v] * (solver->next.p[v] - solver->now.p[v]);
  for (panta_index n = panta_row_begin(cells, v); n < panta_row_end(cells, v); n += PANTA_GROUP)
    if (cells->index[n] < solver->mesh->cells)
      heat += heat_of_cell(solver, cells->index[n]) / solver->mesh->dim;
  return step->after.vertex_mass[v] * solver->redistribution.dilatation[v] - heat / enthalpy;
}

static double least_low_mach(const panta_solver *solver, panta_index v) {
  const panta_sliced *cells = solver->step.vertex_cells;
  double least = 1;
  for (panta_index n = panta_row_begin(cells, v); n < panta_row_end(cells, v); n += PANTA_GROUP)
    if (cells->index[n] < solver->mesh->cells)
      least = panta_min(least, solver->primitive.low_mach[cells->index[n]]);
  return least;
}

void panta_surface_measure_flux(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  const panta_step *step = &solver->step;
  const int dim = solver->mesh->dim;
  double *flux = motion->next_surface.flux, *enthalpy = motion->surface_enthalpy,
         *faces = motion->surface_faces;
  for (panta_index n = 0; n < motion->owned_constraints; n++)
    if (is_on_surface(&motion->constraints[n]))
      faces[motion->constraints[n].vertex] = enthalpy[motion->constraints[n].vertex] = 0;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_index cell = solver->boundary[f].cell;
    for (int j = 0; solver->boundary[f].rule.surface == PANTA_BC_FREE && j < dim; j++) {
      enthalpy[step->cell_vertex[j][cell]] += panta_cell_enthalpy(solver, cell);
      faces[step->cell_vertex[j][cell]] += 1;
    }
  }
  const double interval =
      step->scheme.theta * step->dt + (1 - step->scheme.theta) * solver->progress.dt;
  for (panta_index n = 0; n < motion->owned_constraints; n++) {
    const panta_index v = motion->constraints[n].vertex;
    if (!is_on_surface(&motion->constraints[n]))
      continue;
    const double H = enthalpy[v] / faces[v];
    flux[v] = panta_linear_row_residual(&solver->pressure.system, v) / (step->dt * H);
    motion->next_surface.rate[v] = (flux[v] - motion->surface.flux[v]) / interval;
    const double low_mach = least_low_mach(solver, v);
    motion->next_surface.owed[v] =
        low_mach > 0 ? low_mach * (motion->surface.owed[v] + unexplained_volume(solver, v, H)) : 0;
  }
  measure_expansion(solver, &motion->next_surface);
}
