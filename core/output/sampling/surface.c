#include "output/sampling/surface.h"

#include "mesh/geometry.h"
#include "mesh/sort.h"
#include "output/files/series.h"
#include "output/together.h"

#include <stdlib.h>

panta_surface panta_surface_of(const panta_face_set *set) {
  panta_surface surface = {.set = set};
  snprintf(surface.file.text, sizeof surface.file.text, "%s.surface.csv", set->name);
  return surface;
}

static panta_surface_face sample_face(const panta_solution *solution, panta_index f) {
  const panta_mesh *mesh = solution->mesh;
  const panta_index cell = mesh->boundary_cell[f];
  const panta_index element = panta_slot_element(mesh->cell_slot[0][cell]);
  const int own = panta_slot_face(mesh->cell_slot[0][cell]);
  const panta_simplex simplex = panta_element_simplex(mesh, element);
  const double *normal = simplex.normal[own], area = sqrt(panta_space_dot(normal, normal));
  panta_surface_face face = {.element = mesh->element_source[element]};
  for (int j = 0; j < mesh->dim; j++)
    face.point[j] =
        mesh->point_source[mesh->element_point[(own + 1 + j) % (mesh->dim + 1)][element]];

  double state[PANTA_STATE_WIDTH], force[3];
  panta_solver_cell_state(solution->solver, cell, state);
  panta_solver_face_force(solution->solver, f, force);
  panta_cell_node(mesh, cell, &face.value[PANTA_SURFACE_X]);
  for (int k = 0; k < 3; k++) {
    face.value[PANTA_SURFACE_NORMAL + k] = normal[k] / area + 0.0;
    face.value[PANTA_SURFACE_TRACTION + k] = force[k] / area;
  }
  face.value[PANTA_SURFACE_AREA] = area;
  face.value[PANTA_SURFACE_P] = state[PANTA_P];
  face.value[PANTA_SURFACE_T] = state[PANTA_T];
  face.value[PANTA_SURFACE_HEAT_FLUX] = panta_solver_face_outflow(solution->solver, f).heat / area;
  return face;
}

static int by_source(const void *first, const void *second) {
  const panta_surface_face *a = first, *b = second;
  return a->element != b->element ? (a->element > b->element) - (a->element < b->element)
                                  : (a->point[0] > b->point[0]) - (a->point[0] < b->point[0]);
}

typedef struct curves {
  const panta_surface_face *faces;
  size_t count, done;
  panta_keyed *start, *end; /* the faces by either point */
  bool *is_taken;
  panta_surface_face *ordered;
} curves;

static bool has_key(const panta_keyed *items, size_t count, size_t place, int64_t key) {
  return place < count && items[place].key == (uint64_t)key;
}

static void follow_curve(curves *self, int64_t point) {
  for (size_t i = panta_search_keyed(self->start, self->count, (uint64_t)point);
       has_key(self->start, self->count, i, point);) {
    const panta_index n = self->start[i++].index;
    if (self->is_taken[n])
      continue;
    self->is_taken[n] = true;
    self->ordered[self->done++] = self->faces[n];
    point = self->faces[n].point[1];
    i = panta_search_keyed(self->start, self->count, (uint64_t)point);
  }
}

/* Open curves come first, each from its end; then the closed ones. */
static panta_status order_along_curves(panta_surface *surface, panta_pool *pool,
                                       panta_error *error) {
  const size_t count = surface->count;
  curves self = {.faces = surface->faces,
                 .count = count,
                 .start = PANTA_ARRAY(pool, panta_keyed, count),
                 .end = PANTA_ARRAY(pool, panta_keyed, count),
                 .is_taken = PANTA_ARRAY(pool, bool, count),
                 .ordered = PANTA_ARRAY(pool, panta_surface_face, count)};
  PANTA_TRY(panta_pool_check(pool, surface->file.text, error));
  for (size_t n = 0; n < count; n++) {
    self.start[n] = (panta_keyed){(uint64_t)self.faces[n].point[0], (panta_index)n};
    self.end[n] = (panta_keyed){(uint64_t)self.faces[n].point[1], (panta_index)n};
  }
  PANTA_TRY(panta_sort_keyed(self.start, count, error));
  PANTA_TRY(panta_sort_keyed(self.end, count, error));
  for (int is_closed = 0; is_closed < 2; is_closed++)
    for (size_t i = 0; i < count; i++) {
      const uint64_t point = self.start[i].key;
      if (is_closed ||
          !has_key(self.end, count, panta_search_keyed(self.end, count, point), (int64_t)point))
        follow_curve(&self, (int64_t)point);
    }
  surface->faces = self.ordered;
  return PANTA_OK;
}

static panta_status order_faces(panta_surface *surface, const panta_parcels *all, int dim,
                                panta_pool *pool, panta_error *error) {
  surface->faces = (void *)all->bytes;
  surface->count = all->start[panta_rank_count()] / sizeof *surface->faces;
  qsort(surface->faces, surface->count, sizeof *surface->faces, by_source);
  return dim == 2 ? order_along_curves(surface, pool, error) : PANTA_OK;
}

panta_status panta_surface_sample(panta_surface *surface, const panta_solution *solution,
                                  panta_pool *pool, panta_error *error) {
  const panta_face_set *set = surface->set;
  panta_surface_face *own = PANTA_ARRAY(pool, panta_surface_face, set->count);
  PANTA_TRY(panta_ranks_check_pool(pool, surface->file.text, error));
  size_t count = 0;
  for (panta_index i = 0; i < set->count; i++)
    if (set->faces[i] < solution->mesh->owned.boundary_faces)
      own[count++] = sample_face(solution, set->faces[i]);
  panta_parcels all;
  PANTA_TRY(panta_ranks_gather(own, count * sizeof *own, pool, &all, error));
  return PANTA_ON_ROOT(order_faces(surface, &all, solution->mesh->dim, pool, error), error);
}

panta_status panta_surface_write(const panta_surface *surface, panta_folder *folder,
                                 panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, surface->file.text, &draft, error));
  fputs("x,y,z,area,nx,ny,nz,p,T,tx,ty,tz,heat_flux\n", draft.stream);
  for (size_t n = 0; n < surface->count; n++)
    panta_csv_put_row(draft.stream, PANTA_SURFACE_COLUMNS, surface->faces[n].value);
  return panta_draft_commit(&draft, error);
}
