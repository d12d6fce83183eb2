/* Shows the solid as the rest of the program expects it: on the mesh's vertices, and in the cells.
 */
#include "stages/solid/body.h"
#include "stages/yielding.h"

/* The slip walls at a vertex. Faces that meet at less than a corner's angle count as one. */
typedef struct planes {
  int count;
  vec3 normal[3]; /* summed over their faces, as is the walls' displacement along them */
  double offset[3];
  double curvature; /* the largest */
} planes;

static void add_plane(planes *found, vec3 normal, vec3 wall, double size) {
  int n = 0;
  while (n < found->count && vec_dot(vec_unit(found->normal[n]), normal) < PANTA_COS_CORNER)
    n++;
  if (n == 3)
    return;
  const double cosine = n < found->count ? vec_dot(vec_unit(found->normal[n]), normal) : 1;
  if (cosine < PANTA_COS_FLAT)
    found->curvature = fmax(found->curvature, acos(cosine) / size);
  found->count += n == found->count;
  found->normal[n] = vec_add(found->normal[n], 1, normal);
  found->offset[n] += vec_dot(normal, wall);
}

/* The nearest displacement that lies on all of them, by Gram-Schmidt. */
static vec3 put_on_planes(planes found, vec3 displacement) {
  for (int n = 0; n < found.count; n++) {
    const vec3 normal = found.normal[n];
    const double square = vec_dot(normal, normal);
    if (square < PANTA_SIN_PARALLEL * PANTA_SIN_PARALLEL)
      continue;
    displacement =
        vec_add(displacement, (found.offset[n] - vec_dot(normal, displacement)) / square, normal);
    for (int later = n + 1; later < found.count; later++) {
      const double part = vec_dot(found.normal[later], normal) / square;
      found.normal[later] = vec_add(found.normal[later], -part, normal);
      found.offset[later] -= part * found.offset[n];
    }
  }
  return displacement;
}

/* The mean of the elements' own displacements at the vertex, which is exact for a rigid motion. */
static vec3 displacement_of(const panta_solid *solid, panta_index v, double *gap) {
  const panta_index first = solid->slot_start[v], end = solid->slot_start[v + 1];
  vec3 mean = {{0}}, clamped = {{0}};
  int clamps = 0;
  planes found = {0};
  for (panta_index n = first; n < end; n++) {
    const int own = panta_slot_face(solid->slots[n]);
    for (int a = 0; a <= solid->dim; a++) {
      const panta_index c = solid->mesh->element_cell[a][panta_slot_element(solid->slots[n])];
      mean = vec_add(mean, (a == own ? 1.0 - solid->dim : 1.0) / (end - first),
                     vec_load(solid->trial.displacement, c));
      if (a == own || panta_cell_support(solid, c) == PANTA_FREE)
        continue;
      const panta_solid_boundary *boundary = &solid->boundary[solid->boundary_of[c]];
      const vec3 wall = boundary->wall[own - (own > a)];
      if (boundary->support == PANTA_SLIDES)
        add_plane(&found, boundary->normal, wall, 2 * vec_length(solid->face[c].offset[0]));
      else
        clamped = vec_add(clamped, 1.0 / ++clamps, vec_add(wall, -1, clamped));
      const vec3 slide =
          panta_free_part(solid, c, vec_add(vec_load(solid->trial.displacement, c), -1, wall));
      *gap = fmax(*gap, 0.5 * found.curvature * vec_dot(slide, slide));
    }
  }
  solid->wall_curvature[v] = found.curvature;
  return clamps > 0 ? clamped : put_on_planes(found, mean);
}

static void displace_vertices(const void *context, panta_index begin, panta_index end,
                              panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index v = begin; v < end; v++) {
    const vec3 displacement = displacement_of(solid, v, &tally->max[0]);
    vec_store(solid->vertex_displacement, v, displacement);
    tally->max[1] = panta_max(tally->max[1], vec_length(displacement));
  }
}

double panta_solid_place_vertices(const panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  const panta_solver *solver = solid->solver;
  const panta_tally seen = panta_over_domain(mesh->owned.vertices, displace_vertices, solid);
  panta_share_vertices(solver, solid->vertex_displacement, solid->dim);
  if (!solver->step.moves)
    return seen.max[1];
  for (int k = 0; k < solid->dim; k++)
    for (panta_index point = 0; point < mesh->points; point++)
      mesh->position[k][point] = solver->first_position[k][point] +
                                 solid->vertex_displacement[k][mesh->point_vertex[point]];
  return seen.max[0];
}

