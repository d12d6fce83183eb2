/* The stored fields, as checkpoints see them, and the numbers that belong to the whole run. */
#include "stages/motion/motion.h"
#include "stages/solid/solid.h"
#include "stages/steady/steady.h"

enum { TIME, STEPS, REJECTED_STEPS, TOTAL_ITERATIONS, DT, ITERATIONS, PROGRESS_NUMBERS };
enum { P_REF, E_REF, REFERENCE_NUMBERS };

void panta_declare_run(panta_solver *solver) {
  PANTA_DECLARE(solver, "progress", RUN, STORED, &solver->progress_record,
                .length = PROGRESS_NUMBERS);
  PANTA_DECLARE(solver, "reference", RUN, STORED, &solver->reference_record,
                .length = REFERENCE_NUMBERS);
  PANTA_DECLARE(solver, "preconditioner", CACHE, STORED, &solver->pressure.memory,
                .length = solver->pressure.memory_size);
}

const panta_record *panta_solver_records(panta_solver *solver, int *count) {
  const panta_progress *progress = &solver->progress;
  double *numbers = solver->progress_record;
  numbers[TIME] = progress->time;
  numbers[STEPS] = (double)progress->steps;
  numbers[REJECTED_STEPS] = (double)progress->rejected_steps;
  numbers[TOTAL_ITERATIONS] = (double)progress->total_iterations;
  numbers[DT] = progress->dt;
  numbers[ITERATIONS] = progress->iterations;
  solver->reference_record[P_REF] = solver->step.thermodynamics.p_ref;
  solver->reference_record[E_REF] = solver->step.thermodynamics.e_ref;
  return panta_list_stored(&solver->fields, count);
}

panta_status panta_solver_resume(panta_solver *solver, panta_error *error) {
  panta_thermodynamics *model = &solver->step.thermodynamics;
  panta_progress *progress = &solver->progress;
  const double *numbers = solver->progress_record, *reference = solver->reference_record;
  PANTA_REQUIRE(reference[P_REF] == model->p_ref, error, PANTA_BAD_INPUT,
                "its pressures are relative to p_ref = %.17g; set material.p_ref to that",
                reference[P_REF]);
  model->e_ref = reference[E_REF];
  progress->time = numbers[TIME];
  progress->steps = (int64_t)numbers[STEPS];
  progress->rejected_steps = (int64_t)numbers[REJECTED_STEPS];
  progress->total_iterations = (int64_t)numbers[TOTAL_ITERATIONS];
  progress->dt = numbers[DT];
  progress->iterations = (int)numbers[ITERATIONS];

  panta_share_stored(&solver->fields);
  PANTA_TRY(panta_linear_resume(&solver->pressure, error));
  if (solver->step.moves)
    PANTA_TRY(panta_motion_resume(solver, error));
  if (panta_recover_anew(solver, error) != PANTA_OK)
    return PANTA_BAD_INPUT;
  if (solver->search)
    panta_search_resume(solver);
  return panta_resume_waves(solver, error);
}

void panta_solver_shed_memory(panta_solver *solver) {
  panta_forget_transient(&solver->fields);
  if (solver->solid)
    panta_solid_shed_memory(solver->solid);
}
