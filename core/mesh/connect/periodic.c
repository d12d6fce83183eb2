/* Joins the two flat sides of the bounding box across an axis. Faces are matched through their
 * points, not their vertices, which in a narrow strip do not tell faces apart. */
#include "mesh/connect/builder.h"
#include "mesh/sort.h"

#include <math.h>

/* Points match within this share of the shortest edge near them. */
#define MATCH_TOLERANCE 1e-3

typedef struct side {
  panta_index face_count, point_count;
  panta_index *slots;
  panta_keyed *points;
} side;

typedef struct seam {
  panta_builder *builder;
  int axis;
  side sides[2];     /* lower, upper */
  double *tolerance; /* [point]; 0 for a point on neither side */
} seam;

static const char CURE[] = "periodic sides must be flat and meshed alike (in Gmsh, use Periodic "
                           "Curve or Periodic Surface)";

static double distance_between(const double *a, const double *b, int dim, int ignored_axis) {
  double squared = 0;
  for (int axis = 0; axis < dim; axis++)
    if (axis != ignored_axis)
      squared += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sqrt(squared);
}

static double slot_tolerance(const panta_builder *builder, panta_index slot) {
  const panta_source_mesh *source = builder->source;
  const panta_index *corners = builder->corners[panta_slot_element(slot)];
  double shortest = INFINITY;
  for (int a = 0; a <= source->dim; a++)
    for (int b = 0; b < a; b++)
      shortest = fmin(shortest, distance_between(source->position[corners[a]],
                                                 source->position[corners[b]], source->dim, -1));
  return MATCH_TOLERANCE * shortest;
}

static void add_if_on_side(seam *join, panta_index slot, int which) {
  const panta_builder *builder = join->builder;
  const panta_face face = panta_builder_face(builder, slot);
  const double plane = (which == 0 ? builder->lower : builder->upper)[join->axis];
  const double tolerance = slot_tolerance(builder, slot);
  for (int j = 0; j < builder->source->dim; j++)
    if (fabs(builder->source->position[face.point[j]][join->axis] - plane) > tolerance)
      return;

  side *found = &join->sides[which];
  found->slots[found->face_count++] = slot;
  for (int j = 0; j < builder->source->dim; j++) {
    double *own = &join->tolerance[face.point[j]];
    if (*own == 0)
      found->points[found->point_count++].index = face.point[j];
    *own = *own == 0 ? tolerance : fmin(*own, tolerance);
  }
}

static panta_status find_sides(seam *join, panta_pool *pool, panta_error *error) {
  const panta_builder *builder = join->builder;
  const panta_source_mesh *source = builder->source;
  const panta_index slot_count = builder->slots_start[source->points];
  size_t outer_faces = 0;
  for (panta_index i = 0; i < slot_count; i++)
    outer_faces += builder->partner[builder->slots[i]] == builder->slots[i];

  join->tolerance = PANTA_ARRAY(pool, double, source->points);
  for (int which = 0; which < 2; which++) {
    join->sides[which].slots = PANTA_ARRAY(pool, panta_index, outer_faces);
    join->sides[which].points = PANTA_ARRAY(pool, panta_keyed, source->points);
  }
  PANTA_TRY(panta_pool_check(pool, "the periodic sides", error));
  for (panta_index i = 0; i < slot_count; i++)
    for (int which = 0; which < 2 && builder->partner[builder->slots[i]] == builder->slots[i];
         which++)
      add_if_on_side(join, builder->slots[i], which);
  return PANTA_OK;
}

/* The position along a slanted line in the side, on which a lattice's points fall apart. */
static uint64_t sweep_key(const seam *join, panta_index point, double offset) {
  static const double slant[3] = {0.5, 0.3183098861837907, 0.1816901138162093};
  const panta_builder *builder = join->builder;
  double along = offset, length = 0;
  for (int axis = 0; axis < 3; axis++)
    if (axis != join->axis) {
      along += slant[axis] * (builder->source->position[point][axis] - builder->lower[axis]);
      length += builder->upper[axis] - builder->lower[axis];
    }
  return (uint64_t)ldexp(fmin(fmax(along / length, 0), 1), 44);
}

