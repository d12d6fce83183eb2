/* What transport passes through the openings: the volume that their laws ask for, filled with the
 * material upwind. */
#include "mesh/geometry.h"
#include "model/point.h"
#include "stages/boundary/openings.h"
#include "stages/boundary/sites.h"

#include <string.h>

static panta_status ask_at_mid_step(const panta_solver *solver, const panta_patch *patch,
                                    const panta_index *faces, int count, panta_sites *at,
                                    panta_error *error) {
  const panta_step *step = &solver->step;
  at->count = 0;
  for (int i = 0; i < count; i++) {
    const panta_boundary_face *face = &solver->boundary[faces[i]];
    double node[3];
    memcpy(node, solver->faces[faces[i]].node, sizeof node);
    for (int k = 0; step->moves && k < solver->mesh->dim; k++)
      node[k] -= 0.5 * step->dt * step->ale.node_velocity[k][face->cell];
    panta_add_site(solver, at, faces[i], node, face->half,
                   panta_face_mean(step, solver->now.p, face->cell));
  }
  return panta_ask_plugin(solver, patch, at, solver->progress.time + 0.5 * step->dt, error);
}

/* The state that crosses the face, from the plugin's. */
static void find_crossing_state(panta_solver *solver, const panta_patch *patch, panta_index f,
                                double *state) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  panta_opening *opening = &solver->openings->face[f];
  double inside[PANTA_STATE_WIDTH], *velocity = &state[PANTA_VELOCITY];
  panta_state_from_variables(&step->layout, face->half, inside);
  opening->mid_step_u = panta_is_flow_given(opening)
                            ? panta_dot(velocity, face->outward) + opening->speed_up
                            : panta_dot(&inside[PANTA_VELOCITY], face->outward) +
                                  panta_face_mean(step, solver->openings->excess, face->cell);
  state[PANTA_RHO] *= opening->compression;
  if (opening->mid_step_u >= panta_face_speed(face)) {
    memcpy(state, inside, sizeof inside);
    return;
  }
  if (patch->rule.pressure == PANTA_BC_TOTAL_PRESSURE && !panta_is_flow_given(opening))
    memset(velocity, 0, 3 * sizeof *velocity);
  /* The excess is known only from downstream, like the slope; where that is dropped, it brings
   * volume but no speed. */
  const double entering =
      opening->mid_step_u -
      face->levelling * (opening->mid_step_u - panta_dot(&inside[PANTA_VELOCITY], face->outward));
  const double defect =
      opening->is_anchored ? opening->speed_up : entering - panta_dot(velocity, face->outward);
  for (int k = 0; k < 3; k++)
    velocity[k] += defect * face->outward[k];
  /* A boundary cell is shallow, and more than its volume may enter it in a step. The surplus has
   * the cell's own state, or the cell would overshoot the one that enters. */
  const double fillings = step->dt * (face->swept - opening->mid_step_u * panta_face_area(face)) /
                          step->after.cell_volume[face->cell];
  for (int n = PANTA_RHO; fillings > 1 && n < PANTA_A; n++)
    state[n] = inside[n] + (state[n] - inside[n]) / fillings;
}

/* Shear and heat waves meet the plugin's A and J, and the temperature of what enters. */
static void fill_outer_side(const panta_solver *solver, const panta_patch *patch, panta_index f,
                            const double *given, const double *crossing, double *w) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  memcpy(w, face->half, (size_t)step->layout.count * sizeof *w);
  if (!step->layout.has_waves)
    return;
  panta_variables_from_state(&step->layout, given, w);
  memcpy(w, face->half, (size_t)(step->layout.energy + 1) * sizeof *w);
  const bool is_whole = patch->rule.velocity == PANTA_BC_WHOLE_VELOCITY;
  if (!is_whole && crossing[PANTA_RHO] == face->half[0])
    return;
  const double p = is_whole && patch->rule.pressure != PANTA_BC_ANY_PRESSURE
                       ? given[PANTA_P]
                       : panta_face_mean(step, solver->now.p, face->cell);
  panta_eos_values temperature;
  panta_eos_temperature(&step->thermodynamics, 1, is_whole ? given : crossing, &p, &temperature);
  w[step->layout.energy] = temperature.value[0];
}

static void add_carried(const panta_step *step, const double *state, double volume,
                        panta_boundary_batch *batch, int i) {
  batch->outflow[0][i] += volume * state[PANTA_RHO];
  for (int k = 0; k < step->mesh->dim; k++)
    batch->outflow[1 + k][i] += volume * state[PANTA_RHO] * state[PANTA_VELOCITY + k];
  batch->outflow[step->layout.energy][i] +=
      volume * panta_mechanical_energy(&step->material, state);
  batch->outflow[step->layout.count][i] -= volume;
}

/* Where the tangential velocity is given, the normal one is not carried along the normal. So the
 * face brings the momentum that the cell's slopes pass on through its dual faces. */
