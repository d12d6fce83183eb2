/* Sets the openings up, and chooses each face's law for a step. */
#include "stages/boundary/openings.h"

#include "kernels/thermodynamics.h"
#include "mesh/geometry.h"
#include "stages/boundary/sites.h"
#include "stages/diffusion/diffusion.h"
#include "stages/place.h"

/* With p imposed, the normal velocity is not. The tangential one then comes in with the material,
 * or is held where it has shear stress to act through. */
static void relieve_rule(const panta_solver *solver, panta_boundary_face *face) {
  if (face->rule.pressure == PANTA_BC_ANY_PRESSURE)
    return;
  face->frees_normal = true;
  if (face->rule.velocity != PANTA_BC_WHOLE_VELOCITY ||
      (solver->step.material.cs == 0 && !panta_is_viscous(solver)))
    face->rule.velocity = PANTA_BC_ANY_VELOCITY;
}

static void list_open_vertices(panta_solver *solver) {
  const panta_step *step = &solver->step;
  panta_openings *openings = solver->openings;
  panta_pool work = {0};
  panta_index *count_up_to = PANTA_ARRAY(&work, panta_index, solver->mesh->vertices);
  solver->pool.exhausted |= work.exhausted;
  for (panta_index f = 0; count_up_to && f < solver->mesh->boundary_faces; f++)
    for (int j = 0; solver->boundary[f].rule.surface == PANTA_BC_OPEN && j < solver->mesh->dim;
         j++) {
      const panta_index v = step->cell_vertex[j][solver->boundary[f].cell];
      if (count_up_to[v] == 0)
        count_up_to[v] = ++openings->vertex_count;
      openings->face[f].corner[j] = count_up_to[v] - 1;
    }
  openings->vertex = PANTA_ARRAY(&solver->pool, panta_open_vertex, openings->vertex_count);
  for (panta_index v = 0; !solver->pool.exhausted && v < solver->mesh->vertices; v++)
    if (count_up_to[v] > 0)
      openings->vertex[count_up_to[v] - 1] =
          (panta_open_vertex){.vertex = v, .is_taken = solver->is_free[v] == 0};
  panta_pool_free(&work);
}

void panta_openings_create(panta_solver *solver) {
  bool has_any = false, has_only_mouths = true;
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_bc_rule rule = solver->patches[n].rule;
    has_any |= rule.surface == PANTA_BC_OPEN;
    has_only_mouths &= rule.surface != PANTA_BC_OPEN || rule.pressure == PANTA_BC_FIXED_PRESSURE;
  }
  if (!has_any)
    return;
  solver->openings = PANTA_ARRAY(&solver->pool, panta_openings, 1);
  const panta_openings openings = {
      .face = PANTA_ARRAY(&solver->pool, panta_opening, solver->mesh->boundary_faces),
      .has_only_mouths = has_only_mouths,
      .has_other_fixed_pressure = solver->has_fixed_pressure};
  if (panta_ranks_any(solver->pool.exhausted))
    return;
  *solver->openings = openings;
  PANTA_DECLARE(solver, "opening_excess", VERTICES, EVOLVED, &solver->openings->excess,
                .next = &solver->openings->next_excess, .is_optional = true);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    if (solver->boundary[f].rule.surface == PANTA_BC_OPEN)
      relieve_rule(solver, &solver->boundary[f]);
  list_open_vertices(solver);
  panta_mouths_create(solver);
}

void panta_openings_start(panta_solver *solver) {
  const panta_step *step = &solver->step;
  if (!solver->openings)
    return;
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++)
    solver->openings->initial_mass += step->after.cell_volume[c] * solver->now.cell[0][c];
  panta_ranks_sum(&solver->openings->initial_mass, 1);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    for (int j = 0; j < solver->mesh->dim; j++)
      solver->openings->face[f].initial_p[j] =
          solver->now.p[step->cell_vertex[j][solver->boundary[f].cell]];
}

/* Where nothing comes in, the face keeps the velocity that it had, and elastic waves leave too.
 * It forgets its excess only as the material leaves: at rest, that would feed the noise. */