static panta_index find_image(const seam *join, panta_index point) {
  const panta_source_mesh *source = join->builder->source;
  const side *lower = &join->sides[0];
  const double tolerance = join->tolerance[point];
  const uint64_t last = sweep_key(join, point, tolerance);
  for (size_t i = panta_search_keyed(lower->points, lower->point_count,
                                     sweep_key(join, point, -tolerance));
       i < (size_t)lower->point_count && lower->points[i].key <= last; i++)
    if (distance_between(source->position[point], source->position[lower->points[i].index],
                         source->dim, join->axis) <= tolerance)
      return lower->points[i].index;
  return PANTA_NONE;
}

static panta_status refuse(const seam *join, const char *what, panta_index point,
                           panta_error *error) {
  const panta_source_mesh *source = join->builder->source;
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "%s is not periodic in %c: the sides do not match, as the %s at %s has no "
                    "counterpart on the opposite side; %s",
                    source->name, "xyz"[join->axis], what,
                    panta_describe_place(source->position[point], source->dim).text, CURE);
}

static panta_status match_points(seam *join, panta_index *image, panta_error *error) {
  const side *lower = &join->sides[0], *upper = &join->sides[1];
  for (panta_index i = 0; i < lower->point_count; i++)
    lower->points[i].key = sweep_key(join, lower->points[i].index, 0);
  PANTA_TRY(panta_sort_keyed(lower->points, lower->point_count, error));
  for (panta_index point = 0; point < join->builder->source->points; point++)
    image[point] = PANTA_NONE;
  for (panta_index i = 0; i < upper->point_count; i++) {
    const panta_index point = upper->points[i].index;
    image[point] = find_image(join, point);
    if (image[point] == PANTA_NONE)
      return refuse(join, "node", point, error);
  }
  return PANTA_OK;
}

static panta_status match_faces(seam *join, const panta_index *image, panta_error *error) {
  panta_builder *builder = join->builder;
  const side *lower = &join->sides[0], *upper = &join->sides[1];
  for (panta_index i = 0; i < upper->face_count; i++) {
    const panta_index slot = upper->slots[i];
    const panta_face face = panta_builder_face(builder, slot);
    panta_index images[3] = {0};
    bool complete = true;
    for (int j = 0; j < builder->source->dim; j++) {
      images[j] = image[face.point[j]];
      complete = complete && images[j] != PANTA_NONE;
    }
    const panta_index other = complete ? panta_builder_find_slot(builder, images) : PANTA_NONE;
    if (other == PANTA_NONE || builder->partner[other] != other)
      return refuse(join, "face", face.point[0], error);
    builder->partner[slot] = other;
    builder->partner[other] = slot;
  }
  for (panta_index i = 0; i < lower->face_count; i++)
    if (builder->partner[lower->slots[i]] == lower->slots[i])
      return refuse(join, "face", panta_builder_face(builder, lower->slots[i]).point[0], error);
  return PANTA_OK;
}

static panta_status join_sides(seam *join, panta_pool *pool, panta_error *error) {
  panta_builder *builder = join->builder;
  const int axis = join->axis;
  PANTA_TRY(find_sides(join, pool, error));
  for (int which = 0; which < 2; which++)
    PANTA_REQUIRE(join->sides[which].face_count > 0, error, PANTA_BAD_INPUT,
                  "%s is not periodic in %c: it has no flat side at %c = %.9g; %s",
                  builder->source->name, "xyz"[axis], "xyz"[axis],
                  (which == 0 ? builder->lower : builder->upper)[axis], CURE);
  PANTA_TRY(match_points(join, builder->image[axis], error));
  return match_faces(join, builder->image[axis], error);
}

panta_status panta_builder_join_sides(panta_builder *builder, int axis, panta_error *error) {
  const panta_source_mesh *source = builder->source;
  PANTA_REQUIRE(axis < source->dim, error, PANTA_BAD_INPUT,
                "%s is two-dimensional, so it cannot be periodic in z; remove \"z\" from "
                "mesh.periodic",
                source->name);
  builder->image[axis] = PANTA_ARRAY(&builder->scratch, panta_index, source->points);
  PANTA_TRY(panta_pool_check(&builder->scratch, "the periodic sides", error));
  builder->mesh->period[axis] = builder->upper[axis] - builder->lower[axis];

  panta_pool pool = {0};
  seam join = {.builder = builder, .axis = axis};
  const panta_status status = join_sides(&join, &pool, error);
  panta_pool_free(&pool);
  return status;
}
