#include "output/earlier/earlier.h"

#include "base/log.h"
#include "mesh/geometry.h"
#include "model/point.h"
#include "output/earlier/places.h"
#include "output/earlier/state.h"
#include "output/sampling/sample.h"
#include "output/together.h"

#include <string.h>
#include <sys/stat.h>

/* How the state gets from one mesh to the other. */
typedef enum passage {
  IN_SPACE,     /* each point takes the state that was at its place */
  WITH_MESH,    /* the mesh first moves as the earlier one did */
  WITH_MATERIAL /* a solid takes over the displacement, and so keeps its shape at rest */
} passage;

typedef struct interpolation {
  panta_case *setup;
  panta_earlier_state from;
  panta_places places;
  passage way;
  int width; /* the earlier cells' arrays, the density first, and where each one goes */
  const double *columns[PANTA_MAX_FIELD_WIDTH];
  double *targets[PANTA_MAX_FIELD_WIDTH];
  panta_given_state *given;
} interpolation;

/* From its first shape to its last, or back. */
static void move_earlier_mesh(interpolation *self, double *other[3]) {
  for (int k = 0; k < self->from.stored.mesh.dim; k++) {
    double *present = self->from.stored.mesh.position[k];
    self->from.stored.mesh.position[k] = other[k];
    other[k] = present;
  }
  panta_locator_note_motion(&self->places.locator);
}

/* Leaves the earlier mesh in the shape in which the points are to be found. A solid is taken to be
 * meshed at rest, and a fluid as it last lay, unless the other shape fits much better. */
static panta_status choose_passage(interpolation *self, panta_error *error) {
  const panta_problem *problem = &self->setup->problem;
  const panta_stored_mesh *stored = &self->from.stored;
  if (!stored->displacement[0])
    return PANTA_OK;
  double *other[3] = {0};
  for (int k = 0; k < stored->mesh.dim; k++) {
    other[k] = PANTA_ARRAY(&self->from.pool, double, stored->mesh.points);
    for (panta_index point = 0; other[k] && point < stored->mesh.points; point++)
      other[k][point] = stored->mesh.position[k][point] + stored->displacement[k][point];
  }
  PANTA_TRY(panta_ranks_check_pool(&self->from.pool, "the earlier run's mesh", error));
  const double rounding = 1e-9, first = panta_places_misfit(&self->places) + rounding;
  move_earlier_mesh(self, other);
  const double last = panta_places_misfit(&self->places) + rounding;
  if (self->from.first_rho && problem->material.cs > 0 &&
      problem->scheme.waves != PANTA_WAVES_EXPLICIT && 2 * last > first)
    self->way = WITH_MATERIAL;
  else if (problem->motion.is && 2 * first < last)
    self->way = WITH_MESH;
  if (self->way != IN_SPACE)
    move_earlier_mesh(self, other);
  return PANTA_OK;
}

static double *new_array(const interpolation *self, panta_index count) {
  return PANTA_ARRAY(&self->setup->pool, double, count);
}

static void add_column(interpolation *self, const double *column, double *target) {
  self->columns[self->width] = column;
  self->targets[self->width] = target;
  self->width += column != NULL;
}

static void allocate(interpolation *self) {
  const panta_mesh *mesh = &self->setup->mesh;
  const panta_earlier_state *from = &self->from;
  panta_given_state *given = self->given;
  const bool is_material = self->way == WITH_MATERIAL;
  for (int n = 0; n < self->setup->problem.initial.width; n++) {
    const bool is_distortion = n >= PANTA_A && n < PANTA_J;
    given->cell[n] = panta_pool_reserve(&self->setup->pool, (size_t)mesh->cells, sizeof(double));
    if (!is_material || !is_distortion)
      add_column(self, is_material && n == PANTA_RHO ? from->first_rho : from->cell[n],
                 given->cell[n]);
  }
  given->point_rho = new_array(self, mesh->points);
  given->point_p = new_array(self, mesh->points);
  for (int k = 0; self->way != IN_SPACE && k < mesh->dim; k++)
    given->point_displacement[k] = new_array(self, mesh->points);
  if (!is_material)
    return;
  for (int k = 0; k < mesh->dim; k++) {
    add_column(self, from->displacement[k], given->displacement[k] = new_array(self, mesh->cells));
    add_column(self, from->acceleration[k], given->acceleration[k] = new_array(self, mesh->cells));
  }
  given->point_expansion = new_array(self, mesh->points);
  for (int n = 0; n < 9; n++)
    given->distortion[n] = new_array(self, mesh->elements);
}

