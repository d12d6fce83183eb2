/* The openings' part in the pressure equation: given values, and -dt <H u.n, z>. */
#include "stages/boundary/openings.h"
#include "stages/control/control.h"

static bool is_open(const panta_solver *solver, panta_index f) {
  return solver->boundary[f].rule.surface == PANTA_BC_OPEN;
}

static bool is_owned(const panta_solver *solver, panta_index vertex) {
  return vertex < solver->mesh->owned.vertices;
}

/* A vertex between faces that fix different pressures takes their mean. */
double panta_openings_fix_pressure(panta_solver *solver) {
  const panta_openings *openings = solver->openings;
  if (!openings)
    return 0;
  for (panta_index n = 0; n < openings->vertex_count; n++) {
    openings->vertex[n].fixing_faces = 0;
    solver->is_free[openings->vertex[n].vertex] = !openings->vertex[n].is_taken;
  }
  double largest = 0;
  bool fixes_any = false;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_opening *opening = &openings->face[f];
    if (!is_open(solver, f) || opening->law.regime != PANTA_GIVEN_PRESSURE)
      continue;
    for (int j = 0; j < solver->mesh->dim; j++) {
      panta_open_vertex *corner = &openings->vertex[opening->corner[j]];
      const panta_index v = corner->vertex;
      if (corner->is_taken || !is_owned(solver, v))
        continue;
      const double dp = opening->law.p + opening->given_p[j] - solver->equation.p_predicted[v];
      solver->equation.dp[v] += (dp - solver->equation.dp[v]) / ++corner->fixing_faces;
      solver->is_free[v] = 0;
      largest = panta_max(largest, fabs(dp));
      fixes_any = true;
    }
  }
  solver->has_fixed_pressure = openings->has_other_fixed_pressure || panta_ranks_any(fixes_any);
  return largest;
}

/* A law's normal velocity at a face's j-th vertex, at the end of the step, if dp were 0. */
static double law_velocity(const panta_solver *solver, const panta_boundary_face *face,
                           const panta_opening *opening, int j) {
  const panta_step *step = &solver->step;
  const panta_index v = step->cell_vertex[j][face->cell];
  const double rise = opening->law.regime == PANTA_GIVEN_WAVE
                          ? solver->equation.p_predicted[v] - opening->given_p[j] -
                                panta_face_mean(step, solver->now.p, face->cell)
                          : solver->equation.p_predicted[v] - solver->now.p[v];
  return panta_face_speed(face) + opening->law.u + opening->law.admittance * rise;
}

/* The same at the part theta of the step. Where p is fixed, the row's residual adds to it. */
static double corner_velocity(const panta_solver *solver, panta_index f, int j) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_opening *opening = &solver->openings->face[f];
  if (opening->law.regime == PANTA_GIVEN_PRESSURE)
    return panta_normal_velocity(step, &solver->now, face);
  const double end = law_velocity(solver, face, opening, j);
  const double start = panta_is_flow_given(opening)
                           ? 2 * opening->mid_step_u - end
                           : panta_normal_velocity(step, &solver->now, face) +
                                 solver->openings->excess[step->cell_vertex[j][face->cell]];
  return end + (1 - step->scheme.theta) * (start - end);
}

/* The volume that a face's vertex passes in unit time, for a normal velocity u. A face that turns
 * also cuts through the tangential flow. */
static double corner_flux(const panta_solver *solver, panta_index f, double u) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const double defect = u - panta_normal_velocity(step, &solver->now, face);
  double flux = 0;
  for (int k = 0; k < solver->mesh->dim; k++)
    flux += (solver->primitive.velocity[k][face->cell] + defect * face->outward[k]) *
            (face->normal[k] +
             (2 * step->scheme.theta - 1) * (solver->faces[f].end_normal[k] - face->normal[k]));
  return flux / solver->mesh->dim;
}

/* The pressure of what passes a vertex, less the face's mean. The mean would feed a sawtooth where
 * the flow leaves, and damps it where the flow enters. */
static double upwind_pressure(const panta_solver *solver, const panta_boundary_face *face,
                              const panta_opening *opening, int j, double passing) {
  const panta_step *step = &solver->step;
  const double mean = panta_face_mean(step, solver->latest_p, face->cell);
  if (opening->law.regime == PANTA_GIVEN_STATE)
    return opening->law.p + opening->given_p[j] - mean;
  return passing > 0 ? solver->latest_p[step->cell_vertex[j][face->cell]] - mean : 0;
}

void panta_openings_add_energy_flux(panta_solver *solver, double added[2]) {
  const panta_step *step = &solver->step;
  const int dim = solver->mesh->dim;
  for (panta_index f = 0; solver->openings && f < solver->mesh->boundary_faces; f++) {
    if (!is_open(solver, f))
      continue;
    const panta_boundary_face *face = &solver->boundary[f];
    const panta_opening *opening = &solver->openings->face[f];
    const double enthalpy = panta_max(0, panta_cell_enthalpy(solver, face->cell));
    for (int j = 0; j < dim; j++) {
      const panta_index v = step->cell_vertex[j][face->cell];
      if (!is_owned(solver, v))
        continue;
      const double flux = corner_flux(solver, f, corner_velocity(solver, f, j));
      const double passing = flux - face->swept / dim;
      const double slope = step->thermodynamics.is_linear ? step->thermodynamics.slope
                                                          : solver->vertex.energy_by_p[v];
      const double outflow = enthalpy * flux + upwind_pressure(solver, face, opening, j, passing) *
                                                   (flux + slope * passing);
      const double leak = step->scheme.theta * step->dt * enthalpy * opening->law.admittance *
                          panta_face_area(face) / dim;
      /* The outflow follows this pass's change of p: a corner empties faster than passes converge.
       */
      const double drain = step->scheme.theta * step->dt * (1 + slope) * panta_max(0, passing);
      const double gain = drain * solver->equation.dp[v] - step->dt * outflow;
      solver->equation.rhs[v] += gain;
      solver->equation.capacity[v] += leak + drain;
      added[0] += gain;
      added[1] += leak + drain;
    }
  }
}

