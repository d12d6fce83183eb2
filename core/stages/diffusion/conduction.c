/* Fourier's conduction. The heating Q = -K T / |C| joins Em*, and so the pressure equation, where
 * it balances the enthalpy that the new velocity carries. Both are thus of the step's end.
 *
 * At low Mach the temperature answers through the density, which the next transports change: by
 * 3/2 of this step's expansion, and then -1/2. So the new T is known after transport, and its
 * implicit part only needs to keep that loop stable: K acts on T + dt (Q' - recent Q) / capacity.
 * That term is of second order, and vanishes in a steady state. */
#include "kernels/thermodynamics.h"
#include "stages/diffusion/diffusion.h"

void panta_declare_conduction(panta_solver *solver) {
  panta_diffusion *diffusion = solver->diffusion;
  panta_conduction *conduction = PANTA_ARRAY(&solver->pool, panta_conduction, 1);
  if (!(diffusion->conduction = conduction))
    return;
  panta_heat_memory *now = &conduction->now, *next = &conduction->next;
  panta_system_declare(solver, "conductive_matrix", 1, &diffusion->work, &conduction->system);
  PANTA_DECLARE(solver, "heating", CELLS, EVOLVED, &now->heating, .next = &next->heating,
                .is_optional = true);
  PANTA_DECLARE(solver, "recent_heating", CELLS, EVOLVED, &now->recent_heating,
                .next = &next->recent_heating, .is_optional = true);
  PANTA_DECLARE(solver, "thermal_expansion", CELLS, EVOLVED, &now->expansion,
                .next = &next->expansion, .is_optional = true);
  PANTA_DECLARE(solver, "thermal_expansion_change", CELLS, EVOLVED, &now->expansion_change,
                .next = &next->expansion_change, .is_optional = true);
  PANTA_DECLARE(solver, "heat_inflow", BOUNDARY_FACES, EVOLVED, &now->inflow, .next = &next->inflow,
                .is_optional = true);
  PANTA_DECLARE(solver, "enthalpy", CELLS, DERIVED, &conduction->enthalpy);
  PANTA_DECLARE(solver, "change_gradient", CELLS, DERIVED, conduction->change_gradient,
                .is_vector = true);
  PANTA_DECLARE(solver, "bypass", ELEMENTS, DERIVED, conduction->bypass, .is_vector = true);
  PANTA_DECLARE(solver, "own_T", BOUNDARY_FACES, DERIVED, &conduction->own_T);
  if (solver->problem->background.width > 0)
    PANTA_DECLARE(solver, "background_T", CELLS, DERIVED, &conduction->background_T);
}

void panta_conduction_note_background(const panta_solver *solver) {
  for (panta_index c = 0; c < solver->mesh->near.cells; c++) {
    const double p = panta_face_mean(&solver->step, solver->now.p, c);
    panta_eos_values T;
    panta_eos_temperature(&solver->step.thermodynamics, 1, &solver->now.cell[0][c], &p, &T);
    solver->diffusion->conduction->background_T[c] = T.value[0];
  }
  panta_halo_exchange(solver->mesh->halo.far_cells, &solver->diffusion->conduction->background_T,
                      1);
}

void panta_conduction_discount_expansion(const panta_solver *solver) {
  const panta_heat_memory *now = &solver->diffusion->conduction->now;
  double *dilatation = solver->star.cell[solver->step.layout.count];
  const double ahead = 0.5 * panta_extrapolated_steps(solver);
#pragma omp parallel for simd schedule(static)
  for (panta_index c = 0; c < solver->mesh->near.cells; c++)
    dilatation[c] -=
        panta_cell_step(&solver->step, c) * (now->expansion[c] + ahead * now->expansion_change[c]);
}

/* Without it, a ripple of heat would take the material many steps to answer, and grow meanwhile. */
void panta_conduction_find_bypass(panta_solver *solver) {
  const panta_conduction *conduction = solver->diffusion->conduction;
  double *const *gradient = conduction->change_gradient;
  const panta_gradient_job average = {
      .step = &solver->step,
      .in = {.element_gradient = solver->element_gradient, .is_plain = true},
      .out = {.gradient = gradient}};
  panta_differentiate(solver, solver->pressure_change, false);
  panta_over_cells(solver, solver->kernels->average_gradient, &average);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    double whole[3] = {0}, held[3];
    for (int k = 0; k < solver->mesh->dim; k++)
      whole[k] = gradient[k][face->cell];
    panta_imposed_part(face, whole, held);
    for (int k = 0; k < solver->mesh->dim; k++)
      gradient[k][face->cell] -= held[k];
  }
  const panta_bypass_job job = {
      .step = &solver->step,
      .in = {.rho = solver->now.cell[0], .change = solver->pressure_change, .gradient = gradient},
      .out = {.bypass = conduction->bypass}};
  panta_over_ranges(solver->mesh->near.elements, solver->kernels->measure_bypass, &job);
}

