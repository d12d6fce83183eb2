/* The stage, and its limit on the step. */
#include "stages/diffusion/diffusion.h"

void panta_declare_diffusion(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  panta_diffusion *diffusion = solver->diffusion = PANTA_ARRAY(&solver->pool, panta_diffusion, 1);
  if (!diffusion)
    return;
  panta_diffusion_declare_work(solver, problem->has_viscosity ? solver->mesh->dim : 1,
                               &diffusion->work);
  PANTA_DECLARE(solver, "diffusion", RUN, EVOLVED, &diffusion->numbers,
                .next = &diffusion->next_numbers, .length = PANTA_DIFFUSION_NUMBERS,
                .is_optional = true);
  if (!solver->step.moves)
    PANTA_DECLARE(solver, "p_remainder", VERTICES, EVOLVED, &solver->now.p_remainder,
                  .next = &solver->next.p_remainder, .is_optional = true);
  diffusion->varies = problem->rheology.is && problem->rheology.is->rheology.transport;
  PANTA_DECLARE(solver, "shear_rate", ELEMENTS, DERIVED, &diffusion->shear_rate, .is_rare = true);
  if (problem->has_viscosity)
    panta_declare_viscosity(solver);
  if (problem->has_conduction)
    panta_declare_conduction(solver);
}

void panta_diffusion_free(panta_diffusion *diffusion) {
  if (diffusion->viscosity) {
    panta_kept_free(&diffusion->viscosity->system.kept);
    panta_creeping_free(diffusion->viscosity->creeping);
  }
  if (diffusion->conduction)
    panta_kept_free(&diffusion->conduction->system.kept);
}

static void prepare(panta_solver *solver, double *const *cell, double *numbers) {
  panta_diffusion *diffusion = solver->diffusion;
  panta_diffusion_system *const systems[] = {
      [PANTA_VISCOUS_RATE] = diffusion->viscosity ? &diffusion->viscosity->system : NULL,
      [PANTA_CONDUCTIVE_RATE] = diffusion->conduction ? &diffusion->conduction->system : NULL};
  const double relaxation_time[] = {solver->problem->stress_time, solver->problem->heat_flux_time};
  for (int n = 0; n < 2; n++)
    if (systems[n] && (!diffusion->is_weighed || solver->step.moves))
      panta_system_weigh(solver, systems[n]);
  diffusion->is_weighed = true;
  if (diffusion->viscosity)
    panta_viscosity_prepare(solver, cell);
  if (diffusion->conduction)
    panta_conduction_prepare(solver, cell[0]);
  for (int n = 0; n < 2; n++)
    if (systems[n]) {
      panta_system_measure(solver, systems[n]);
      numbers[n] =
          systems[n]->stiffness / solver->step.dt * (1 + relaxation_time[n] / solver->step.dt);
    }
}

void panta_diffusion_start(panta_solver *solver) {
  prepare(solver, solver->now.cell, solver->diffusion->numbers);
}

panta_status panta_stage_diffuse(panta_solver *solver, panta_error *error) {
  panta_diffusion *diffusion = solver->diffusion;
  prepare(solver, solver->star.cell, diffusion->next_numbers);
  diffusion->next_numbers[PANTA_GROWN_STEP] =
      diffusion->planned_step + PANTA_DIFFUSION_GROWTH * solver->step.dt;
  if (diffusion->conduction)
    PANTA_TRY(panta_conduction_act(solver, error));
  return diffusion->viscosity ? panta_viscosity_act(solver, error) : PANTA_OK;
}

/* The step that needs no solve for relaxing waves, while those of the start last. */
static double wave_step(const panta_solver *solver, double relaxation_time, double rate) {
  return solver->progress.time < PANTA_WAVE_LIVES * relaxation_time
             ? sqrt(PANTA_EXPLICIT_STIFFNESS * relaxation_time / rate)
             : INFINITY;
}

/* Diffusion has no time scale but that since its last disturbance, and whatever disturbs it has
 * shortened the step. So steps grow by a share of the time that passes. Viscosity may skip what
 * fades long before the next output; heat may not, since the material must expand to follow it. */
double panta_diffusion_longest_step(const panta_solver *solver, double target) {
  if (!solver->diffusion)
    return INFINITY;
  const double *numbers = solver->diffusion->numbers, grown = numbers[PANTA_GROWN_STEP];
  const double viscous = PANTA_FIRST_STIFFNESS / numbers[PANTA_VISCOUS_RATE];
  const double conductive = PANTA_FIRST_STIFFNESS / numbers[PANTA_CONDUCTIVE_RATE];
  double dt = panta_min(panta_max(viscous, panta_max(grown, PANTA_VISCOUS_SPAN * target)),
                        panta_max(conductive, grown));
  const double mild = PANTA_MILD_STIFFNESS / PANTA_FIRST_STIFFNESS;
  if (solver->step.scheme.theta < 1)
    dt = panta_min(dt, mild * panta_min(viscous, conductive));
  if (solver->has_free_surface)
    dt = panta_min(dt, mild * conductive);
  const panta_problem *problem = solver->problem;
  dt = panta_min(dt, wave_step(solver, problem->stress_time, numbers[PANTA_VISCOUS_RATE]));
  /* Heat waves are of first order in time. */
  dt = panta_min(dt,
                 0.5 * wave_step(solver, problem->heat_flux_time, numbers[PANTA_CONDUCTIVE_RATE]));
  if (solver->step.moves) /* which keeps no remainder of p */
    dt = panta_min(dt, PANTA_ROUNDED_COURANT / solver->cells.max[PANTA_MAX_SOUND_RATE]);
  return panta_min(dt, PANTA_MOST_THERMAL_EXPANSION / numbers[PANTA_EXPANSION_RATE]);
}

bool panta_diffusion_stifles_motion(const panta_solver *solver) {
  return panta_is_viscous(solver) && solver->diffusion->viscosity->total_dissipation *
                                             PANTA_VISCOUS_SPAN * solver->problem->limits.stop >
                                         2 * solver->cells.sum[PANTA_SUM_ENERGY];
}
