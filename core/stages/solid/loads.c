/* The loads on free surfaces, and the sources. */
#include "stages/solid/body.h"
#include "stages/sources/sources.h"

#include <string.h>

int panta_traction_parameter(const panta_instance *condition) {
  for (int n = 0; n < condition->param_count; n++)
    if (condition->fields[n].width == 3 &&
        strcmp(condition->is->plugin.params[n].name, "traction") == 0)
      return n;
  return -1;
}

/* The Gauss points lie inside the face, so a load that ends at a vertex ends exactly there. */
static void add_gauss_points(const panta_solid *solid, panta_solid_sites *sites, panta_index f) {
  const panta_index c = solid->mesh->boundary_cell[f];
  const panta_index e = panta_slot_element(solid->mesh->cell_slot[0][c]);
  const mat3 F = mat_shift(panta_solid_gradient(solid, solid->trial.displacement, e), 1);
  const vec3 node = vec_add(solid->boundary[f].node, 1, vec_load(solid->trial.displacement, c));
  const vec3 normal = vec_unit(mat_apply(mat_cofactor(F), solid->face[c].normal));
  for (int j = 0; j < solid->dim; j++)
    panta_solid_add_site(
        solid, sites, f,
        vec_add(node, 1 / sqrt(solid->dim + 1), mat_apply(F, solid->face[c].offset[j])), normal);
}

static panta_status load_surface(const panta_solid *solid, const panta_patch *patch,
                                 panta_error *error) {
  const int dim = solid->dim, most = PANTA_FACE_CHUNK / dim;
  const int traction = panta_traction_parameter(&patch->boundary->condition);
  const panta_index *faces = patch->boundary->faces, count = patch->boundary->count;
  for (panta_index first = 0; first < count; first += most) {
    panta_solid_sites sites;
    sites.count = 0;
    for (panta_index n = first; n < count && n < first + most; n++)
      add_gauss_points(solid, &sites, faces[n]);
    PANTA_TRY(panta_solid_ask_boundary(solid, patch, &sites, solid->stage.time, error));
    for (int i = 0; i < sites.count; i++) {
      panta_solid_boundary *boundary = &solid->boundary[faces[first + i / dim]];
      boundary->p[i % dim] = sites.state[PANTA_P][i];
      for (int k = 0; traction >= 0 && k < dim; k++)
        boundary->traction[i % dim].at[k] = patch->field[traction][k][i];
    }
  }
  return PANTA_OK;
}

panta_status panta_solid_load_surfaces(panta_solid *solid, panta_error *error) {
  const panta_solver *solver = solid->solver;
  panta_status status = PANTA_OK;
  for (int n = 0; status == PANTA_OK && n < solver->problem->boundary_count; n++)
    if (solver->patches[n].rule.surface == PANTA_BC_FREE)
      status = load_surface(solid, &solver->patches[n], error);
  return panta_ranks_agree(status, error);
}

panta_status panta_solid_place_sources(panta_solid *solid, panta_error *error) {
  panta_solver *solver = solid->solver;
  if (!solver->sources)
    return PANTA_OK;
  panta_solid_place_vertices(solid);
  solver->sources->time = NAN;
  return panta_ranks_agree(panta_sources_evaluate_fields(solver, solid->stage.time, error), error);
}

static void gather_cells(const panta_solver *solver, panta_index first, panta_index end,
                         panta_source_cells *cells) {
  cells->first = first;
  cells->count = end - first < PANTA_SOURCE_CHUNK ? end - first : PANTA_SOURCE_CHUNK;
  for (int i = 0; i < cells->count; i++) {
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solver, first + i, state);
    for (int n = 0; n < PANTA_STATE_WIDTH; n++)
      cells->state[n][i] = state[n];
  }
}

static double volume_ratio(const panta_solid *solid, panta_index c) {
  double sum = 0;
  for (int side = 0; side < 2; side++)
    sum += volume_change(
        solid->strained_element[panta_slot_element(solid->mesh->cell_slot[side][c])].H);
  return 1 + 0.5 * sum;
}

static void ask_sources(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_solid *solid = context;
  panta_source_cells cells;
  panta_source_rates rates;
  (void)tally;
  for (panta_index first = begin; first < end; first += PANTA_SOURCE_CHUNK) {
    gather_cells(solid->solver, first, end, &cells);
    for (panta_index i = 0, c = first; i < cells.count; i++, c++) {
      cells.state[PANTA_RHO][i] =
          solid->cell_mass[c] / (solid->face[c].volume * volume_ratio(solid, c));
      for (int k = 0; k < solid->dim; k++)
        cells.state[PANTA_VELOCITY + k][i] = solid->trial.velocity[k][c];
    }
    panta_sources_find_rates(solid->solver, &cells, &rates);
    for (panta_index i = 0, c = first; i < cells.count; i++, c++) {
      const double ratio = rates.is_physical ? volume_ratio(solid, c) : NAN;
      double heat = rates.is_physical ? rates.conserved[solid->solver->step.layout.energy][i] : 0;
      for (int k = 0; k < solid->dim; k++) {
        const double force = rates.is_physical ? rates.conserved[1 + k][i] : 0;
        solid->source_force[k][c] = force * ratio * solid->face[c].volume;
        heat -= force * solid->trial.velocity[k][c];
      }
      solid->source_heat[c] = heat * ratio;
    }
  }
}

void panta_solid_ask_sources(const panta_solid *solid) {
  panta_over_ranges(solid->mesh->owned.cells, ask_sources, solid);
  panta_halo_exchange(solid->mesh->halo.near_cells, &solid->source_heat, 1);
}

/* The sources see a disturbed state, since a pull toward the initial one would not show. */
bool panta_sources_change_material(const panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  panta_source_cells cells;
  panta_source_rates rates;
  bool changes = false;
  for (panta_index c = 0; solver->sources && c < solver->mesh->owned.cells; c += cells.count) {
    gather_cells(solver, c, solver->mesh->owned.cells, &cells);
    for (int i = 0; i < cells.count; i++) {
      cells.state[PANTA_RHO][i] *= 1 + 1e-6;
      cells.state[PANTA_A][i] *= 1 + 1e-6;
    }
    panta_sources_find_rates(solver, &cells, &rates);
    for (int v = 0; rates.is_physical && v < layout->count; v++)
      for (int i = 0; (v == 0 || v > layout->energy) && i < cells.count; i++)
        changes |= rates.primitive[v][i] != 0;
  }
  return panta_ranks_any(changes);
}