/* Of -K T in the new heating, by Cattaneo's lambda dQ/dt + Q = -K T / |C|. */
static double new_share(const panta_solver *solver) {
  return solver->step.dt / (solver->step.dt + solver->problem->heat_flux_time);
}

typedef struct heat_step {
  const panta_solver *solver;
  const double *rho;
} heat_step;

/* The state at which heat flows. Mass lags the energy by theta - 1/2 of a step, and so must p. */
static void find_states(const heat_step *job, panta_index first, int count, double *rho,
                        double *p) {
  const panta_solver *solver = job->solver;
  const panta_step *step = &solver->step;
  const double theta = step->scheme.theta, ahead = 0.5 * panta_extrapolated_steps(solver);
  const double *predicted = solver->equation.p_explicit, *change = solver->pressure_change;
  const double mean = 1.0 / step->mesh->dim;
  for (int i = 0; i < count; i++) {
    rho[i] = theta * job->rho[first + i] + (1 - theta) * solver->now.cell[0][first + i];
    p[i] = 0;
  }
  for (int j = 0; j < step->mesh->dim; j++)
    for (int i = 0; i < count; i++) {
      const panta_index v = step->cell_vertex[j][first + i];
      /* A fall stops half way to the least pressure. */
      p[i] += mean * panta_max(predicted[v] + ahead * change[v],
                               0.5 * (predicted[v] + solver->least_p[v]));
    }
  for (int i = 0; step->moves && i < count; i++)
    for (int j = 0; j < step->mesh->dim; j++) {
      const panta_index v = step->cell_vertex[j][first + i];
      p[i] += (2 * theta - 1) * mean * (solver->equation.p_predicted[v] - predicted[v]);
    }
}

static void prepare_cells(const void *context, panta_index begin, panta_index end,
                          panta_tally *tally) {
  (void)tally;
  const heat_step *job = context;
  const panta_step *step = &job->solver->step;
  const panta_conduction *conduction = job->solver->diffusion->conduction;
  const panta_diffusion_system *system = &conduction->system;
  const double share = new_share(job->solver);
  const double courant =
      job->solver->progress.steps == 0 ? 0 : step->dt * job->solver->cells.max[PANTA_MAX_FLOW_RATE];
  const double *before = panta_unpaced(step, &step->before)->cell_volume,
               *after = panta_unpaced(step, &step->after)->cell_volume;
  const double response = share * step->dt * (1 + PANTA_CARRIED_RESPONSE * courant);
  for (panta_index first = begin; first < end; first += PANTA_EOS_CHUNK) {
    const int count = end - first < PANTA_EOS_CHUNK ? end - first : PANTA_EOS_CHUNK;
    double rho[PANTA_EOS_CHUNK], p[PANTA_EOS_CHUNK];
    panta_eos_values T, energy;
    find_states(job, first, count, rho, p);
    panta_eos_temperature(&step->thermodynamics, count, rho, p, &T);
    panta_eos_energy(&step->thermodynamics, count, rho, p, &energy);
    for (int i = 0; i < count; i++) {
      const panta_index c = first + i;
      const double H = panta_eos_enthalpy(&step->thermodynamics, &energy, i, rho[i], p[i]);
      const double inverse_cp = -rho[i] * T.by_rho[i] / H, inverse_cv = T.by_p[i] / energy.by_p[i];
      conduction->enthalpy[c] = H;
      system->x[0][c] = T.value[i] - (conduction->background_T ? conduction->background_T[c] : 0);
      system->mass[c] = step->after.cell_volume[c] /
                        (response * panta_max(PANTA_ISOBARIC_RESPONSE * inverse_cp,
                                              PANTA_ISOCHORIC_RESPONSE * inverse_cv));
      system->load[0][c] = ((1 - share) * before[c] * conduction->now.heating[c] -
                            after[c] * conduction->now.recent_heating[c]) /
                           share;
    }
  }
}

/* Walls may hold T. So do the openings that give a velocity, and with it a state, unless an outflow
 * makes their layer too thin for the mesh: beyond the cell Peclet number 2. */