static void add_momentum_of_slopes(const panta_solver *solver, panta_index f,
                                   panta_boundary_batch *batch, int i) {
  const panta_mesh *mesh = solver->mesh;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_opening *opening = &solver->openings->face[f];
  const double u = opening->mid_step_u - panta_face_speed(face);
  if (u >= 0 || opening->law.regime != PANTA_GIVEN_PRESSURE)
    return;
  const panta_index slot = mesh->cell_slot[0][face->cell];
  const panta_simplex simplex = panta_element_simplex(mesh, panta_slot_element(slot));
  const int own = panta_slot_face(slot);
  double flux = 0;
  for (int j = 0; j < mesh->dim; j++) {
    const double area =
        (panta_dot(simplex.normal[j + (j >= own)], face->outward) - panta_face_area(face)) /
        (mesh->dim + 1);
    flux += face->half[0] * area * (u + face->increment[j]) * face->increment[j];
  }
  for (int k = 0; k < mesh->dim; k++)
    batch->outflow[1 + k][i] -= flux * face->outward[k];
  batch->outflow[solver->step.layout.energy][i] -= flux * opening->mid_step_u;
}

/* In gravity the face damps at the speed of the internal waves, as the dual faces do: between its
 * cell's velocity and the one that passes. Else the cell could sink for ever against its excess. */
static void damp_excess(const panta_solver *solver, panta_index f, panta_boundary_batch *batch,
                        int i) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  if (!step->potential.exists || panta_is_flow_given(&solver->openings->face[f]))
    return;
  const panta_index element = panta_slot_element(solver->mesh->cell_slot[0][face->cell]);
  const double speed =
      panta_min(PANTA_EXCESS_DAMPING * sqrt(solver->stratification.squared_speed[element]),
                PANTA_MOST_EXCHANGE * step->after.cell_volume[face->cell] /
                    (step->dt * panta_face_area(face)));
  const double push =
      speed * face->half[0] * panta_face_mean(step, solver->openings->excess, face->cell);
  for (int k = 0; k < solver->mesh->dim; k++) {
    batch->outflow[1 + k][i] -= push * face->normal[k];
    batch->outflow[step->layout.energy][i] -= push * face->normal[k] * face->half[1 + k];
  }
}

panta_status panta_opening_flux(panta_solver *solver, const panta_patch *patch, panta_index first,
                                panta_boundary_batch *batch, panta_error *error) {
  const panta_step *step = &solver->step;
  const panta_index *faces = &patch->boundary->faces[first];
  double crossing[PANTA_FACE_CHUNK][PANTA_STATE_WIDTH] = {{0}};
  panta_sites at;
  PANTA_TRY(ask_at_mid_step(solver, patch, faces, batch->count, &at, error));
  for (int i = 0; i < batch->count; i++) {
    double given[PANTA_STATE_WIDTH], w[PANTA_MAX_VARIABLES];
    for (int n = 0; n < PANTA_STATE_WIDTH; n++)
      crossing[i][n] = given[n] = at.state[n][i];
    find_crossing_state(solver, patch, faces[i], crossing[i]);
    fill_outer_side(solver, patch, faces[i], given, crossing[i], w);
    for (int v = 0; v < step->layout.count; v++)
      batch->outer[v][i] = w[v];
  }
  /* The kernel carries the inner state across. The crossing state takes its place. */
  solver->kernels->boundary_flux(step, batch);
  for (int i = 0; i < batch->count; i++) {
    const panta_boundary_face *face = &solver->boundary[faces[i]];
    double inside[PANTA_STATE_WIDTH];
    panta_state_from_variables(&step->layout, face->half, inside);
    const double *velocity = &crossing[i][PANTA_VELOCITY];
    const double defect =
        solver->openings->face[faces[i]].mid_step_u - panta_dot(velocity, face->outward);
    add_carried(step, inside, face->swept - panta_dot(&inside[PANTA_VELOCITY], face->normal), batch,
                i);
    add_carried(step, crossing[i],
                panta_dot(velocity, face->normal) + defect * panta_face_area(face) - face->swept,
                batch, i);
    add_momentum_of_slopes(solver, faces[i], batch, i);
    damp_excess(solver, faces[i], batch, i);
  }
  return PANTA_OK;
}

/* A face passes the mean of its vertices' excess, so transport would miss a sawtooth in it. */
double panta_opening_beyond_face(const panta_solver *solver, panta_index f, panta_index vertex) {
  const panta_boundary_face *face = &solver->boundary[f];
  const double *excess = solver->openings->excess;
  if (panta_is_flow_given(&solver->openings->face[f]))
    return 0;
  return solver->step.dt * panta_face_area(face) / solver->mesh->dim *
         (excess[vertex] - panta_face_mean(&solver->step, excess, face->cell));
}