/* Relaxation needs det A = rho / rho0, with this case's rho0. */
static void complete_distortion(const interpolation *self, panta_index c) {
  const panta_material *material = &self->setup->problem.material;
  double *const *cell = self->given->cell, state[PANTA_STATE_WIDTH] = {0};
  for (int n = PANTA_A; n < PANTA_J; n++)
    state[n] = cell[n][c];
  if (!(panta_distortion_determinant(state) > 0))
    for (int n = 0; n < 9; n++)
      state[PANTA_A + n] = n % 4 == 0;
  const double scale =
      isfinite(material->tau1)
          ? cbrt(cell[PANTA_RHO][c] / material->rho0 / panta_distortion_determinant(state))
          : 1;
  for (int n = PANTA_A; n < PANTA_J; n++)
    cell[n][c] = scale * state[n];
}

static bool is_at_node(const panta_location *where, int dim) {
  int shared = 0;
  for (int a = 0; a <= dim; a++)
    shared += fabs(dim * where->weight[a] - 1) < 1e-6;
  return shared == dim;
}

/* Weighted by volume. */
static double mean_size(const panta_mesh *mesh) {
  double volume = 0, sum = 0;
  for (panta_index e = 0; e < mesh->elements; e++) {
    const double own = panta_element_simplex(mesh, e).volume;
    volume += own;
    sum += own * pow(own, 1.0 / mesh->dim);
  }
  return sum / volume;
}

static void fill_cells(interpolation *self) {
  const panta_mesh *mesh = &self->setup->mesh, *earlier = &self->from.stored.mesh;
  bool differs = mesh->whole.cells != earlier->cells;
  for (panta_index c = 0; c < mesh->cells; c++) {
    double node[3], values[PANTA_MAX_FIELD_WIDTH];
    panta_cell_node(mesh, c, node);
    const panta_location where =
        panta_places_find(&self->places, panta_slot_element(mesh->cell_slot[0][c]), node);
    differs |= !is_at_node(&where, earlier->dim);
    panta_sample_columns(earlier, self->width, self->columns, &where, values);
    for (int k = 0; k < self->width; k++)
      self->targets[k][c] = values[k];
    complete_distortion(self, c);
  }
  self->given->cell_size = panta_ranks_any(differs) ? mean_size(earlier) : 0;
}

static double linear_value(const double *values, panta_index *const corners[PANTA_MAX_CORNERS],
                           int dim, const panta_location *where) {
  const double first = values[corners[0][where->element]];
  double offset = 0;
  for (int a = 1; a <= dim; a++)
    offset += where->weight[a] * (values[corners[a][where->element]] - first);
  return first + offset;
}

static void fill_point(interpolation *self, panta_index element, panta_index point) {
  const panta_earlier_state *from = &self->from;
  const panta_mesh *earlier = &from->stored.mesh;
  const panta_given_state *given = self->given;
  double x[3];
  panta_point_position(&self->setup->mesh, point, x);
  const panta_location where = panta_places_find(&self->places, element, x);
  given->point_rho[point] = self->columns[0][earlier->element_cell[0][where.element]];
  given->point_p[point] = linear_value(from->p, earlier->element_vertex, earlier->dim, &where);
  if (given->point_expansion)
    given->point_expansion[point] =
        linear_value(from->expansion, earlier->element_vertex, earlier->dim, &where);
  for (int k = 0; self->way != IN_SPACE && k < earlier->dim; k++)
    given->point_displacement[k][point] =
        linear_value(from->stored.displacement[k], earlier->element_point, earlier->dim, &where);
}

static void fill_points_and_elements(interpolation *self) {
  const panta_mesh *mesh = &self->setup->mesh;
  for (panta_index e = 0; e < mesh->elements; e++) {
    for (int a = 0; a <= mesh->dim; a++)
      if (self->given->point_rho[mesh->element_point[a][e]] == 0)
        fill_point(self, e, mesh->element_point[a][e]);
    if (self->way != WITH_MATERIAL)
      continue;
    double centre[3];
    panta_element_centre(mesh, e, centre);
    const panta_index found = panta_places_find(&self->places, e, centre).element;
    for (int n = 0; n < 9; n++)
      self->given->distortion[n][e] =
          self->from.distortion[n] ? self->from.distortion[n][found] : n % 4 == 0;
  }
}

