/* A free surface moves by the residual of its own pressure rows, which is its exact volume flux. */
#include "stages/motion.h"

extern double tune[16];

static bool is_on_surface(const panta_guide *guide) {
  return guide->patch->rule.surface == PANTA_BC_FREE;
}

void panta_surface_start(panta_solver *solver) {
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &flow->boundary[f];
    for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < dim; j++)
      for (int k = 0; k < dim; k++)
        solver->motion->surface.flux[flow->cell_vertex[j][face->cell]] +=
            flow->now.cell[1 + k][face->cell] / flow->now.cell[0][face->cell] * face->normal[k] /
            dim;
  }
}

/* The surface must keep pace with the mass fluxes beneath it, which are those of mid-step. */
double panta_surface_mid_step_flux(const panta_solver *solver, panta_index vertex) {
  const panta_surface *surface = &solver->motion->surface;
  const double ahead = 0.5 * solver->flow.dt + (1 - solver->flow.theta) * solver->progress.dt;
  return surface->flux[vertex] + ahead * surface->rate[vertex];
}

/* Surface vertices keep their pressure as they move. The weight of the small layer by which the
 * extrapolation differs from Verlet's scheme is added: without it short waves would grow. */
void panta_surface_set_push(panta_solver *solver) {
  const panta_motion *motion = solver->motion;
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  const double lead = 0.5 * flow->dt * flow->dt * (2.5 - 2 * flow->theta + tune[5]);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    for (int j = 0; flow->boundary[f].rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_guide *guide = &motion->guides[motion->face_guide[dim * f + j]];
      const panta_index v = guide->vertex;
      motion->predicted[v] = motion->push_base[v] = flow->now.p[v];
    }
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &flow->boundary[f];
    for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_guide *guide = &motion->guides[motion->face_guide[dim * f + j]];
      const double weight = flow->now.cell[0][face->cell] * panta_dot(flow->gravity, face->normal);
      motion->push_base[guide->vertex] -= lead * motion->surface.rate[guide->vertex] * weight /
                                          (dim * panta_dot(guide->normal, guide->normal));
    }
  }
}

void panta_motion_measure_surface_flux(panta_solver *solver) {
  const panta_motion *motion = solver->motion;
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  double *flux = motion->next_surface.flux, *enthalpy = motion->next_surface.rate;
  for (panta_index n = 0; n < motion->guide_count; n++)
    if (is_on_surface(&motion->guides[n]))
      flux[motion->guides[n].vertex] = enthalpy[motion->guides[n].vertex] = 0;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_index cell = flow->boundary[f].cell;
    for (int j = 0; flow->boundary[f].rule.surface == PANTA_BC_FREE && j < dim; j++) {
      enthalpy[flow->cell_vertex[j][cell]] += flow->enthalpy[cell] * flow->next.cell[0][cell];
      flux[flow->cell_vertex[j][cell]] += 1;
    }
  }
  const double interval = flow->theta * flow->dt + (1 - flow->theta) * solver->progress.dt;
  for (panta_index n = 0; n < motion->guide_count; n++) {
    const panta_index v = motion->guides[n].vertex;
    if (!is_on_surface(&motion->guides[n]))
      continue;
    flux[v] *= panta_linear_row_residual(&solver->pressure.system, v) / (flow->dt * enthalpy[v]);
    motion->next_surface.rate[v] = (flux[v] - motion->surface.flux[v]) / interval;
  }
}