static void average_at_apices(const void *context, panta_index begin, panta_index end,
                              panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index v = begin; v < end; v++) {
    const panta_index *slot = &solid->slots[solid->slot_start[v]],
                      count = solid->slot_start[v + 1] - solid->slot_start[v];
    bool is_apex = false;
    for (panta_index n = 0; n < count; n++)
      is_apex |= panta_slot_across(solid->mesh, slot[n]) == slot[n];
    mat3 sum = {0};
    for (panta_index n = 0; is_apex && n < count; n++)
      sum = mat_add(sum, 1.0 / count, solid->strained_element[panta_slot_element(slot[n])].a);
    panta_tensor_store(solid->apex_strain, v, sum);
  }
}

/* A - I at a node, from the elements' values. At the boundary, where stresses peak, it is
 * extrapolated along the line from the opposite vertex through the element's centre; but not where
 * the material has yielded, since that would exceed the flow stress. */
static mat3 cell_distortion(const panta_solid *solid, panta_index c) {
  const panta_index first = panta_slot_element(solid->mesh->cell_slot[0][c]);
  const panta_index second = panta_slot_element(solid->mesh->cell_slot[1][c]);
  const double near = solid->element[first].volume, far = solid->element[second].volume;
  const mat3 a = solid->strained_element[first].a;
  if (solid->boundary_of[c] >= 0 && !(solid->yields && solid->plastic_strain[first] > 0)) {
    const panta_index apex =
        solid->mesh->element_vertex[panta_slot_face(solid->mesh->cell_slot[0][c])][first];
    return mat_add(a, 1.0 / solid->dim,
                   mat_add(a, -1, panta_tensor_load(solid->apex_strain, apex)));
  }
  return mat_add(a, near / (near + far), mat_add(solid->strained_element[second].a, -1, a));
}

static void publish_cells(const void *context, panta_index begin, panta_index end,
                          panta_tally *tally) {
  const panta_solid *solid = context;
  const panta_step *step = &solid->solver->step;
  double *const *cell = solid->solver->now.cell;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const double rho = solid->cell_mass[c] / solid->face[c].volume *
                       exp(-panta_face_mean(step, solid->now.expansion, c));
    const vec3 u = vec_load(solid->now.velocity, c);
    const mat3 a = cell_distortion(solid, c);
    cell[0][c] = rho;
    for (int k = 0; k < solid->dim; k++)
      cell[1 + k][c] = rho * u.at[k];
    cell[step->layout.energy][c] =
        rho * (0.5 * vec_dot(u, u) + step->material.cs * step->material.cs * shear_energy(a));
    panta_store_strain(&step->layout, cell, c, a);
    if (solid->yields)
      cell[step->layout.plastic_strain][c] =
          0.5 * (solid->plastic_strain[panta_slot_element(solid->mesh->cell_slot[0][c])] +
                 solid->plastic_strain[panta_slot_element(solid->mesh->cell_slot[1][c])]);
  }
}

/* The force on a wall is the opposite of its reaction: of the load, less what acts in the volume.
 */
static void publish_forces(const panta_solid *solid) {
  const double *g = solid->solver->step.gravity;
  for (panta_index f = 0; f < solid->mesh->owned.boundary_faces; f++) {
    const panta_index c = solid->mesh->boundary_cell[f];
    vec3 force = vec_times(solid->cell_mass[c], (vec3){{g[0], g[1], g[2]}});
    if (solid->source_heat)
      force = vec_add(force, 1, vec_load(solid->source_force, c));
    vec_store(solid->solver->force, f, vec_add(force, -1, vec_load(solid->now.load, c)));
  }
}

void panta_solid_publish(const panta_solid *solid) {
  panta_solver *solver = solid->solver;
  panta_share_vertices(solver, (double *[]){solid->now.expansion, solver->now.e}, 2);
  panta_over_ranges(solid->mesh->owned.vertices, average_at_apices, solid);
  for (int i = 0; i < 3; i++)
    panta_share_vertices(solver, solid->apex_strain[i], 3);
  panta_over_ranges(solid->mesh->owned.cells, publish_cells, solid);
  panta_halo_exchange(solid->mesh->halo.near_cells, solver->now.cell, solver->step.layout.count);
  publish_forces(solid);
}
