/* Asks the boundary plugins for their states. */
#include "stages/boundary/sites.h"

#include "plugin/eos_state.h"
#include "stages/boundary/waves.h"
#include "stages/place.h"

#include <string.h>

void panta_add_site(const panta_solver *solver, panta_sites *to, panta_index face,
                    const double position[3], const double *w, double p) {
  const int i = to->count++;
  double state[PANTA_STATE_WIDTH];
  panta_state_from_variables(&solver->step.layout, w, state);
  state[PANTA_P] = p;
  for (int k = 0; k < 3; k++) {
    to->position[k][i] = position[k];
    to->normal[k][i] = solver->boundary[face].outward[k];
    to->mesh_velocity[k][i] = 0;
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    to->initial[n][i] = solver->faces[face].initial[n];
    to->state[n][i] = state[n];
  }
}

void panta_add_present_site(const panta_solver *solver, panta_sites *to, panta_index face,
                            const double position[3], double p) {
  double w[PANTA_MAX_VARIABLES];
  panta_cell_variables(solver, solver->mesh->boundary_cell[face], w);
  panta_add_site(solver, to, face, position, w, p);
}

/* Boundary cells lie scattered in memory. Asked for at once, their cache lines travel together. */
static void prefetch_faces(const panta_solver *solver, const panta_index *faces, int count) {
  const panta_step *step = &solver->step;
  for (int i = 0; i < count; i++) {
    const panta_index cell = solver->mesh->boundary_cell[faces[i]];
    for (size_t byte = 0; byte < sizeof(panta_face_extra); byte += 64)
      __builtin_prefetch((const char *)&solver->faces[faces[i]] + byte);
    __builtin_prefetch(solver->boundary[faces[i]].outward);
    __builtin_prefetch(solver->boundary[faces[i]].velocity);
    for (int v = 0; v <= step->layout.energy; v++)
      __builtin_prefetch(&solver->now.cell[v][cell]);
    for (int j = 0; j < solver->mesh->dim; j++)
      __builtin_prefetch(&step->cell_vertex[j][cell]);
  }
}

void panta_list_nodes(const panta_solver *solver, panta_sites *to, const panta_index *faces,
                      int count) {
  const panta_step *step = &solver->step;
  prefetch_faces(solver, faces, count);
  to->count = 0;
  for (int i = 0; i < count; i++)
    panta_add_present_site(solver, to, faces[i], solver->faces[faces[i]].node,
                           panta_face_mean(step, solver->now.p, solver->boundary[faces[i]].cell));
}

static void call_plugin(const panta_patch *patch, panta_sites *at, double time,
                        panta_site_row *state) {
  const panta_instance *condition = &patch->boundary->condition;
  panta_bc_batch batch = {.count = at->count,
                          .time = time,
                          .field = (const double *const *const *)patch->field,
                          .heat_flux = at->heat_flux};
  memset(at->heat_flux, 0, (size_t)at->count * sizeof *at->heat_flux);
  for (int k = 0; k < 3; k++) {
    batch.position[k] = at->position[k];
    batch.normal[k] = at->normal[k];
    batch.mesh_velocity[k] = at->mesh_velocity[k];
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    batch.initial[n] = at->initial[n];
    batch.state[n] = state[n];
  }
  condition->is->bc.state(condition->self, &batch);
}

/* A plugin's answer does not tell a value that it imposes from an equal one inside. So it is asked
 * about other states too: what it leaves alone both times is for the core to supply. */
static void ask_about_opening(const panta_solver *solver, const panta_patch *patch, panta_sites *at,
                              double time) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const bool is_inlet = patch->rule.pressure == PANTA_BC_ANY_PRESSURE;
  panta_site_row inside[PANTA_STATE_WIDTH], other[PANTA_STATE_WIDTH];
  for (int n = 0; n < PANTA_STATE_WIDTH; n++)
    for (int i = 0; i < at->count; i++) {
      inside[n][i] = at->state[n][i];
      other[n][i] = nextafter(inside[n][i], INFINITY);
    }
  call_plugin(patch, at, time, at->state);
  call_plugin(patch, at, time, other);
  for (int i = 0; i < at->count; i++) {
    bool is_given[PANTA_STATE_WIDTH];
    for (int n = 0; n < PANTA_STATE_WIDTH; n++)
      is_given[n] = at->state[n][i] != inside[n][i] || other[n][i] == at->state[n][i];
    for (int n = PANTA_P; n < PANTA_A; n++)
      if (!is_given[n] && (n == PANTA_P || !is_inlet))
        at->state[n][i] = at->initial[n][i];
    if (is_given[PANTA_RHO])
      continue;
    const double p = at->state[PANTA_P][i];
    const panta_fluid first =
        panta_fluid_at(model, at->initial[PANTA_RHO][i], at->initial[PANTA_P][i]);
    at->state[PANTA_RHO][i] =
        is_given[PANTA_T] ? panta_eos_density_at(model->eos, first.rho,
                                                 model->p_ref + (is_inlet ? inside[PANTA_P][i] : p),
                                                 at->state[PANTA_T][i])
                          : panta_isentropic_step(first, panta_growth_to(first, p)).rho;
  }
}

panta_status panta_ask_plugin(const panta_solver *solver, const panta_patch *patch, panta_sites *at,
                              double time, panta_error *error) {
  const panta_instance *condition = &patch->boundary->condition;
  const double *const position[3] = {at->position[0], at->position[1],
                                     solver->mesh->dim == 3 ? at->position[2] : NULL};
  double *const mesh_velocity[3] = {at->mesh_velocity[0], at->mesh_velocity[1],
                                    at->mesh_velocity[2]};
  PANTA_TRY(panta_field_evaluate(&patch->boundary->mesh_velocity, at->count, position, time,
                                 mesh_velocity, error));
  for (int n = 0; n < condition->param_count; n++)
    PANTA_TRY(panta_field_evaluate(&condition->fields[n], at->count, position, time,
                                   patch->field[n], error));
  if (patch->rule.surface == PANTA_BC_OPEN)
    ask_about_opening(solver, patch, at, time);
  else
    call_plugin(patch, at, time, at->state);
  return PANTA_OK;
}

/* A shorter step cannot mend a state that the material cannot take, so it is bad input. */
panta_status panta_check_sites(const panta_solver *solver, const panta_patch *patch,
                               const panta_sites *at, double time, panta_error *error) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const double *rho = at->state[PANTA_RHO], *p = at->state[PANTA_P];
  panta_eos_values energy;
  panta_eos_energy(model, at->count, rho, p, &energy);
  for (int i = 0; i < at->count; i++) {
    const double x[3] = {at->position[0][i], at->position[1][i], at->position[2][i]};
    PANTA_REQUIRE(panta_eos_enthalpy(model, &energy, i, rho[i], p[i]) > 0, error, PANTA_BAD_INPUT,
                  "boundary '%s': the pressure p = %g (with p_ref = %g, rho = %g) at %s and t = %g "
                  "is not positive, or is no state of this material; give a higher p, or set "
                  "material.p_ref",
                  patch->boundary->name, p[i], model->p_ref, rho[i],
                  panta_place_point(solver->mesh->dim, x).text, time);
  }
  return PANTA_OK;
}
