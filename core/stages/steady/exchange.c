/* What the material exchanges with the outside. That decides which steady states there are. */
#include "stages/boundary/openings.h"
#include "stages/sources/sources.h"
#include "stages/steady/steady.h"

/* Whether the sources add mass, or energy beyond the work of their force. */
static bool sources_heat(const panta_solver *solver) {
  const panta_forcing *forcing = &solver->step.forcing;
  for (panta_index c = 0; forcing->has_sources && c < solver->mesh->owned.cells; c++)
    if (forcing->rate[0][c] != 0 || forcing->rate[solver->step.layout.energy][c] != 0)
      return true;
  return false;
}

panta_exchange panta_survey_exchange(const panta_solver *solver) {
  panta_exchange exchange = {.is_open = solver->openings != NULL,
                             .conducts_heat = solver->step.material.ch > 0,
                             .has_heat_sources = panta_ranks_any(sources_heat(solver))};
  for (int n = 0; n < solver->problem->boundary_count; n++)
    exchange.heats_at_walls |= exchange.conducts_heat && solver->patches[n].rule.fixed_temperature;
  for (panta_index f = 0; solver->openings && f < solver->mesh->owned.boundary_faces; f++)
    if (solver->boundary[f].rule.surface == PANTA_BC_OPEN && solver->mass_outflow[f] < 0)
      exchange.rho_range = panta_max(exchange.rho_range, fabs(solver->openings->face[f].law.rho -
                                                              solver->faces[f].initial[PANTA_RHO]));
  panta_ranks_max(&exchange.rho_range, 1);
  return exchange;
}

bool panta_only_friction_heats(const panta_solver *solver, const panta_exchange *exchange) {
  return !exchange->is_open && !exchange->heats_at_walls && !exchange->has_heat_sources &&
         solver->cells.max[PANTA_MAX_MACH] < PANTA_COOL_MACH;
}