/* Every copy of a point must move by the same bits. */
static void move_mesh(const interpolation *self) {
  const panta_mesh *mesh = &self->setup->mesh;
  panta_halo_exchange(mesh->halo.vertices, self->given->point_displacement, mesh->dim);
  for (int k = 0; self->way == WITH_MESH && k < mesh->dim; k++)
    for (panta_index point = 0; point < mesh->points; point++)
      mesh->position[k][point] += self->given->point_displacement[k][mesh->point_vertex[point]];
}

static void tell(interpolation *self) {
  static const char *const ways[] = {[IN_SPACE] = "",
                                     [WITH_MESH] = ", with the mesh moved as in that run",
                                     [WITH_MATERIAL] = ", with the solid displaced as in that run"};
  const panta_problem *problem = &self->setup->problem;
  panta_notice("starting from the state of %s at t = %g%s", self->setup->initial_from,
               self->from.time, ways[self->way]);
  panta_ranks_max(&self->places.farthest, 1);
  if (self->places.farthest > 0)
    panta_warning("%s: the mesh reaches up to %.3g beyond that of the earlier run, and starts "
                  "there with the state of the nearest boundary",
                  problem->initial.origin, self->places.farthest);
  for (int k = 0; k < problem->scalar_count; k++)
    if (!self->from.cell[PANTA_SCALARS + k])
      panta_notice("that run has no scalar '%s', so it starts at 0", problem->scalars[k].name);
  for (int b = 0; b < problem->boundary_count; b++) {
    const panta_instance *condition = &problem->boundaries[b].condition;
    for (int n = 0; n < condition->param_count; n++)
      if (condition->is->plugin.params[n].type == PANTA_STATE_FIELD && !condition->fields[n].width)
        panta_notice("boundary.%s has no %s, so it takes the one that the earlier run left there",
                     problem->boundaries[b].name, condition->is->plugin.params[n].name);
  }
}

static panta_status check_folders(const char *from, const char *folder, panta_error *error) {
  struct stat source, target;
  PANTA_REQUIRE(!folder || stat(from, &source) != 0 || stat(folder, &target) != 0 ||
                    source.st_ino != target.st_ino || source.st_dev != target.st_dev,
                error, PANTA_BAD_INPUT,
                "%s is the folder that this run would replace; choose another with --out", from);
  return PANTA_OK;
}

static panta_status interpolate(interpolation *self, const char *folder, panta_error *error) {
  panta_case *setup = self->setup;
  PANTA_TRY(PANTA_ON_ROOT(check_folders(setup->initial_from, folder, error), error));
  PANTA_TRY(panta_earlier_state_read(setup, &self->from, error));
  const panta_mesh *earlier = &self->from.stored.mesh;
  PANTA_REQUIRE(earlier->dim <= setup->mesh.dim, error, PANTA_BAD_INPUT,
                "the earlier run is in 3D, and this one in 2D; give the state as a function");
  self->places = (panta_places){.mesh = &setup->mesh, .hint = PANTA_NOWHERE};
  PANTA_TRY(panta_ranks_agree(panta_locator_create(earlier, &self->places.locator, error), error));
  PANTA_TRY(choose_passage(self, error));
  const double uncovered = panta_places_uncovered(&self->places);
  PANTA_REQUIRE(uncovered < 0.9, error, PANTA_BAD_INPUT,
                "%.0f%% of the mesh lies outside that of the earlier run; check that both have "
                "the same place and unit of length",
                100 * uncovered);
  self->given = PANTA_ARRAY(&setup->pool, panta_given_state, 1);
  if (self->given)
    allocate(self);
  PANTA_TRY(panta_ranks_check_pool(&setup->pool, "the initial state", error));
  fill_cells(self);
  fill_points_and_elements(self);
  if (self->way != IN_SPACE)
    move_mesh(self);
  setup->problem.given = self->given;
  /* So a restart tells if the folder has changed. */
  for (panta_setting *setting = setup->settings; setting < setup->settings + setup->setting_count;
       setting++)
    if (strcmp(setting->key, "initial.from") == 0)
      setting->value = panta_pool_format(&setup->pool, "%s (%s, t = %.15g)", setting->value,
                                         self->from.checkpoint, self->from.time);
  tell(self);
  return panta_ranks_check_pool(&setup->pool, "the initial state", error);
}

panta_status panta_start_from_earlier(panta_case *setup, const char *folder, panta_error *error) {
  if (!setup->initial_from)
    return PANTA_OK;
  interpolation self = {.setup = setup};
  const panta_status status = interpolate(&self, folder, error);
  panta_locator_free(&self.places.locator);
  panta_earlier_state_free(&self.from);
  if (status != PANTA_OK)
    panta_error_prefix(error, "%s: ", setup->problem.initial.origin);
  return status;
}