/* Supersonic inflow brings its own pressure, which pushes on the cell in place of the vertices'. */
static void push_with_given_pressure(const panta_solver *solver, const panta_boundary_face *face,
                                     const panta_opening *opening) {
  const panta_step *step = &solver->step;
  const double jump = opening->law.p - panta_face_mean(step, solver->next.p, face->cell);
  for (int k = 0; k < step->mesh->dim; k++)
    solver->next.cell[1 + k][face->cell] -=
        step->dt * jump * face->normal[k] / step->after.cell_volume[face->cell];
}

static void add_face_excess(panta_solver *solver, panta_index f) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_opening *opening = &solver->openings->face[f];
  const double area = panta_face_area(face) / solver->mesh->dim;
  const double enthalpy = panta_cell_enthalpy(solver, face->cell);
  const double end = panta_normal_velocity(step, &solver->next, face);
  const double at_theta =
      end + (1 - step->scheme.theta) * (panta_normal_velocity(step, &solver->now, face) - end);
  for (int j = 0; j < solver->mesh->dim; j++) {
    panta_open_vertex *corner = &solver->openings->vertex[opening->corner[j]];
    const double wave = opening->law.admittance * solver->equation.dp[corner->vertex];
    corner->area += area;
    corner->enthalpy += area * enthalpy;
    corner->excess +=
        area * (corner->fixing_faces > 0
                    ? corner_velocity(solver, f, j) + step->scheme.theta * wave - at_theta
                    : law_velocity(solver, face, opening, j) + wave - end);
  }
}

void panta_openings_finish_step(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_openings *openings = solver->openings;
  if (!openings)
    return;
  for (panta_index n = 0; n < openings->vertex_count; n++)
    openings->vertex[n].area = openings->vertex[n].enthalpy = openings->vertex[n].excess = 0;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    if (!is_open(solver, f))
      continue;
    const panta_boundary_face *face = &solver->boundary[f];
    if (!panta_is_flow_given(&openings->face[f]))
      add_face_excess(solver, f);
    else if (openings->face[f].law.regime == PANTA_GIVEN_STATE &&
             (face->frees_normal || face->rule.velocity == PANTA_BC_ANY_VELOCITY))
      push_with_given_pressure(solver, face, &openings->face[f]);
  }
  for (panta_index n = 0; n < openings->vertex_count; n++) {
    panta_open_vertex *corner = &openings->vertex[n];
    const panta_index v = corner->vertex;
    if (corner->fixing_faces > 0)
      corner->excess += panta_linear_row_residual(&solver->pressure.system, v) * corner->area /
                        (step->dt * corner->enthalpy);
    openings->next_excess[v] =
        corner->area > 0 && !corner->is_taken ? corner->excess / corner->area : 0;
  }
  panta_share_vertices(solver, &openings->next_excess, 1);
}

/* Where p is fixed, what leaves should have the mean of the old and the new normal velocity. So
 * should what an inflow passes as it is switched on. In sound that the steps resolve, that mean
 * lags the implicit solve's own flux, and is no guide. */
void panta_openings_add_debt(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_openings *openings = solver->openings;
  if (solver->progress.time < solver->control->memory[PANTA_SOUND_UNTIL])
    return;
  /* In gravity, what is not repaid has buoyancy. */
  const double share = step->potential.exists ? 1 : panta_face_velocity_share(step);
  for (panta_index f = 0; openings && f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    if (!is_open(solver, f))
      continue;
    const bool starts =
        solver->progress.steps == 0 && openings->face[f].law.regime == PANTA_GIVEN_FLOW;
    if (!starts && openings->face[f].law.regime != PANTA_GIVEN_PRESSURE)
      continue;
    const double factor = share * solver->primitive.low_mach[face->cell] * step->dt *
                          panta_cell_enthalpy(solver, face->cell) * panta_face_area(face) /
                          solver->mesh->dim;
    const double predicted =
        openings->face[f].mid_step_u - panta_face_mean(step, openings->excess, face->cell);
    const double old = step->old_velocity_share;
    const double defect = old * panta_normal_velocity(step, &solver->now, face) +
                          (1 - old) * panta_normal_velocity(step, &solver->next, face) - predicted;
    for (int j = 0; j < solver->mesh->dim; j++) {
      const panta_index v = step->cell_vertex[j][face->cell];
      if (is_owned(solver, v))
        solver->next.volume_debt[v] -=
            factor *
            (defect + (starts ? 0 : (1 - old) * (openings->next_excess[v] - openings->excess[v])));
    }
  }
}
