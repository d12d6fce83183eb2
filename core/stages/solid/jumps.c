/* The terms of the faces. The displacement is continuous only at a face's node; at the offset r it
 * jumps by W r, where W is the jump of H. Jumps cost energy, and open gaps that count as volume. */
#include "stages/solid/body.h"

SPACE const panta_strained_element *side_of(const panta_solid *solid, panta_index c, int side) {
  return &solid->strained_element[panta_slot_element(solid->mesh->cell_slot[side][c])];
}

/* The part of a jump that a face resists. */
SPACE vec3 resisted(const panta_solid *solid, panta_index c, vec3 v) {
  return solid->face[c].boundary < 0 ? v : vec_add(v, -1, panta_free_part(solid, c, v));
}

/* W: against the other element, or against the wall. */
SPACE mat3 jump_of(const panta_solid *solid, panta_index c) {
  const panta_index f = solid->face[c].boundary, slot = solid->mesh->cell_slot[0][c];
  mat3 W = side_of(solid, c, 0)->H;
  if (f < 0)
    return mat_add(W, -1, side_of(solid, c, 1)->H);
  const vec3 *wall = solid->boundary[f].wall;
  const vec3 *gradient = solid->element[panta_slot_element(slot)].gradient;
  for (int j = 1; j < solid->dim; j++) /* a corner's P1 gradient is -gradient / dim */
    W = mat_add_outer(W, vec_times(1.0 / solid->dim, vec_add(wall[j], -1, wall[0])),
                      gradient[j + (j >= panta_slot_face(slot))]);
  return W;
}

SPACE mat3 mean_deformation(const panta_solid *solid, panta_index c) {
  return mat_shift(mat_times(0.5, mat_add(side_of(solid, c, 0)->H, 1, side_of(solid, c, 1)->H)), 1);
}

/* A load varies along its face, and so works on the trace's slope too. */
static void load_free_face(const panta_solid *solid, panta_index c) {
  const panta_solid_face *face = &solid->face[c];
  panta_solid_boundary *boundary = &solid->boundary[face->boundary];
  const vec3 normal = mat_apply(side_of(solid, c, 0)->cofactor, face->normal);
  const double gauss = 1 / sqrt(solid->dim + 1);
  vec3 load = {{0}};
  mat3 pull = {0};
  for (int j = 0; j < solid->dim; j++) {
    const vec3 part =
        vec_times(1.0 / solid->dim, vec_add(vec_times(vec_length(normal), boundary->traction[j]),
                                            -boundary->p[j], normal));
    load = vec_add(load, 1, part);
    pull = mat_add_outer(pull, part, vec_times(-gauss, face->offset[j]));
  }
  boundary->load = load;
  solid->strained_face[c].pull[0] = pull;
}

/* With w_j the jump at vertex j, the gap takes n.w_j / (d (d + 1)) from that vertex's volume. The
 * penalty grows with the stress, which would otherwise gain more from opening gaps than they cost.
 */
static void strain_face(const panta_solid *solid, panta_index c, const int dim) {
  const panta_solid_face *face = &solid->face[c];
  panta_strained_face *strained = &solid->strained_face[c];
  const panta_strained_element *first = side_of(solid, c, 0), *second = side_of(solid, c, 1);
  const mat3 W = jump_of(solid, c);
  const vec3 normal =
      vec_times(0.5 / (dim * (dim + 1)),
                mat_apply(mat_add(first->cofactor, 1, second->cofactor), face->normal));
  double p[3], mean_p = 0;
  for (int j = 0; j < dim; j++)
    mean_p += p[j] = solid->trial.p[solid->solver->step.cell_vertex[j][c]];
  mean_p /= dim;
  const double modulus = face->is_on_curve ? 0 : panta_cell_modulus(solid, c);
  mat3 elastic = W;
  if (solid->relaxes) {
    const mat3 relaxed = panta_tensor_load(solid->relaxed_jump, c);
    const double share =
        solid->stage.elapsed > 0 ? panta_unrelaxed_share(solid, solid->stage.tau) : 1;
    elastic = mat_times(share, mat_add(W, -1, mat_product(mean_deformation(solid, c), relaxed)));
  }
  const vec3 push = resisted(solid, c, normal);
  vec3 moment = {{0}};
  mat3 pull = {0};
  strained->energy = 0;
  strained->stress =
      face->shape * (PANTA_PENALTY_BY_PRESSURE * fabs(mean_p) +
                     PANTA_PENALTY_BY_STRESS * 0.5 * (first->stress_size + second->stress_size));
  for (int j = 0; j < dim; j++) {
    const vec3 w = resisted(solid, c, mat_apply(W, face->offset[j]));
    const vec3 stretch =
        solid->relaxes ? resisted(solid, c, mat_apply(elastic, face->offset[j])) : w;
    const vec3 tension =
        vec_times(face->penalty, vec_add(vec_times(modulus, stretch), strained->stress, w));
    pull = mat_add_outer(pull, vec_add(tension, p[j] - mean_p, push), face->offset[j]);
    moment = vec_add(moment, p[j] - mean_p, w);
    strained->gap[j] = -vec_dot(normal, w);
    strained->energy += 0.5 * vec_dot(tension, stretch);
  }
  /* The normal turns with either side; without that, angular momentum would not be kept. */
  moment = vec_times((face->boundary < 0 ? 0.5 : 1) / (dim * (dim + 1)), moment);
  strained->pull[0] =
      mat_add(normal_derivative(moment, mat_shift(first->H, 1), face->normal), 1, pull);
  strained->pull[1] =
      mat_add(normal_derivative(moment, mat_shift(second->H, 1), face->normal), -1, pull);
}

static void strain_faces(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index c = begin; c < end; c++)
    if (solid->face[c].boundary >= 0 && panta_cell_support(solid, c) == PANTA_FREE)
      load_free_face(solid, c);
    else
      strain_face(solid, c, solid->dim == 2 ? 2 : 3);
}

void panta_solid_strain_faces(const panta_solid *solid) {
  panta_over_ranges(solid->mesh->near.cells, strain_faces, solid);
}

static void relax_jumps(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_solid *solid = context;
  const double kept = panta_unrelaxed_share(solid, solid->stage.tau);
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const mat3 whole = mat_product(mat_inverse(mean_deformation(solid, c)), jump_of(solid, c));
    const mat3 before = mat_times(kept, panta_tensor_load(solid->relaxed_jump, c));
    panta_tensor_store(solid->relaxed_jump, c, mat_add(before, 1 - kept, whole));
  }
}

/* The penalty relaxes with the stress, or a material that flows would lock. */
void panta_solid_relax_jumps(const panta_solid *solid) {
  panta_over_ranges(solid->mesh->near.cells, relax_jumps, solid);
}
