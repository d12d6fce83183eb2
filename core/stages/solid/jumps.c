/* The terms of the faces. The displacement is continuous only at a face's node; at the offset r it
 * jumps by W r, where W is the jump of H. Jumps cost energy, and open gaps that count as volume. */
#include "base/lanes.h"
#include "stages/solid/body.h"

SPACE const panta_strained_element *side_of(const panta_solid *solid, panta_index c, int side) {
  return &solid->strained_element[panta_slot_element(solid->mesh->cell_slot[side][c])];
}

/* The face's present area-weighted normal, as one side has it. */
SPACE vec3 normal_from(int dim, const panta_solid *solid, panta_index c, int side) {
  return mat_apply(mat_cofactor(mat_shift(mat_in(dim, side_of(solid, c, side)->H), 1)),
                   vec_in(dim, solid->face[c].normal));
}

/* The part of a jump that a face resists. */
SPACE vec3 resisted(int dim, const panta_solid *solid, panta_index c, vec3 v) {
  return vec_in(dim, solid->boundary_of[c] < 0 ? v : vec_add(v, -1, panta_free_part(solid, c, v)));
}

/* The gradient of a wall's displacement along a face. */
static mat3 wall_gradient(const panta_solid *solid, panta_index c) {
  const panta_index slot = solid->mesh->cell_slot[0][c];
  const vec3 *wall = solid->boundary[solid->boundary_of[c]].wall;
  const vec3 *gradient = solid->element[panta_slot_element(slot)].gradient;
  mat3 H = {0};
  for (int j = 1; j < solid->dim; j++) /* a corner's P1 gradient is -gradient / dim */
    H = mat_add_outer(H, vec_times(-1.0 / solid->dim, vec_add(wall[j], -1, wall[0])),
                      gradient[j + (j >= panta_slot_face(slot))]);
  return H;
}

/* W: against the other element, or against the wall. */
SPACE mat3 jump_of(int dim, const panta_solid *solid, panta_index c) {
  const mat3 own = mat_in(dim, side_of(solid, c, 0)->H);
  if (solid->boundary_of[c] < 0)
    return mat_add(own, -1, mat_in(dim, side_of(solid, c, 1)->H));
  return mat_add(own, -1, mat_in(dim, wall_gradient(solid, c)));
}

SPACE mat3 mean_deformation(const panta_solid *solid, panta_index c) {
  return mat_shift(mat_times(0.5, mat_add(side_of(solid, c, 0)->H, 1, side_of(solid, c, 1)->H)), 1);
}

/* The share of a face's elastic jump that outlasts the stage: that of its elements' strain. */
static double kept_share(const panta_solid *solid, panta_index c) {
  if (solid->yields)
    return 0.5 * (solid->flow[panta_slot_element(solid->mesh->cell_slot[0][c])].kept +
                  solid->flow[panta_slot_element(solid->mesh->cell_slot[1][c])].kept);
  return solid->stage.elapsed > 0 ? panta_unrelaxed_share(solid, solid->stage.tau) : 1;
}

/* The part of W that the shear modulus resists, in a material that relaxes or yields. */
SPACE mat3 elastic_jump(int dim, const panta_solid *solid, panta_index c, mat3 W) {
  const mat3 relaxed = mat_product(mat_in(dim, mean_deformation(solid, c)),
                                   mat_in(dim, panta_tensor_load(solid->relaxed_jump, c)));
  return mat_times(kept_share(solid, c), mat_add(W, -1, relaxed));
}

/* A load varies along its face, and so works on the trace's slope too. */
SPACE void load_free_face(int dim, const panta_solid *solid, panta_index c) {
  panta_solid_boundary *boundary = &solid->boundary[solid->boundary_of[c]];
  const vec3 normal = normal_from(dim, solid, c, 0);
  const double gauss = 1 / sqrt(dim + 1), area = vec_length(normal);
  vec3 load = {{0}};
  mat3 pull = {0};
  EACH_OF(j, dim) {
    const vec3 traction = vec_in(dim, boundary->traction[j]);
    const vec3 part =
        vec_times(1.0 / dim, vec_add(vec_times(area, traction), -boundary->p[j], normal));
    load = vec_add(load, 1, part);
    pull = mat_add_outer(pull, part, vec_times(-gauss, vec_in(dim, solid->face[c].offset[j])));
  }
  boundary->load = load;
  solid->strained_face[c].pull = pull;
}

