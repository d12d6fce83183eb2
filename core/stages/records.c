/* The solver's state as named arrays. Checkpoints store them by name, so a name keeps its meaning
 * in every release. */
#include "stages/motion/motion.h"

typedef struct record_list {
  panta_record *records;
  int count;
} record_list;

static void add(record_list *list, const char *name, panta_record_location location, size_t count,
                double *values) {
  list->records[list->count++] = (panta_record){name, location, count, values};
}

static void add_cell_variables(const panta_solver *solver, record_list *list) {
  static const char *const momentum[] = {"momentum_x", "momentum_y", "momentum_z"};
  static const char *const A[] = {"A11", "A12", "A13", "A21", "A22", "A23", "A31", "A32", "A33"};
  static const char *const J[] = {"J1", "J2", "J3"};
  static const char *const phi[] = {"phi11", "phi12", "phi13", "phi21", "phi22",
                                    "phi23", "phi31", "phi32", "phi33"};
  static const char *const psi[] = {"psi1", "psi2", "psi3"};
  static const char *const turn[] = {"turn_x", "turn_y", "turn_z"};
  const panta_layout *layout = &solver->flow.layout;
  const int dim = solver->mesh->dim, axials = dim == 2 ? 1 : 3, first_axial = 3 - axials;

  const char *names[PANTA_MAX_VARIABLES] = {"rho"};
  names[layout->energy] = "mechanical_energy";
  for (int n = 0; n < layout->J - layout->A; n++)
    names[layout->A + n] = A[panta_layout_A_entry(dim, n)];
  for (int k = 0; k < dim && k < 3; k++) {
    names[1 + k] = momentum[k];
    if (layout->J)
      names[layout->J + k] = J[k];
    for (int n = 0; layout->phi && n < axials; n++)
      names[layout->phi + axials * k + n] = phi[3 * k + first_axial + n];
  }
  for (int n = 0; layout->psi && n < axials; n++)
    names[layout->psi + n] = psi[first_axial + n];
  for (int n = 0; layout->turn && n <= axials; n++)
    names[layout->turn + n] = n == 0 ? "turn_scalar" : turn[first_axial + n - 1];
  for (int v = 0; v < layout->count; v++)
    add(list, names[v], PANTA_AT_CELLS, solver->mesh->cells, solver->flow.now.cell[v]);
}

static void add_motion(const panta_solver *solver, record_list *list) {
  static const char *const position[] = {"x", "y", "z"};
  static const char *const displacement[] = {"displacement_x", "displacement_y", "displacement_z"};
  static const char *const smoother[] = {"smoother_x", "smoother_y", "smoother_z"};
  const panta_mesh *mesh = solver->mesh;
  panta_motion *motion = solver->motion;
  for (int k = 0; k < mesh->dim && k < 3; k++) {
    add(list, position[k], PANTA_AT_POINTS, mesh->points, mesh->position[k]);
    add(list, displacement[k], PANTA_AT_VERTICES, mesh->vertices, solver->flow.displacement[k]);
    add(list, smoother[k], PANTA_AT_CACHE, motion->smoother[k].memory_size,
        motion->smoother[k].memory);
  }
  if (motion->surface.flux) {
    add(list, "surface_flux", PANTA_AT_VERTICES, mesh->vertices, motion->surface.flux);
    add(list, "surface_flux_rate", PANTA_AT_VERTICES, mesh->vertices, motion->surface.rate);

    add(list, "surface_owed_volume", PANTA_AT_VERTICES, mesh->vertices, motion->surface.owed);
    add(list, "surface_expansion", PANTA_AT_RUN, 1, &motion->surface.expansion);
  }
}

const panta_record *panta_solver_records(panta_solver *solver, int *count) {
  static const char *const force[] = {"force_x", "force_y", "force_z"};
  const panta_mesh *mesh = solver->mesh;
  const panta_progress *progress = &solver->progress;
  double *numbers = solver->progress_record;
  numbers[0] = progress->time;
  numbers[1] = (double)progress->steps;
  numbers[2] = (double)progress->rejected_steps;
  numbers[3] = (double)progress->total_iterations;
  numbers[4] = progress->dt;
  numbers[5] = progress->iterations;
  solver->reference_record[0] = solver->flow.thermodynamics.p_ref;
  solver->reference_record[1] = solver->flow.thermodynamics.e_ref;

  record_list list = {solver->records, 0};
  add(&list, "progress", PANTA_AT_RUN, 6, numbers);
  add(&list, "reference", PANTA_AT_RUN, 2, solver->reference_record);
  add_cell_variables(solver, &list);
  add(&list, "p", PANTA_AT_VERTICES, mesh->vertices, solver->flow.now.p);
  add(&list, "e", PANTA_AT_VERTICES, mesh->vertices, solver->flow.now.e);
  for (int k = 0; k < mesh->dim && k < 3; k++)
    add(&list, force[k], PANTA_AT_BOUNDARY_FACES, mesh->boundary_faces, solver->force[k]);
  add(&list, "preconditioner", PANTA_AT_CACHE, solver->pressure.memory_size,
      solver->pressure.memory);
  if (solver->motion)
    add_motion(solver, &list);
  *count = list.count;
  return list.records;
}

panta_status panta_solver_resume(panta_solver *solver, panta_error *error) {
  panta_thermodynamics *model = &solver->flow.thermodynamics;
  panta_progress *progress = &solver->progress;
  const double *numbers = solver->progress_record, *reference = solver->reference_record;
  PANTA_REQUIRE(reference[0] == model->p_ref, error, PANTA_BAD_INPUT,
                "its pressures are relative to p_ref = %.17g; set material.p_ref to that",
                reference[0]);
  model->e_ref = reference[1];
  progress->time = numbers[0];
  progress->steps = (int64_t)numbers[1];
  progress->rejected_steps = (int64_t)numbers[2];
  progress->total_iterations = (int64_t)numbers[3];
  progress->dt = numbers[4];
  progress->iterations = (int)numbers[5];

  panta_share_state(solver);
  PANTA_TRY(panta_linear_resume(&solver->pressure, error));
  if (solver->motion)
    PANTA_TRY(panta_motion_resume(solver, error));
  if (panta_settle(solver, false))
    return PANTA_OK;
  panta_name_fault(solver, error);
  return PANTA_BAD_INPUT;
}
