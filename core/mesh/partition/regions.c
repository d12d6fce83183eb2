/* Divides a box into one brick for each rank, by halving the longest side again and again. */
#include "mesh/box.h"

#include <inttypes.h>

/* Ghosts lie within two cubes of a region, and a third tells who owns their vertices. */
enum { MARGIN = 3 };

typedef struct brick {
  int64_t begin[3], end[3];
  int64_t first_rank, ranks;
} brick;

static int64_t clamp(int64_t value, int64_t least, int64_t most) {
  return value < least ? least : value > most ? most : value;
}

static int64_t cubes_in(const brick *region) {
  return (region->end[0] - region->begin[0]) * (region->end[1] - region->begin[1]) *
         (region->end[2] - region->begin[2]);
}

/* Neither half gets more ranks than cubes. Returns the axis. */
static int halve(const brick *whole, brick half[2]) {
  int axis = 0;
  for (int k = 1; k < 3; k++)
    if (whole->end[k] - whole->begin[k] > whole->end[axis] - whole->begin[axis])
      axis = k;
  const int64_t length = whole->end[axis] - whole->begin[axis], ranks = whole->ranks;
  half[0] = half[1] = *whole;
  half[0].end[axis] = half[1].begin[axis] =
      whole->begin[axis] + clamp((length * (ranks / 2) + ranks / 2) / ranks, 1, length - 1);
  half[0].ranks = clamp(ranks / 2, ranks - cubes_in(&half[1]), cubes_in(&half[0]));
  half[1].first_rank += half[0].ranks;
  half[1].ranks -= half[0].ranks;
  return axis;
}

static brick region_of_rank(brick region, int rank) {
  while (region.ranks > 1) {
    brick half[2];
    halve(&region, half);
    region = half[rank >= half[1].first_rank];
  }
  return region;
}

static brick region_of_cube(brick region, const int64_t at[3]) {
  while (region.ranks > 1) {
    brick half[2];
    const int axis = halve(&region, half);
    region = half[at[axis] >= half[1].begin[axis]];
  }
  return region;
}

static bool holds_cube(const brick *region, const int64_t at[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (at[axis] < region->begin[axis] || at[axis] >= region->end[axis])
      return false;
  return true;
}

static panta_box_span add_margin(int64_t begin, int64_t end, int64_t cubes, bool is_periodic) {
  begin -= MARGIN;
  end += MARGIN;
  if (!is_periodic || (begin >= 0 && end <= cubes))
    return (panta_box_span){0, (panta_index)clamp(begin, 0, cubes),
                            (panta_index)clamp(end, 0, cubes)};
  if (end - begin >= cubes)
    return (panta_box_span){0, 0, (panta_index)cubes};
  return (panta_box_span){(panta_index)(end % cubes), (panta_index)((begin + cubes) % cubes),
                          (panta_index)cubes};
}

static void place_elements(const brick *whole, const panta_box_span span[3], panta_mesh *mesh,
                           int32_t *owner) {
  const int paths = mesh->dim == 2 ? 2 : 6;
  brick region = {0};
  for (panta_index e = 0; e < mesh->elements; e++) {
    panta_index cube = (panta_index)mesh->element_source[e] / paths;
    int64_t at[3];
    for (int axis = 0; axis < 3; axis++) {
      at[axis] = panta_box_span_cube(span[axis], cube % panta_box_span_cubes(span[axis]));
      cube /= panta_box_span_cubes(span[axis]);
    }
    if (!holds_cube(&region, at))
      region = region_of_cube(*whole, at);
    owner[e] = (int32_t)region.first_rank;
    mesh->element_source[e] = (at[0] + whole->end[0] * (at[1] + whole->end[1] * at[2])) * paths +
                              mesh->element_source[e] % paths;
  }
}

static void place_points(const brick *whole, const panta_box_span span[3], panta_mesh *mesh) {
  for (panta_index point = 0; point < mesh->points; point++) {
    panta_index left = (panta_index)mesh->point_source[point];
    int64_t number = 0, stride = 1;
    for (int axis = 0; axis < mesh->dim; axis++) {
      number += stride * panta_box_span_point(span[axis], left % panta_box_span_points(span[axis]));
      left /= panta_box_span_points(span[axis]);
      stride *= whole->end[axis] + 1;
    }
    mesh->point_source[point] = number;
  }
}

static void describe_sides(const panta_mesh_recipe *recipe, const brick *whole, panta_mesh *mesh) {
  for (int side = 0; side < mesh->group_count; side++) {
    const int axis = side / 2;
    const panta_index faces = (panta_index)(cubes_in(whole) / whole->end[axis] * (mesh->dim - 1));
    mesh->groups[side].outer_faces = recipe->periodic[axis] ? 0 : faces;
    mesh->groups[side].periodic_faces = recipe->periodic[axis] ? faces : 0;
    mesh->period[axis] = recipe->periodic[axis] ? recipe->upper[axis] - recipe->lower[axis] : 0;
  }
}

panta_status panta_box_create_region(const panta_mesh_recipe *recipe, int rank, int ranks,
                                     panta_mesh *mesh, int32_t **owner, panta_error *error) {
  PANTA_TRY(panta_box_check(recipe, error));
  const brick whole = {
      .end = {recipe->cells[0], recipe->cells[1], recipe->dim == 3 ? recipe->cells[2] : 1},
      .ranks = ranks};
  PANTA_REQUIRE(cubes_in(&whole) >= ranks, error, PANTA_BAD_INPUT,
                "the box has %" PRId64 " cells, too few for %d ranks; use fewer ranks",
                cubes_in(&whole), ranks);
  const brick own = region_of_rank(whole, rank);
  panta_box_span span[3];
  bool has_seam[3];
  for (int axis = 0; axis < 3; axis++) {
    span[axis] =
        add_margin(own.begin[axis], own.end[axis], whole.end[axis], recipe->periodic[axis]);
    has_seam[axis] = recipe->periodic[axis] && panta_box_span_cube(span[axis], 0) == 0 &&
                     span[axis].end == whole.end[axis];
  }

  panta_source_mesh source = {0};
  panta_status status = panta_source_make_box_spans(recipe, span, &source, error);
  if (status == PANTA_OK)
    status = panta_mesh_build(&source, has_seam, mesh, error);
  panta_pool_free(&source.pool);
  PANTA_TRY(status);
  *owner = PANTA_ARRAY(&mesh->pool, int32_t, mesh->elements);
  PANTA_TRY(panta_pool_check(&mesh->pool, "the box", error));
  place_elements(&whole, span, mesh, *owner);
  place_points(&whole, span, mesh);
  describe_sides(recipe, &whole, mesh);
  return PANTA_OK;
}
