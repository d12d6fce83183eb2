/* Orders the elements along a Hilbert curve and orients them. */
#include "mesh/connect/builder.h"
#include "mesh/geometry.h"
#include "mesh/sort.h"

#include <float.h>
#include <math.h>

/* Beyond these, a volume or its square leaves the range of a double. */
#define LARGEST_COORDINATE 1e40
#define SMALLEST_HEIGHT 1e-40

enum { CURVE_STATES = 24, ORTHANTS = 8 };

typedef struct curve {
  int dim, levels;
  uint8_t rank[CURVE_STATES][ORTHANTS], next_state[CURVE_STATES][ORTHANTS];
} curve;

static unsigned rotate_left(unsigned bits, unsigned by, unsigned width) {
  by %= width;
  return (bits << by | bits >> (width - by)) & ((1U << width) - 1);
}

static unsigned gray_code(unsigned rank) {
  return rank ^ rank >> 1;
}

/* A state is the corner at which the curve enters a cube and the axis along which it crosses
 * (Hamilton, "Compact Hilbert indices", 2006). */
static void tabulate_curve(curve *hilbert) {
  const unsigned dim = hilbert->dim == 2 ? 2 : 3;
  for (unsigned state = 0; state < dim << dim; state++)
    for (unsigned rank = 0; rank < 1U << dim; rank++) {
      const unsigned entry = state / dim, axis = state % dim;
      const unsigned orthant = rotate_left(gray_code(rank), axis + 1, dim) ^ entry;
      const unsigned inner_entry = rank == 0 ? 0 : gray_code((rank - 1) & ~1U);
      const unsigned inner_axis = rank == 0 ? 0 : __builtin_ctz(~((rank - 1) | 1U));
      hilbert->rank[state][orthant] = (uint8_t)rank;
      hilbert->next_state[state][orthant] =
          (uint8_t)((entry ^ rotate_left(inner_entry, axis + 1, dim)) * dim +
                    (axis + inner_axis + 1) % dim);
    }
}

static uint64_t distance_along(const curve *hilbert, const uint32_t at[3]) {
  uint64_t distance = 0;
  unsigned state = 0;
  for (int level = hilbert->levels - 1; level >= 0; level--) {
    const unsigned orthant =
        (at[0] >> level & 1) | (at[1] >> level & 1) << 1 | (at[2] >> level & 1) << 2;
    distance = distance << hilbert->dim | hilbert->rank[state][orthant];
    state = hilbert->next_state[state][orthant];
  }
  return distance;
}

static double larger(double a, double b) {
  return a > b ? a : b;
}

/* Returns the element's signed volume, or 0 if its height is lost in the rounding of its corners.
 */
static double survey_element(panta_builder *builder, panta_index element) {
  const panta_source_mesh *source = builder->source;
  const int dim = source->dim;
  panta_simplex simplex = {0};
  double reach = 0, largest_face_squared = 0;
  for (int a = 0; a <= dim; a++)
    for (int axis = 0; axis < dim; axis++) {
      const double x = source->position[source->corners[element][a]][axis];
      simplex.corner[a][axis] = x;
      builder->lower[axis] = -larger(-builder->lower[axis], -x);
      builder->upper[axis] = larger(builder->upper[axis], x);
      reach = larger(reach, fabs(x));
    }
  panta_simplex_measure(&simplex, dim);
  for (int a = 0; a <= dim; a++) {
    const double *n = simplex.normal[a];
    largest_face_squared = larger(largest_face_squared, n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
  }
  const double least_height = larger(16 * DBL_EPSILON * reach, SMALLEST_HEIGHT);
  const bool has_height = dim * fabs(simplex.volume) > least_height * sqrt(largest_face_squared);
  return has_height && largest_face_squared > 0 ? simplex.volume : 0;
}

static double longest_extent(const panta_builder *builder) {
  double extent = 0;
  for (int axis = 0; axis < builder->source->dim; axis++)
    extent = larger(extent, builder->upper[axis] - builder->lower[axis]);
  return extent;
}

static panta_status survey_elements(panta_builder *builder, bool *inverted, double *least_volume,
                                    panta_error *error) {
  const panta_source_mesh *source = builder->source;
  for (int axis = 0; axis < source->dim; axis++) {
    builder->lower[axis] = INFINITY;
    builder->upper[axis] = -INFINITY;
  }
  for (panta_index element = 0; element < source->elements; element++) {
    const double volume = survey_element(builder, element);
    PANTA_REQUIRE(longest_extent(builder) < LARGEST_COORDINATE, error, PANTA_BAD_INPUT,
                  "%s: %s has coordinates beyond %g; use other units", source->name,
                  panta_describe_element(source, element).text, LARGEST_COORDINATE);
    PANTA_REQUIRE(volume != 0, error, PANTA_BAD_INPUT,
                  "%s: %s is degenerate: it has no %s, to the precision of its coordinates; "
                  "mesh that place again",
                  source->name, panta_describe_element(source, element).text,
                  source->dim == 2 ? "area" : "volume");
    inverted[element] = volume < 0;
    *least_volume = -larger(-*least_volume, -fabs(volume));
  }
  return PANTA_OK;
}

/* The curve fills a cube, whatever the domain's shape, so runs of elements are compact in space. */
static void key_elements(const panta_source_mesh *source, const panta_curve_frame *frame,
                         panta_keyed *order) {
  const int dim = source->dim;
  const double levels = ceil(log2(frame->extent) - log2(frame->least_volume) / dim);
  curve hilbert = {.dim = dim, .levels = (int)fmax(1, fmin(levels, dim == 2 ? 31 : 21))};
  tabulate_curve(&hilbert);

  const double scale = (ldexp(1, hilbert.levels) - 0.001) / frame->extent / (dim + 1);
  for (panta_index element = 0; element < source->elements; element++) {
    uint32_t at[3] = {0};
    for (int axis = 0; axis < dim; axis++) {
      double sum = 0;
      for (int a = 0; a <= dim; a++)
        sum += source->position[source->corners[element][a]][axis] - frame->lower[axis];
      at[axis] = (uint32_t)(scale * sum);
    }
    order[element] = (panta_keyed){distance_along(&hilbert, at), element};
  }
}

panta_status panta_builder_order_elements(panta_builder *builder, panta_error *error) {
  const panta_source_mesh *source = builder->source;
  panta_pool *scratch = &builder->scratch;
  bool *inverted = PANTA_ARRAY(scratch, bool, source->elements);
  panta_keyed *order = PANTA_ARRAY(scratch, panta_keyed, source->elements);
  builder->corners = panta_pool_array(scratch, source->elements, sizeof *builder->corners);
  PANTA_TRY(panta_pool_check(scratch, "ordering the mesh", error));

  double least_volume = INFINITY;
  PANTA_TRY(survey_elements(builder, inverted, &least_volume, error));
  const panta_curve_frame measured = {{builder->lower[0], builder->lower[1], builder->lower[2]},
                                      longest_extent(builder),
                                      least_volume};
  key_elements(source, source->frame.extent > 0 ? &source->frame : &measured, order);
  PANTA_TRY(panta_sort_keyed(order, source->elements, error));

  for (panta_index element = 0; element < source->elements; element++) {
    const panta_index old = order[element].index;
    builder->mesh->element_source[element] = old;
    for (int a = 0; a <= source->dim; a++)
      builder->corners[element][a] = source->corners[old][inverted[old] && a < 2 ? 1 - a : a];
  }
  panta_pool_drop(scratch, order);
  panta_pool_drop(scratch, inverted);
  return PANTA_OK;
}
