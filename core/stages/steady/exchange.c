/* What the material exchanges with the outside. That decides which steady states there are. */
#include "stages/boundary/openings.h"
#include "stages/diffusion/diffusion.h"
#include "stages/sources/sources.h"
#include "stages/steady/steady.h"

/* Whether a wall gives a heat flux, or a source mass, or energy beyond the work of its force. */
static bool sources_heat(const panta_solver *solver) {
  const panta_forcing *forcing = &solver->step.forcing;
  for (panta_index c = 0; forcing->has_sources && c < solver->mesh->owned.cells; c++)
    if (forcing->rate[0][c] != 0 || forcing->rate[solver->step.layout.energy][c] != 0)
      return true;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    if (solver->boundary[f].heat_flux != 0)
      return true;
  return false;
}

panta_exchange panta_survey_exchange(const panta_solver *solver) {
  panta_exchange exchange = {.is_open = solver->openings != NULL,
                             .conducts_heat =
                                 solver->step.material.ch > 0 || panta_conducts(solver),
                             .has_heat_sources = panta_ranks_any(sources_heat(solver))};
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_bc_rule rule = solver->patches[n].rule;
    exchange.heats_at_walls |= exchange.conducts_heat && rule.fixed_temperature;
    exchange.has_friction |= panta_is_viscous(solver) && rule.velocity == PANTA_BC_WHOLE_VELOCITY;
  }
  for (panta_index f = 0; solver->openings && f < solver->mesh->owned.boundary_faces; f++)
    if (solver->boundary[f].rule.surface == PANTA_BC_OPEN && solver->mass_outflow[f] < 0)
      exchange.rho_range = panta_max(exchange.rho_range, fabs(solver->openings->face[f].law.rho -
                                                              solver->faces[f].initial[PANTA_RHO]));
  bool works = solver->problem->source_count > 0;
  for (int k = 0; k < 3; k++)
    works |= solver->step.gravity[k] != solver->step.potential.g[k];
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    works |= panta_dot(solver->boundary[f].velocity, solver->boundary[f].velocity) > 0;
  exchange.does_work = panta_ranks_any(works);
  panta_ranks_max(&exchange.rho_range, 1);
  return exchange;
}

bool panta_only_friction_heats(const panta_solver *solver) {
  const panta_exchange *exchange = &solver->search->exchange;
  return !exchange->is_open && !exchange->heats_at_walls && !exchange->has_heat_sources &&
         solver->cells.max[PANTA_MAX_MACH] < PANTA_COOL_MACH;
}

static bool has_subsonic_outflow(const panta_solver *solver) {
  bool has = false;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    double squared_speed = 0;
    for (int k = 0; k < solver->mesh->dim; k++)
      squared_speed += pow(solver->primitive.velocity[k][face->cell], 2);
    has |= face->rule.surface == PANTA_BC_OPEN &&
           face->rule.pressure == PANTA_BC_RADIATING_PRESSURE &&
           solver->now.cell[0][face->cell] * squared_speed <
               solver->primitive.bulk_modulus[face->cell];
  }
  return panta_ranks_any(has);
}

static bool adds_mass(const panta_solver *solver) {
  const panta_forcing *forcing = &solver->step.forcing;
  bool adds = false;
  for (panta_index c = 0; forcing->has_sources && c < solver->mesh->owned.cells; c++)
    adds |= forcing->rate[0][c] != 0;
  return panta_ranks_any(adds);
}

static bool holds_pressure(const panta_solver *solver) {
  for (int n = 0; n < solver->problem->boundary_count; n++)
    if (solver->patches[n].rule.pressure != PANTA_BC_ANY_PRESSURE)
      return true;
  return false;
}

const char *panta_scheme_needs_time(const panta_solver *solver) {
  if (solver->step.layout.has_waves)
    return "the material carries A or J";
  if (isfinite(solver->problem->limits.acoustic_cfl))
    return "time.acoustic_cfl asks to follow sound";
  if (solver->problem->scheme.theta < 1)
    return "scheme.theta is below 1";
  return NULL;
}

/* Most reasons are steady states that remember the way to them. */
const char *panta_find_need_of_time(const panta_solver *solver) {
  const panta_exchange *exchange = &solver->search->exchange;
  if (panta_scheme_needs_time(solver))
    return panta_scheme_needs_time(solver);
  if (solver->components.count > 1)
    return "the mesh has several parts";
  if (exchange->is_open)
    return !holds_pressure(solver) || has_subsonic_outflow(solver)
               ? "the level of the pressure depends on its history; a `pressure` outlet would hold "
                 "it"
               : NULL;
  if (!exchange->has_friction)
    return "no opening or no-slip wall makes the flow forget its start";
  if (solver->problem->scalar_count > 0 || adds_mass(solver))
    return "the domain is closed, and has scalars or a source of mass";
  if (exchange->has_heat_sources && !exchange->heats_at_walls)
    return "the domain is closed and heated, and no wall holds its temperature";
  if (!exchange->conducts_heat && !solver->search->starts_uniform)
    return "the domain is closed, and no conduction makes it forget its initial density";
  return NULL;
}