static void radiate(const panta_step *step, const panta_boundary_face *face,
                    const panta_face_sides *sides, double excess, panta_face_law *law) {
  const double c = sides->inside.c, cs = step->material.cs;
  const double steps = c * panta_cell_step(step, face->cell) *
                       step->after.inverse_size[face->cell] / PANTA_RESOLVED_COURANT;
  const double kept = sides->u_inside < c ? PANTA_RADIATED_SHARE / (1 + steps * steps) : 0;
  const double shear =
      4.0 / 3 * cs * cs / (1 + PANTA_ELASTIC_STEPS * step->dt / step->material.tau1);
  if (sides->u_inside > 0 && law->u == sides->u_inside)
    law->u -= panta_min(1 - kept, sides->u_inside * sides->crossings) * excess;
  law->admittance *= sqrt(1 + shear / (c * c));
}

/* Inflow at a free normal velocity takes its slopes from downstream, and they grow. Viscosity keeps
 * them in check, and so does a pressure equation that sees them, as at low Mach numbers;
 * but not in a mouth that lets the flow in and out, whose corners have no free vertex, nor at
 * an outflow, whose pressure does not answer them. */
static double levelling(const panta_solver *solver, const panta_boundary_face *face,
                        const panta_face_sides *sides, bool is_free) {
  const panta_step *step = &solver->step;
  const panta_material *material = &step->material;
  if (sides->u_inside >= 0 || !is_free)
    return 0;
  const bool is_seen = step->scheme.theta == 1 && solver->primitive.low_mach[face->cell] == 1 &&
                       face->rule.pressure != PANTA_BC_RADIATING_PRESSURE;
  const double share = is_seen ? sides->backflow : 1;
  const double viscosity = panta_is_viscous(solver) ? panta_viscosity_at(solver, face->cell)
                           : isinf(material->tau1)
                               ? 0
                               : material->rho0 * material->cs * material->cs * material->tau1 / 6;
  if (viscosity == 0)
    return share;
  const double peclet =
      -sides->inside.rho * sides->u_inside / (viscosity * step->after.inverse_size[face->cell]);
  return share * panta_max(0, panta_min(1, peclet / PANTA_VISCOUS_PECLET - 1));
}

static void choose_law(panta_solver *solver, const panta_patch *patch, panta_index f,
                       const panta_sites *at, int i) {
  const panta_step *step = &solver->step;
  panta_boundary_face *face = &solver->boundary[f];
  panta_opening *opening = &solver->openings->face[f];
  for (int k = 0; k < solver->mesh->dim; k++)
    face->velocity[k] = at->state[PANTA_VELOCITY + k][i];
  if (panta_conducts(solver)) {
    panta_eos_values T;
    panta_eos_temperature(&step->thermodynamics, 1, &at->state[PANTA_RHO][i],
                          &at->state[PANTA_P][i], &T);
    face->T = T.value[0];
  }
  const double excess = panta_face_mean(step, solver->openings->excess, face->cell);
  const double given = panta_dot(face->velocity, face->outward) - panta_face_speed(face);
  const panta_face_sides sides = {
      .inside = panta_fluid_at(&step->thermodynamics, solver->now.cell[0][face->cell],
                               panta_face_mean(step, solver->now.p, face->cell)),
      .outside =
          panta_fluid_at(&step->thermodynamics, at->state[PANTA_RHO][i], at->state[PANTA_P][i]),
      .u_inside = panta_normal_velocity(step, &solver->now, face) + excess - panta_face_speed(face),
      .u_outside = given,
      .backflow = panta_backflow_part(solver->openings, opening),
      .crossings = step->dt * panta_face_area(face) / step->after.cell_volume[face->cell],
      .flatness = panta_max(1, panta_unpaced(step, &step->after)->cell_volume[face->cell] *
                                   step->after.inverse_size[face->cell] / panta_face_area(face)),
      .is_inlet = given < PANTA_LEAST_INLET_SINE * sqrt(panta_dot(face->velocity, face->velocity))};
  opening->law = panta_choose_law(patch->rule, &sides);
  if (opening->law.regime == PANTA_GIVEN_NOTHING)
    radiate(step, face, &sides, excess, &opening->law);
  const bool has_far_state = patch->rule.pressure == PANTA_BC_FAR_PRESSURE ||
                             (patch->rule.velocity != PANTA_BC_ANY_VELOCITY && sides.is_inlet);
  face->levelling =
      levelling(solver, face, &sides, !has_far_state && !panta_is_flow_given(opening));
  opening->is_anchored =
      panta_is_flow_given(opening) || (has_far_state && opening->law.regime == PANTA_GIVEN_WAVE);
  opening->compression = opening->law.rho / sides.outside.rho;
  opening->speed_up = opening->law.u - given;
  for (int j = 0; j < solver->mesh->dim; j++)
    opening->given_p[j] = opening->initial_p[j] - solver->faces[f].initial[PANTA_P];
}

