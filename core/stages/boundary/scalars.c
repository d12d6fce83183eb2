/* The values that the boundary conditions give the scalars. */
#include "stages/scalars.h"

#include "stages/motion/motion.h"

/* The field that gives what enters by a boundary, and its first scalar; NULL if there is none. */
static const panta_field *entering_field(const panta_boundary *boundary, int *first) {
  *first = 0;
  if (boundary->scalars.width > 0)
    return &boundary->scalars;
  *first = PANTA_SCALARS;
  for (int n = 0; n < boundary->condition.param_count; n++)
    if (boundary->condition.fields[n].width > PANTA_SCALARS)
      return &boundary->condition.fields[n];
  return NULL;
}

/* On the faces of a chunk: at mid-step where material enters, or at the end of the step on all. */
static panta_status ask_faces(panta_solver *solver, const panta_boundary *boundary,
                              panta_index begin, bool at_mid_step, panta_error *error) {
  const panta_step *step = &solver->step;
  const int scalar_count = solver->problem->scalar_count;
  const double before_end = at_mid_step ? 0.5 * step->dt : 0;
  double x[3][PANTA_FACE_CHUNK], Y[PANTA_MAX_SCALARS][PANTA_FACE_CHUNK],
      *rows[PANTA_MAX_FIELD_WIDTH] = {0};
  panta_index faces[PANTA_FACE_CHUNK] = {0};
  int count = 0, first;
  for (panta_index n = begin; n < begin + PANTA_FACE_CHUNK && n < boundary->count; n++) {
    const panta_index f = faces[count] = boundary->faces[n];
    for (int k = 0; k < solver->mesh->dim; k++)
      x[k][count] =
          solver->faces[f].node[k] -
          (step->moves ? before_end * step->ale.node_velocity[k][solver->mesh->boundary_cell[f]]
                       : 0);
    count += !at_mid_step || solver->mass_outflow[f] < 0;
  }
  const panta_field *field = entering_field(boundary, &first);
  for (int k = 0; k < scalar_count; k++)
    rows[first + k] = Y[k];
  if (field && count > 0)
    PANTA_TRY(panta_field_evaluate(
        field, count, (const double *const[]){x[0], x[1], solver->mesh->dim == 3 ? x[2] : NULL},
        solver->progress.time + (step->dt - before_end), rows, error));
  double *values = at_mid_step ? solver->scalars->entering : solver->scalars->imposed;
  for (int k = 0; k < scalar_count; k++)
    for (int i = 0; i < count; i++)
      panta_scalar_row(solver, values, k)[faces[i]] =
          field ? Y[k][i] : solver->scalars->initial[k][faces[i]];
  return PANTA_OK;
}

static bool imposes_whole_state(panta_bc_rule rule) {
  return rule.surface == PANTA_BC_OPEN && rule.velocity == PANTA_BC_WHOLE_VELOCITY &&
         rule.pressure == PANTA_BC_FIXED_PRESSURE;
}

panta_status panta_scalars_ask_boundaries(panta_solver *solver, panta_error *error) {
  bool diffuses = false;
  for (int k = 0; k < solver->problem->scalar_count; k++)
    diffuses |= solver->problem->scalars[k].diffusivity > 0;
  /* NaN stays where no value is imposed. A face's own rule cannot tell: it follows the flow. */
  const size_t values = (size_t)solver->problem->scalar_count * solver->mesh->boundary_faces;
  for (size_t n = 0; diffuses && n < values; n++)
    solver->scalars->imposed[n] = NAN;
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_boundary *boundary = &solver->problem->boundaries[n];
    const panta_bc_rule rule = solver->patches[n].rule;
    for (panta_index first = 0; rule.surface == PANTA_BC_OPEN && first < boundary->count;
         first += PANTA_FACE_CHUNK) {
      PANTA_TRY(ask_faces(solver, boundary, first, true, error));
      if (diffuses && imposes_whole_state(rule))
        PANTA_TRY(ask_faces(solver, boundary, first, false, error));
    }
  }
  return PANTA_OK;
}

/* Against an outflow, a value reaches inward by D / u. Beyond the cell Peclet number 2 that layer
 * is too thin for the mesh, and the scalar leaves freely. */
bool panta_scalars_is_imposed(const panta_solver *solver, int k, panta_index f) {
  const panta_boundary_face *face = &solver->boundary[f];
  return !isnan(panta_scalar_row(solver, solver->scalars->imposed, k)[f]) &&
         solver->mass_outflow[f] <= 2 * solver->problem->scalars[k].diffusivity *
                                        solver->star.cell[0][face->cell] *
                                        sqrt(panta_dot(face->normal, face->normal)) *
                                        solver->step.after.inverse_size[face->cell];
}