/* With w_j the jump at vertex j, the gap takes n.w_j / (d (d + 1)) from that vertex's volume. The
 * penalty grows with the stress, which would otherwise gain more from opening gaps than they cost.
 */
SPACE void strain_held_face(int dim, const panta_solid *solid, panta_index c) {
  const panta_solid_face *face = &solid->face[c];
  const panta_strained_element *first = side_of(solid, c, 0), *second = side_of(solid, c, 1);
  const double gap_share = 1.0 / (dim * (dim + 1));
  const mat3 W = mat_in(dim, jump_of(dim, solid, c));
  const vec3 normal = vec_times(
      0.5 * gap_share, vec_add(normal_from(dim, solid, c, 0), 1, normal_from(dim, solid, c, 1)));
  double p[3], mean_p = 0;
  EACH_OF(j, dim)
    mean_p += p[j] = solid->trial.p[solid->solver->step.cell_vertex[j][c]];
  mean_p *= 1.0 / dim;
  const double modulus = face->is_on_curve ? 0 : panta_cell_modulus(solid, c);
  const double stress =
      face->shape * (PANTA_PENALTY_BY_PRESSURE * fabs(mean_p) +
                     PANTA_PENALTY_BY_STRESS * 0.5 * (first->stress_size + second->stress_size));
  const mat3 elastic = mat_in(dim, solid->is_inelastic ? elastic_jump(dim, solid, c, W) : W);
  const vec3 push = resisted(dim, solid, c, normal);
  panta_strained_face *strained = &solid->strained_face[c];
  vec3 moment = {{0}};
  mat3 pull = {0};
  double energy = 0;
  EACH_OF(j, dim) {
    const vec3 offset = vec_in(dim, face->offset[j]);
    const vec3 w = resisted(dim, solid, c, mat_apply(W, offset));
    const vec3 stretch =
        solid->is_inelastic ? resisted(dim, solid, c, mat_apply(elastic, offset)) : w;
    const vec3 tension = vec_times(face->penalty, vec_add(vec_times(modulus, stretch), stress, w));
    pull = mat_add_outer(pull, vec_add(tension, p[j] - mean_p, push), offset);
    moment = vec_add(moment, p[j] - mean_p, w);
    strained->gap[j] = -vec_dot(normal, w);
    energy += 0.5 * vec_dot(tension, stretch);
  }
  strained->pull = pull;
  /* The normal turns with either side; without that, angular momentum would not be kept. */
  strained->moment = vec_times((solid->boundary_of[c] < 0 ? 0.5 : 1) * gap_share, moment);
  strained->energy = energy;
  strained->stress = stress;
}

SPACE void strain_face(int dim, const panta_solid *solid, panta_index c) {
  if (solid->boundary_of[c] >= 0 && panta_cell_support(solid, c) == PANTA_FREE)
    load_free_face(dim, solid, c);
  else
    strain_held_face(dim, solid, c);
}

PANTA_SOLID_TASK(strain_faces, strain_face)

void panta_solid_strain_faces(const panta_solid *solid) {
  panta_over_ranges(solid->mesh->near.cells, strain_faces, solid);
}

static void relax_jumps(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const double kept = kept_share(solid, c);
    const mat3 whole =
        mat_product(mat_inverse(mean_deformation(solid, c)), jump_of(solid->dim, solid, c));
    const mat3 before = mat_times(kept, panta_tensor_load(solid->relaxed_jump, c));
    panta_tensor_store(solid->relaxed_jump, c, mat_add(before, 1 - kept, whole));
  }
}

/* The penalty relaxes with the stress, or a material that flows would lock. Maxwell's does so for
 * one stage's tau in a step, which changes only its factor. */
void panta_solid_relax_jumps(const panta_solid *solid) {
  panta_over_ranges(solid->mesh->near.cells, relax_jumps, solid);
}