static bool holds_temperature(const panta_solver *solver, panta_index f, panta_bc_rule rule) {
  if (rule.surface != PANTA_BC_OPEN)
    return rule.fixed_temperature;
  const panta_diffusion_system *system = &solver->diffusion->conduction->system;
  const panta_index c = solver->boundary[f].cell;
  const double leaving = solver->mass_outflow[f] * solver->step.dt /
                         (solver->now.cell[0][c] * solver->step.after.cell_volume[c]);
  if (rule.velocity != PANTA_BC_WHOLE_VELOCITY)
    return false;
  return rule.pressure == PANTA_BC_ANY_PRESSURE ? leaving < 0
                                                : leaving * system->mass[c] <= system->diagonal[c];
}

static double given_heat(const panta_solver *solver, panta_index f) {
  const panta_boundary_face *face = &solver->boundary[f];
  return face->heat_flux * panta_dot(face->normal, face->outward);
}

void panta_conduction_prepare(const panta_solver *solver, const double *rho) {
  const panta_conduction *conduction = solver->diffusion->conduction;
  const panta_diffusion_system *system = &conduction->system;
  panta_share_vertices(solver, &solver->least_p, 1);
  panta_over_owned_cells(solver, prepare_cells, &(heat_step){solver, rho});
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_patch *patch = &solver->patches[n];
    for (panta_index i = 0; i < patch->boundary->count; i++) {
      const panta_index f = patch->boundary->faces[i], c = solver->boundary[f].cell;
      if (f >= solver->mesh->owned.boundary_faces)
        continue;
      system->held[f] = holds_temperature(solver, f, patch->rule);
      system->load[0][c] += given_heat(solver, f);
      conduction->own_T[f] = system->x[0][c];
      if (system->held[f] != 0)
        system->x[0][c] =
            solver->boundary[f].T - (conduction->background_T ? conduction->background_T[c] : 0);
    }
  }
}

/* The neighbours of a held cell see the boundary's T. Its own material cannot jump to that, and
 * follows with the conductance of its element. */
static void pass_boundary_heat(const panta_solver *solver, panta_index f) {
  const panta_conduction *conduction = solver->diffusion->conduction;
  const panta_diffusion_system *system = &conduction->system;
  const panta_index c = solver->boundary[f].cell;
  double inflow = given_heat(solver, f);
  if (system->held[f] != 0) {
    const double mass = system->mass[c], conductance = system->diagonal[c];
    const double own = conductance / (mass + conductance) *
                       (mass * (system->x[0][c] - conduction->own_T[f]) - system->load[0][c]);
    inflow = own - system->gain[0][c];
  }
  system->gain[0][c] += inflow;
  const double share = new_share(solver);
  conduction->next.inflow[f] = share * inflow + (1 - share) * conduction->now.inflow[f];
  solver->heat_outflow[f] -= conduction->next.inflow[f];
}

static void update_cells(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const panta_solver *solver = context;
  const panta_step *step = &solver->step;
  const panta_conduction *conduction = solver->diffusion->conduction;
  const panta_heat_memory *now = &conduction->now, *next = &conduction->next;
  double *energy = solver->star.cell[step->layout.energy], fastest = 0;
  const double *before = panta_unpaced(step, &step->before)->cell_volume,
               *after = panta_unpaced(step, &step->after)->cell_volume;
  const double share = new_share(solver);
#pragma omp simd reduction(max : fastest)
  for (panta_index c = begin; c < end; c++) {
    next->heating[c] =
        (share * conduction->system.gain[0][c] + (1 - share) * before[c] * now->heating[c]) /
        after[c];
    next->recent_heating[c] = now->recent_heating[c] +
                              PANTA_HEATING_RENEWAL * (next->heating[c] - now->recent_heating[c]);
    next->expansion[c] = next->heating[c] / conduction->enthalpy[c];
    next->expansion_change[c] = next->expansion[c] - now->expansion[c];
    energy[c] += panta_cell_step(step, c) * next->heating[c];
    fastest = panta_max(fastest, fabs(next->expansion[c]));
  }
  tally->max[0] = fastest;
}

panta_status panta_conduction_act(panta_solver *solver, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  panta_conduction *conduction = solver->diffusion->conduction;
  PANTA_TRY(
      panta_system_solve(solver, &conduction->system, PANTA_DIFFUSION_TOLERANCE, NULL, error));
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++)
    pass_boundary_heat(solver, f);
  solver->diffusion->next_numbers[PANTA_EXPANSION_RATE] =
      panta_over_domain(mesh->owned.cells, update_cells, solver).max[0];
  panta_halo_exchange(mesh->halo.near_cells,
                      (double *[]){conduction->next.heating, conduction->next.expansion,
                                   conduction->next.expansion_change,
                                   solver->star.cell[solver->step.layout.energy]},
                      4);
  return PANTA_OK;
}
