#include "output/checkpoint/stored_mesh.h"

#include "base/ranks.h"
#include "mesh/source.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct array_name {
  char text[256];
} array_name;

static array_name name_with(const char *stem, char letter) {
  array_name name;
  snprintf(name.text, sizeof name.text, "mesh/%s%c", stem, letter);
  return name;
}

typedef struct writer {
  const panta_transfer *transfer;
  panta_archive *archive;
  double *values;
} writer;

static void put(const writer *self, panta_record_location location, const char *name) {
  panta_transfer_put(self->transfer, &(panta_record){.location = location, .values = self->values},
                     name, self->archive);
}

static void put_points(const writer *self, const panta_solver *solver,
                       double *const first_position[3]) {
  const panta_mesh *mesh = self->transfer->mesh;
  const bool is_solid = panta_solver_progress(solver)->has_implicit_waves;
  for (panta_index point = 0; point < mesh->points; point++)
    self->values[point] = (double)mesh->point_source[point];
  put(self, PANTA_AT_POINTS, "mesh/point_numbers");
  for (int k = 0; k < mesh->dim; k++) {
    put(&(writer){self->transfer, self->archive, first_position[k]}, PANTA_AT_POINTS,
        name_with("", "xyz"[k]).text);
    if (!is_solid && first_position[k] == mesh->position[k])
      continue;
    for (panta_index point = 0; point < mesh->points; point++) {
      double own[3];
      panta_solver_displacement(solver, mesh->point_vertex[point], own);
      self->values[point] = is_solid ? own[k] : mesh->position[k][point] - first_position[k][point];
    }
    put(self, PANTA_AT_POINTS, name_with("d", "xyz"[k]).text);
  }
}

/* The number of the element's corner that is the n-th in the order of numbers; `left_out` is a
 * corner that does not count, or -1. */
static double nth_number(const panta_mesh *mesh, panta_index element, int left_out, int n) {
  for (int a = 0; a <= mesh->dim; a++) {
    const int64_t number = mesh->point_source[mesh->element_point[a][element]];
    int lower = 0;
    for (int b = 0; b <= mesh->dim; b++)
      lower += b != left_out && mesh->point_source[mesh->element_point[b][element]] < number;
    if (a != left_out && lower == n)
      return (double)number;
  }
  return 0;
}

static void put_corners(const writer *self) {
  const panta_mesh *mesh = self->transfer->mesh;
  for (int n = 0; n <= mesh->dim; n++) {
    for (panta_index e = 0; e < mesh->owned.elements; e++)
      self->values[e] = nth_number(mesh, e, -1, n);
    put(self, PANTA_AT_ELEMENTS, name_with("corner", "1234"[n]).text);
  }
  for (int n = 0; n < mesh->dim; n++) {
    for (panta_index f = 0; f < mesh->owned.boundary_faces; f++) {
      const panta_index slot = mesh->cell_slot[0][mesh->boundary_cell[f]];
      self->values[f] = nth_number(mesh, panta_slot_element(slot), panta_slot_face(slot), n);
    }
    put(self, PANTA_AT_BOUNDARY_FACES, name_with("face_corner", "123"[n]).text);
  }
}

panta_status panta_stored_mesh_put(panta_transfer *transfer, const panta_solver *solver,
                                   double *const first_position[3], panta_pool *pool,
                                   panta_archive *archive, panta_error *error) {
  const panta_mesh *mesh = transfer->mesh;
  const writer self = {
      transfer, archive,
      PANTA_ARRAY(pool, double, mesh->cells > mesh->points ? mesh->cells : mesh->points)};
  PANTA_TRY(panta_ranks_check_pool(pool, "a checkpoint", error));
  for (int at = PANTA_AT_POINTS; at <= PANTA_AT_ELEMENTS; at++)
    PANTA_TRY(panta_transfer_admit(transfer, at, pool, error));
  panta_archive_put(archive, "mesh/periods", PANTA_ITEM_REAL, 3, mesh->period);
  put_points(&self, solver, first_position);
  put_corners(&self);
  return PANTA_OK;
}

