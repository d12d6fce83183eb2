/* A free surface moves by the residual of its own pressure rows, which is its exact volume flux. */
#include "stages/motion/motion.h"

/* The part of its owed volume that the surface makes good in a step. */
#define REPAID_PART 0.3

#define RIPPLE_DAMPING 0.6

static bool is_on_surface(const panta_guide *guide) {
  return guide->patch->rule.surface == PANTA_BC_FREE;
}

/* The surface's flux, and that of the boundaries which carry the material along. */
static double measure_expansion(const panta_solver *solver, const double *flux) {
  const panta_motion *motion = solver->motion;
  double sum = 0;
  for (panta_index n = 0; n < motion->owned_guides; n++)
    if (is_on_surface(&motion->guides[n]))
      sum += flux[motion->guides[n].vertex];
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    if (solver->flow.boundary[f].rule.surface == PANTA_BC_CLOSED)
      sum += panta_dot(solver->flow.boundary[f].velocity, solver->faces[f].end_normal);
  panta_ranks_sum(&sum, 1);
  return sum;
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
  solver->motion->surface.expansion = measure_expansion(solver, solver->motion->surface.flux);
}

/* The surface must keep pace with the mass fluxes beneath it, which are those of mid-step. */
double panta_surface_mid_step_flux(const panta_solver *solver, panta_index vertex) {
  const panta_surface *surface = &solver->motion->surface;
  const double ahead = 0.5 * solver->flow.dt + (1 - solver->flow.theta) * solver->progress.dt;
  return surface->flux[vertex] + ahead * surface->rate[vertex] -
         REPAID_PART * surface->owed[vertex] / solver->flow.dt;
}

double panta_surface_lift(const panta_solver *solver) {
  const panta_motion *motion = solver->motion;
  double sums[2] = {0};
  for (panta_index n = 0; n < motion->owned_guides; n++) {
    const panta_guide *guide = &motion->guides[n];
    if (is_on_surface(guide)) {
      sums[0] += panta_surface_mid_step_flux(solver, guide->vertex);
      sums[1] += sqrt(panta_dot(guide->normal, guide->normal));
    } else if (guide->patch->rule.surface == PANTA_BC_CLOSED) {
      sums[0] += panta_dot(guide->velocity, guide->normal);
    }
  }
  panta_ranks_sum(sums, 2);
  return (motion->surface.expansion - sums[0]) / sums[1];
}

/* The volume that a face's vertex sweeps in the step, beyond its share of the whole face's. */
static double swept_beyond_face(const panta_flow *flow, const panta_boundary_face *face,
                                panta_index vertex) {
  double swept = -flow->dt * face->swept;
  for (int k = 0; k < flow->mesh->dim; k++)
    swept += flow->displacement[k][vertex] * face->normal[k];
  return swept / flow->mesh->dim;
}

/* Surface vertices keep their pressure as they move. The weight of the small layer by which the
 * extrapolation differs from Verlet's scheme is added: without it short waves would grow. They
 * are also resisted by rho sqrt(g h) times a vertex's speed beyond its faces', which is O(h^2.5).
 */
void panta_surface_set_push(panta_solver *solver) {
  const panta_motion *motion = solver->motion;
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  const double gravity = sqrt(panta_dot(flow->gravity, flow->gravity));
  const double lead = 0.5 * flow->dt * flow->dt * (2.5 - 2 * flow->theta);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    for (int j = 0; flow->boundary[f].rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_index v = flow->cell_vertex[j][flow->boundary[f].cell];
      motion->predicted[v] = motion->push_base[v] = flow->now.p[v];
    }
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &flow->boundary[f];
    for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_guide *guide = &motion->guides[motion->face_guide[dim * f + j]];
      const double weight = flow->now.cell[0][face->cell] * panta_dot(flow->gravity, face->normal);
      const double area = sqrt(panta_dot(guide->normal, guide->normal));
      const double impedance =
          flow->now.cell[0][face->cell] * sqrt(gravity * (dim == 2 ? area : sqrt(area)));
      motion->push_base[guide->vertex] +=
          RIPPLE_DAMPING * impedance * swept_beyond_face(flow, face, guide->vertex) /
              (flow->dt * area) -
          lead * motion->surface.rate[guide->vertex] * weight / (dim * area * area);
    }
  }
}

/* A face sweeps the mean of its vertices' volumes, so its cell would thin under every crest. */
void panta_surface_share_sweep(panta_solver *solver, bool has_pools) {
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &flow->boundary[f];
    for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < dim; j++) {
      const panta_index v = flow->cell_vertex[j][face->cell];
      const double beyond_mean = swept_beyond_face(flow, face, v);
      if (!has_pools)
        flow->vertex_dilatation[v] += beyond_mean / flow->after.vertex_mass[v];
      for (int n = 0; has_pools && n <= flow->layout.energy; n++)
        flow->transported[n][face->cell] +=
            flow->low_mach * beyond_mean * flow->pool[n][v] / flow->after.cell_volume[face->cell];
    }
  }
}

/* The volume by which transport has expanded a vertex's cells, beyond what its energy explains. */
static double unexplained_volume(const panta_solver *solver, panta_index v, double enthalpy) {
  const panta_flow *flow = &solver->flow;
  const panta_sliced *cells = flow->vertex_cells;
  double heat = -flow->mass[v] * (flow->next.p[v] - flow->now.p[v]);
  for (panta_index n = panta_row_begin(cells, v); n < panta_row_end(cells, v); n += PANTA_GROUP)
    if (cells->index[n] < solver->mesh->cells)
      heat += flow->after.cell_volume[cells->index[n]] *
              (flow->kept_energy[cells->index[n]] -
               flow->next.cell[flow->layout.energy][cells->index[n]]) /
              solver->mesh->dim;
  return flow->after.vertex_mass[v] * flow->vertex_dilatation[v] - heat / enthalpy;
}

void panta_motion_measure_surface_flux(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  double *flux = motion->next_surface.flux, *enthalpy = motion->next_surface.rate;
  for (panta_index n = 0; n < motion->owned_guides; n++)
    if (is_on_surface(&motion->guides[n]))
      flux[motion->guides[n].vertex] = enthalpy[motion->guides[n].vertex] = 0;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_index cell = flow->boundary[f].cell;
    for (int j = 0; flow->boundary[f].rule.surface == PANTA_BC_FREE && j < dim; j++) {
      enthalpy[flow->cell_vertex[j][cell]] += panta_cell_enthalpy(flow, cell);
      flux[flow->cell_vertex[j][cell]] += 1;
    }
  }
  const double interval = flow->theta * flow->dt + (1 - flow->theta) * solver->progress.dt;
  for (panta_index n = 0; n < motion->owned_guides; n++) {
    const panta_index v = motion->guides[n].vertex;
    if (!is_on_surface(&motion->guides[n]))
      continue;
    const double H = enthalpy[v] / flux[v];
    flux[v] = panta_linear_row_residual(&solver->pressure.system, v) / (flow->dt * H);
    motion->next_surface.rate[v] = (flux[v] - motion->surface.flux[v]) / interval;
    motion->next_surface.owed[v] =
        flow->low_mach > 0
            ? flow->low_mach * (motion->surface.owed[v] + unexplained_volume(solver, v, H))
            : 0;
  }
  motion->next_surface.expansion = measure_expansion(solver, flux);
}