/* A fan gains at most 2 c / (gamma - 1), and a supersonic one cannot even be told to. */
static panta_status check_suction(const panta_solver *solver, const panta_patch *patch,
                                  panta_index f, panta_error *error) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_face_law *law = &solver->openings->face[f].law;
  if (law->regime != PANTA_GIVEN_FLOW || law->u <= 0)
    return PANTA_OK;
  const double *initial = solver->faces[f].initial;
  const panta_fluid first = panta_fluid_at(model, initial[PANTA_RHO], initial[PANTA_P]);
  const double gain =
      panta_dot(face->velocity, face->outward) - panta_dot(&initial[PANTA_VELOCITY], face->outward);
  PANTA_REQUIRE(
      gain < 2 * first.c / (first.gamma - 1) ||
          law->u < panta_fluid_at(model, solver->now.cell[0][face->cell],
                                  panta_face_mean(&solver->step, solver->now.p, face->cell))
                       .c,
      error, PANTA_FAILED,
      "boundary '%s' draws the material out at a speed of %g at %s, which leaves a vacuum; "
      "give a lower velocity, or use a pressure there",
      patch->boundary->name, law->u,
      panta_place_point(solver->mesh->dim, solver->faces[f].node).text);
  return PANTA_OK;
}

static panta_status ask_at_vertices(panta_solver *solver, const panta_patch *patch,
                                    const panta_index *faces, const panta_sites *nodes, double time,
                                    panta_error *error) {
  const panta_step *step = &solver->step;
  for (int j = 0; j < solver->mesh->dim; j++) {
    panta_sites at;
    at.count = 0;
    for (int i = 0; i < nodes->count; i++) {
      const panta_index v = step->cell_vertex[j][solver->boundary[faces[i]].cell];
      double position[3];
      panta_point_position(solver->mesh, v, position);
      panta_add_present_site(solver, &at, faces[i], position, solver->now.p[v]);
      at.initial[PANTA_P][i] = solver->openings->face[faces[i]].initial_p[j];
    }
    PANTA_TRY(panta_ask_plugin(solver, patch, &at, time, error));
    PANTA_TRY(panta_check_sites(solver, patch, &at, time, error));
    for (int i = 0; i < at.count; i++)
      solver->openings->face[faces[i]].given_p[j] = at.state[PANTA_P][i] - nodes->state[PANTA_P][i];
  }
  return PANTA_OK;
}

panta_status panta_opening_choose_laws(panta_solver *solver, const panta_patch *patch, double time,
                                       panta_error *error) {
  for (panta_index first = 0; first < patch->boundary->count; first += PANTA_FACE_CHUNK) {
    const panta_index *faces = &patch->boundary->faces[first];
    panta_sites at;
    panta_list_nodes(solver, &at, faces, panta_chunk_from(first, patch->boundary->count));
    PANTA_TRY(panta_ask_plugin(solver, patch, &at, time, error));
    PANTA_TRY(panta_check_sites(solver, patch, &at, time, error));
    for (int i = 0; i < at.count; i++)
      choose_law(solver, patch, faces[i], &at, i);
    for (int i = 0; time > 0 && i < at.count; i++)
      PANTA_TRY(check_suction(solver, patch, faces[i], error));
    if (patch->rule.pressure != PANTA_BC_ANY_PRESSURE &&
        patch->rule.pressure != PANTA_BC_RADIATING_PRESSURE)
      PANTA_TRY(ask_at_vertices(solver, patch, faces, &at, time, error));
  }
  return PANTA_OK;
}

double panta_openings_pressure_jump(const panta_solver *solver) {
  double jump = 0;
  for (panta_index f = 0; solver->openings && f < solver->mesh->owned.boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    const panta_opening *opening = &solver->openings->face[f];
    if (face->rule.surface != PANTA_BC_OPEN || panta_is_flow_given(opening))
      continue;
    for (int j = 0; opening->law.regime != PANTA_GIVEN_NOTHING && j < solver->mesh->dim; j++)
      jump = panta_max(jump, fabs(opening->law.p + opening->given_p[j] -
                                  solver->now.p[solver->step.cell_vertex[j][face->cell]]));
  }
  panta_ranks_max(&jump, 1);
  return jump;
}
