/* Pairs the slots that have the same points. */
#include "mesh/connect/builder.h"

static void order_pair(panta_face *face, int first) {
  const panta_index a = face->point[first], b = face->point[first + 1];
  face->point[first] = a < b ? a : b;
  face->point[first + 1] = a < b ? b : a;
  face->reversed ^= a > b;
}

static panta_face sorted_face(panta_face face, int dim) {
  order_pair(&face, 0);
  if (dim == 3) {
    order_pair(&face, 1);
    order_pair(&face, 0);
  } else {
    face.point[2] = PANTA_NONE;
  }
  return face;
}

static inline panta_face face_of_slot(const panta_builder *builder, panta_index slot) {
  const panta_index *corners = builder->corners[panta_slot_element(slot)];
  const int a = panta_slot_face(slot);
  const panta_face face = {{corners[a <= 0], corners[1 + (a <= 1)], corners[2 + (a <= 2)]}, a % 2};
  return sorted_face(face, builder->source->dim);
}

panta_face panta_builder_face(const panta_builder *builder, panta_index slot) {
  return face_of_slot(builder, slot);
}

panta_index panta_builder_find_slot(const panta_builder *builder, const panta_index points[3]) {
  const panta_face wanted =
      sorted_face((panta_face){.point = {points[0], points[1], points[2]}}, builder->source->dim);
  const panta_index *start = &builder->slots_start[wanted.point[0]];
  for (panta_index i = start[0]; i < start[1]; i++) {
    const panta_face face = face_of_slot(builder, builder->slots[i]);
    if (face.point[1] == wanted.point[1] && face.point[2] == wanted.point[2])
      return builder->slots[i];
  }
  return PANTA_NONE;
}

/* Returns the length of the longest list. */
static panta_index list_slots_by_point(panta_builder *builder) {
  const panta_source_mesh *source = builder->source;
  panta_index *start = builder->slots_start, longest = 0;
  for (panta_index element = 0; element < source->elements; element++)
    for (int a = 0; a <= source->dim; a++)
      start[face_of_slot(builder, panta_slot(element, a)).point[0]]++;
  for (panta_index point = 0; point < source->points; point++) {
    longest = start[point] > longest ? start[point] : longest;
    start[point] += point > 0 ? start[point - 1] : 0;
  }
  start[source->points] = start[source->points - 1];
  for (panta_index element = source->elements - 1; element >= 0; element--)
    for (int a = source->dim; a >= 0; a--) {
      const panta_index slot = panta_slot(element, a);
      builder->slots[--start[face_of_slot(builder, slot).point[0]]] = slot;
      builder->partner[slot] = slot;
    }
  return longest;
}

static panta_phrase describe_slot(const panta_builder *builder, panta_index slot) {
  return panta_describe_element(
      builder->source, (panta_index)builder->mesh->element_source[panta_slot_element(slot)]);
}

static panta_status pair_slots(panta_builder *builder, panta_index first, panta_index second,
                               bool opposed, panta_error *error) {
  const char *name = builder->source->name;
  PANTA_REQUIRE(builder->partner[first] == first, error, PANTA_BAD_INPUT,
                "%s: the mesh is not a manifold: %s, %s and %s share one face; remove the parts "
                "that overlap and mesh again",
                name, describe_slot(builder, first).text,
                describe_slot(builder, builder->partner[first]).text,
                describe_slot(builder, second).text);
  PANTA_REQUIRE(opposed, error, PANTA_BAD_INPUT,
                "%s: the mesh is folded: %s and %s overlap, as they lie on the same side of the "
                "face that they share; mesh that place again",
                name, describe_slot(builder, first).text, describe_slot(builder, second).text);
  builder->partner[first] = second;
  builder->partner[second] = first;
  return PANTA_OK;
}

/* Within one point's list, the faces with the same second point form a chain. */
typedef struct chain_link {
  panta_face face;
  panta_index earlier;
} chain_link;

/* latest[p] is one more than the last position in `slots` of a face whose second point is p. */
static panta_status match_at_point(panta_builder *builder, panta_index point, panta_index *latest,
                                   chain_link *links, panta_error *error) {
  const panta_index start = builder->slots_start[point];
  for (panta_index i = start; i < builder->slots_start[point + 1]; i++) {
    const panta_face face = face_of_slot(builder, builder->slots[i]);
    panta_index other = latest[face.point[1]] - 1;
    links[i - start] = (chain_link){face, other};
    latest[face.point[1]] = i + 1;
    while (other >= start && links[other - start].face.point[2] != face.point[2])
      other = links[other - start].earlier;
    if (other >= start)
      PANTA_TRY(pair_slots(builder, builder->slots[other], builder->slots[i],
                           links[other - start].face.reversed != face.reversed, error));
  }
  return PANTA_OK;
}

panta_status panta_builder_match_faces(panta_builder *builder, panta_error *error) {
  const panta_source_mesh *source = builder->source;
  panta_pool *scratch = &builder->scratch;
  const size_t elements = source->elements;
  builder->slots_start = PANTA_ARRAY(scratch, panta_index, (size_t)source->points + 1);
  builder->slots = PANTA_ARRAY(scratch, panta_index, elements * (source->dim + 1));
  builder->partner = PANTA_ARRAY(scratch, panta_index, elements * PANTA_MAX_CORNERS);
  panta_index *latest = PANTA_ARRAY(scratch, panta_index, source->points);
  PANTA_TRY(panta_pool_check(scratch, "the mesh's faces", error));
  chain_link *links = PANTA_ARRAY(scratch, chain_link, list_slots_by_point(builder));
  PANTA_TRY(panta_pool_check(scratch, "the mesh's faces", error));

  for (panta_index point = 0; point < source->points; point++)
    PANTA_TRY(match_at_point(builder, point, latest, links, error));
  panta_pool_drop(scratch, links);
  panta_pool_drop(scratch, latest);
  return PANTA_OK;
}