/* NULL, and the archive has failed, unless it has that many values. */
static double *get(panta_archive *archive, const char *name, int64_t count, panta_pool *pool) {
  double *values = count >= 0 && count < INT32_MAX ? PANTA_ARRAY(pool, double, count) : NULL;
  archive->failed |= panta_ranks_any(!values);
  if (!archive->failed)
    panta_archive_get(archive, name, PANTA_ITEM_REAL, (size_t)count, values);
  return archive->failed ? NULL : values;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Reads point numbers, and gives their places among all, at every stride-th index. */
static void get_points(panta_archive *archive, const char *name, panta_index count,
                       const double *numbers, panta_source_mesh *source, panta_index *places,
                       size_t stride) {
  double *values = get(archive, name, count, &source->pool);
  for (panta_index n = 0; values && n < count; n++) {
    const double *found =
        bsearch(&values[n], numbers, (size_t)source->points, sizeof *numbers, ascending);
    archive->failed |= !found;
    places[n * stride] = found ? (panta_index)(found - numbers) : 0;
  }
  panta_pool_drop(&source->pool, values);
}

static panta_status get_source(panta_archive *archive, panta_source_mesh *source,
                               panta_error *error) {
  panta_pool *pool = &source->pool;
  source->dim = panta_archive_count(archive, "mesh/z") < 0 ? 2 : 3;
  source->points = (panta_index)panta_archive_count(archive, "mesh/point_numbers");
  source->elements = (panta_index)panta_archive_count(archive, "mesh/corner1");
  source->tagged_faces = (panta_index)panta_archive_count(archive, "mesh/face_corner1");
  archive->failed |= source->elements < 1 || source->tagged_faces < 0;
  const double *numbers = get(archive, "mesh/point_numbers", source->points, pool);
  if (!numbers)
    return PANTA_OK;
  source->position = panta_pool_array(pool, (size_t)source->points, sizeof *source->position);
  source->corners = panta_pool_array(pool, (size_t)source->elements, sizeof *source->corners);
  source->tagged = PANTA_ARRAY(pool, panta_tagged_face, source->tagged_faces);
  PANTA_TRY(panta_ranks_check_pool(pool, source->name, error));
  for (int k = 0; k < source->dim; k++) {
    const double *x = get(archive, name_with("", "xyz"[k]).text, source->points, pool);
    for (panta_index point = 0; x && point < source->points; point++)
      source->position[point][k] = x[point];
    get_points(archive, name_with("face_corner", "123"[k]).text, source->tagged_faces, numbers,
               source, &source->tagged->point[k], sizeof *source->tagged / sizeof(panta_index));
  }
  for (int a = 0; a <= source->dim; a++)
    get_points(archive, name_with("corner", "1234"[a]).text, source->elements, numbers, source,
               &source->corners[0][a], PANTA_MAX_CORNERS);
  return PANTA_OK;
}

/* As panta_stored_order_find(), for a whole mesh whose source numbers have no gaps. */
static panta_status list_orders(panta_stored_mesh *stored, panta_pool *pool, panta_error *error) {
  const panta_mesh *mesh = &stored->mesh;
  panta_index **order = stored->order, *length = stored->length;
  order[PANTA_AT_POINTS] = PANTA_ARRAY(pool, panta_index, mesh->points);
  order[PANTA_AT_VERTICES] = PANTA_ARRAY(pool, panta_index, mesh->vertices);
  order[PANTA_AT_ELEMENTS] = PANTA_ARRAY(pool, panta_index, mesh->elements);
  order[PANTA_AT_CELLS] = PANTA_ARRAY(pool, panta_index, mesh->cells);
  bool *has_vertex = PANTA_ARRAY(pool, bool, mesh->vertices);
  bool *has_cell = PANTA_ARRAY(pool, bool, mesh->cells);
  PANTA_TRY(panta_pool_check(pool, "the earlier run's mesh", error));
  for (panta_index *n = &length[PANTA_AT_POINTS]; *n < mesh->points; ++*n)
    order[PANTA_AT_POINTS][mesh->point_source[*n]] = *n;
  for (panta_index *n = &length[PANTA_AT_ELEMENTS]; *n < mesh->elements; ++*n)
    order[PANTA_AT_ELEMENTS][mesh->element_source[*n]] = *n;
  for (panta_index n = 0; n < mesh->points; n++) {
    const panta_index v = mesh->point_vertex[order[PANTA_AT_POINTS][n]];
    if (!has_vertex[v])
      order[PANTA_AT_VERTICES][length[PANTA_AT_VERTICES]++] = v;
    has_vertex[v] = true;
  }
  for (panta_index n = 0; n < mesh->elements * (mesh->dim + 1); n++) {
    const panta_index e = order[PANTA_AT_ELEMENTS][n / (mesh->dim + 1)];
    const double opposite = nth_number(mesh, e, -1, n % (mesh->dim + 1));
    int a = 0;
    while ((double)mesh->point_source[mesh->element_point[a][e]] != opposite)
      a++;
    const panta_index cell = mesh->element_cell[a][e];
    if (!has_cell[cell])
      order[PANTA_AT_CELLS][length[PANTA_AT_CELLS]++] = cell;
    has_cell[cell] = true;
  }
  return PANTA_OK;
}

static panta_status build(panta_archive *archive, panta_source_mesh *source, panta_pool *pool,
                          panta_stored_mesh *stored, panta_error *error) {
  const double *period = get(archive, "mesh/periods", 3, pool);
  PANTA_TRY(get_source(archive, source, error));
  if (archive->failed)
    return PANTA_OK;
  const bool periodic[3] = {period[0] > 0, period[1] > 0, period[2] > 0};
  PANTA_TRY(panta_ranks_agree(panta_mesh_build(source, periodic, &stored->mesh, error), error));
  archive->failed |= stored->mesh.points != source->points;
  return archive->failed ? PANTA_OK : panta_ranks_agree(list_orders(stored, pool, error), error);
}

panta_status panta_stored_mesh_get(panta_archive *archive, const char *path, panta_pool *pool,
                                   panta_stored_mesh *stored, panta_error *error) {
  /* The two sides of a wall inside the mesh may have the same points. */
  static const char *boundary[] = {"boundary"};
  panta_source_mesh source = {
      .name = path, .group_count = 1, .group_names = boundary, .slits = {1, boundary}};
  *stored = (panta_stored_mesh){0};
  const panta_status status = build(archive, &source, pool, stored, error);
  panta_pool_free(&source.pool);
  for (int k = 0; status == PANTA_OK && k < stored->mesh.dim; k++)
    stored->displacement[k] =
        panta_stored_array(stored, archive, PANTA_AT_POINTS, pool, "mesh/d%c", "xyz"[k]);
  return status;
}

double *panta_stored_array(const panta_stored_mesh *stored, panta_archive *archive,
                           panta_record_location location, panta_pool *pool, const char *format,
                           ...) {
  array_name name;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(name.text, sizeof name.text, format, arguments);
  va_end(arguments);
  if (panta_archive_count(archive, name.text) < 0)
    return NULL;
  const panta_index length = stored->length[location];
  double *values = PANTA_ARRAY(pool, double, length);
  double *in_order = get(archive, name.text, values ? length : -1, pool);
  for (panta_index n = 0; in_order && n < length; n++)
    values[stored->order[location][n]] = in_order[n];
  panta_pool_drop(pool, in_order);
  return archive->failed ? NULL : values;
}
