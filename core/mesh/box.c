/* Kuhn's triangulation: each simplex is a path from a cube's lowest corner to its highest, one
 * axis at a time. It looks the same along every axis, and opposite sides match. */
#include "mesh/box.h"

#include "mesh/capacity.h"

#include <math.h>

static const char *const SIDE_NAMES[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

/* The first two are also the paths through a square. */
static const int PATHS[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};

typedef struct lattice {
  int paths;
  panta_index cells[3], stride[3];
  const panta_box_span *span;
} lattice;

panta_status panta_box_check(const panta_mesh_recipe *recipe, panta_error *error) {
  PANTA_REQUIRE(recipe->dim == 2 || recipe->dim == 3, error, PANTA_BAD_INPUT,
                "the box must have 2 or 3 dimensions");
  double elements = recipe->dim == 2 ? 2 : 6;
  for (int axis = 0; axis < recipe->dim; axis++) {
    const double extent = recipe->upper[axis] - recipe->lower[axis];
    PANTA_REQUIRE(recipe->cells[axis] >= 1, error, PANTA_BAD_INPUT,
                  "the box needs at least one cell along %c", "xyz"[axis]);
    PANTA_REQUIRE(isfinite(extent) && extent > 0, error, PANTA_BAD_INPUT,
                  "the box runs from %g to %g along %c; upper must be greater than lower",
                  recipe->lower[axis], recipe->upper[axis], "xyz"[axis]);
    elements *= (double)recipe->cells[axis];
  }
  return panta_capacity_check("the box", recipe->dim, elements, error);
}

/* Measured from the nearer end, so that both ends are exact and a centred box is symmetric. */
static double coordinate(double lower, double upper, panta_index i, panta_index cells) {
  if (2 * i <= cells)
    return lower + (upper - lower) * ((double)i / cells);
  return upper - (upper - lower) * ((double)(cells - i) / cells);
}

static void place_points(const panta_mesh_recipe *recipe, const lattice *box,
                         panta_source_mesh *source) {
  for (panta_index point = 0; point < source->points; point++)
    for (int axis = 0; axis < source->dim; axis++) {
      const panta_box_span span = box->span[axis];
      const panta_index i =
          panta_box_span_point(span, point / box->stride[axis] % panta_box_span_points(span));
      source->position[point][axis] =
          coordinate(recipe->lower[axis], recipe->upper[axis], i, box->cells[axis]);
    }
}

static void tag_face(panta_source_mesh *source, const panta_index *points, int side) {
  panta_tagged_face *face = &source->tagged[source->tagged_faces++];
  face->group = side;
  for (int j = 0; j < source->dim; j++)
    face->point[j] = points[j];
}

static void cut_cube(const lattice *box, const panta_index cube[3], panta_source_mesh *source) {
  const int dim = source->dim == 2 ? 2 : 3;
  panta_index at[3], lowest_corner = 0;
  for (int axis = 0; axis < 3; axis++) {
    at[axis] = panta_box_span_cube(box->span[axis], cube[axis]);
    lowest_corner +=
        (cube[axis] + (at[axis] > cube[axis] && box->span[axis].low_end > 0)) * box->stride[axis];
  }
  for (int path = 0; path < box->paths; path++) {
    panta_index *corners = source->corners[source->elements++];
    corners[0] = lowest_corner;
    for (int step = 0; step < dim; step++)
      corners[step + 1] = corners[step] + box->stride[PATHS[path][step]];

    const int first = PATHS[path][0], last = PATHS[path][dim - 1];
    if (at[last] == 0)
      tag_face(source, corners, 2 * last);
    if (at[first] == box->cells[first] - 1)
      tag_face(source, corners + 1, 2 * first + 1);
  }
}

static panta_curve_frame frame_box(const panta_mesh_recipe *recipe, int paths) {
  panta_curve_frame frame = {.least_volume = 1.0 / paths};
  for (int axis = 0; axis < recipe->dim; axis++) {
    const double extent = recipe->upper[axis] - recipe->lower[axis];
    frame.lower[axis] = recipe->lower[axis];
    frame.extent = fmax(frame.extent, extent);
    frame.least_volume *= extent / (double)recipe->cells[axis];
  }
  return frame;
}

panta_status panta_source_make_box_spans(const panta_mesh_recipe *recipe,
                                         const panta_box_span span[3], panta_source_mesh *source,
                                         panta_error *error) {
  const int dim = recipe->dim;
  *source = (panta_source_mesh){.name = "the box", .dim = dim, .points = 1, .group_count = 2 * dim};
  lattice box = {.paths = dim == 2 ? 2 : 6, .cells = {1, 1, 1}, .span = span};
  source->frame = frame_box(recipe, box.paths);
  size_t cubes = 1;
  for (int axis = 0; axis < dim; axis++) {
    box.cells[axis] = (panta_index)recipe->cells[axis];
    box.stride[axis] = source->points;
    source->points *= panta_box_span_points(span[axis]);
    cubes *= panta_box_span_cubes(span[axis]);
  }
  size_t faces = 0;
  for (int axis = 0; axis < dim; axis++)
    faces += cubes / panta_box_span_cubes(span[axis]) * 2 * (dim - 1);

  panta_pool *pool = &source->pool;
  source->position = panta_pool_array(pool, source->points, sizeof *source->position);
  source->corners = panta_pool_array(pool, cubes * box.paths, sizeof *source->corners);
  source->tagged = PANTA_ARRAY(pool, panta_tagged_face, faces);
  source->group_names = PANTA_ARRAY(pool, const char *, source->group_count);
  PANTA_TRY(panta_pool_check(pool, "the box", error));

  for (int side = 0; side < source->group_count; side++)
    source->group_names[side] = SIDE_NAMES[side];
  place_points(recipe, &box, source);
  panta_index at[3];
  for (at[2] = 0; at[2] < panta_box_span_cubes(span[2]); at[2]++)
    for (at[1] = 0; at[1] < panta_box_span_cubes(span[1]); at[1]++)
      for (at[0] = 0; at[0] < panta_box_span_cubes(span[0]); at[0]++)
        cut_cube(&box, at, source);
  return PANTA_OK;
}

panta_status panta_source_make_box(const panta_mesh_recipe *recipe, panta_source_mesh *source,
                                   panta_error *error) {
  *source = (panta_source_mesh){0};
  PANTA_TRY(panta_box_check(recipe, error));
  panta_box_span whole[3] = {{0}};
  for (int axis = 0; axis < 3; axis++)
    whole[axis].end = axis < recipe->dim ? (panta_index)recipe->cells[axis] : 1;
  return panta_source_make_box_spans(recipe, whole, source, error);
}
