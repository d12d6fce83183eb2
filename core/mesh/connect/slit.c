/* Cuts the mesh open along named faces inside it, so that each side is a boundary. A point on the
 * slit becomes one point for each fan of elements that the slit leaves joined around it; so the rim
 * of a plate stays whole. */
#include "mesh/connect/builder.h"

#include <string.h>

static bool is_named(const panta_builder *builder, int group) {
  for (int n = 0; n < builder->source->slits.count; n++)
    if (strcmp(builder->source->slits.names[n], builder->source->group_names[group]) == 0)
      return true;
  return false;
}

bool panta_builder_is_interior(const panta_builder *builder, panta_index slot) {
  const panta_face own = panta_builder_face(builder, slot);
  const panta_face across = panta_builder_face(builder, builder->partner[slot]);
  return builder->partner[slot] != slot && memcmp(own.point, across.point, sizeof own.point) == 0;
}

panta_status panta_builder_slit_faces(panta_builder *builder, panta_error *error) {
  const panta_source_mesh *source = builder->source;
  for (panta_index i = 0; builder->source->slits.count > 0 && i < source->tagged_faces; i++) {
    if (!is_named(builder, source->tagged[i].group))
      continue;
    const panta_index slot = panta_builder_find_slot(builder, source->tagged[i].point);
    if (slot == PANTA_NONE || !panta_builder_is_interior(builder, slot))
      continue;
    if (!builder->twin) {
      const size_t slots = (size_t)source->elements * PANTA_MAX_CORNERS;
      builder->twin = PANTA_ARRAY(&builder->scratch, panta_index, slots);
      PANTA_TRY(panta_pool_check(&builder->scratch, "the two-sided walls", error));
      for (size_t n = 0; n < slots; n++)
        builder->twin[n] = PANTA_NONE;
    }
    const panta_index other = builder->partner[slot];
    builder->twin[slot] = builder->partner[other] = other;
    builder->twin[other] = builder->partner[slot] = slot;
  }
  return PANTA_OK;
}

/* An element's corner is named like the slot opposite it. */
typedef struct fans {
  panta_builder *builder;
  bool *is_on_slit;    /* [point] */
  bool *is_in_use;     /* [point]: a fan has kept its number */
  panta_index *joined; /* [corner]: a lower corner of its fan, or itself */
  panta_index *point;  /* [corner]: the new one */
  panta_index points;
} fans;

static panta_index old_point(const fans *self, panta_index corner) {
  return self->builder->corners[panta_slot_element(corner)][panta_slot_face(corner)];
}

static panta_index first_of_fan(const fans *self, panta_index corner) {
  while (self->joined[corner] != corner)
    corner = self->joined[corner] = self->joined[self->joined[corner]];
  return corner;
}

/* The corner of the slot's face at that point, or PANTA_NONE. */
static panta_index corner_at(const fans *self, panta_index slot, panta_index point) {
  for (int a = 0; a <= self->builder->source->dim; a++) {
    const panta_index corner = panta_slot(panta_slot_element(slot), a);
    if (corner != slot && old_point(self, corner) == point)
      return corner;
  }
  return PANTA_NONE;
}

/* Returns whether they were of two fans. */
static bool join(const fans *self, panta_index corner, panta_index other) {
  const panta_index a = first_of_fan(self, corner), b = first_of_fan(self, other);
  self->joined[a > b ? a : b] = a > b ? b : a;
  return a != b;
}

/* If the slot's face is on the upper periodic side, gives its corners and those across from them.
 */
static bool pair_corners(const fans *self, int axis, panta_index slot, panta_index pairs[3][2]) {
  const panta_builder *builder = self->builder;
  const panta_face face = panta_builder_face(builder, slot);
  for (int j = 0; j < builder->source->dim; j++) {
    pairs[j][0] = corner_at(self, slot, face.point[j]);
    pairs[j][1] = corner_at(self, builder->partner[slot], builder->image[axis][face.point[j]]);
    if (pairs[j][1] == PANTA_NONE)
      return false;
  }
  return true;
}

/* A point has one image. So where a slit ends on a lower side, the fans that lie across from one
 * fan are one. Returns whether any were joined. */
static bool join_across_period(const fans *self, int axis) {
  const panta_builder *builder = self->builder;
  const panta_index *slots = builder->slots, count = builder->slots_start[builder->source->points];
  panta_index *across = self->point, pairs[3][2];
  bool has_joined = false;
  for (panta_index i = 0; i < count; i++)
    across[slots[i]] = PANTA_NONE;
  for (panta_index i = 0; i < count; i++)
    for (int j = 0, is_upper = pair_corners(self, axis, slots[i], pairs);
         is_upper && j < builder->source->dim; j++) {
      panta_index *seen = &across[first_of_fan(self, pairs[j][0])];
      if (*seen != PANTA_NONE && self->is_on_slit[old_point(self, *seen)])
        has_joined |= join(self, *seen, pairs[j][1]);
      *seen = pairs[j][1];
    }
  return has_joined;
}

static void join_across(const fans *self, panta_index slot) {
  const panta_face face = panta_builder_face(self->builder, slot);
  for (int j = 0; j < self->builder->source->dim; j++)
    if (self->is_on_slit[face.point[j]] && panta_builder_is_interior(self->builder, slot))
      join(self, corner_at(self, slot, face.point[j]),
           corner_at(self, self->builder->partner[slot], face.point[j]));
}

static void find_fans(fans *self) {
  const panta_builder *builder = self->builder;
  const panta_index *slots = builder->slots, count = builder->slots_start[builder->source->points];
  for (panta_index i = 0; i < count; i++) {
    self->joined[slots[i]] = slots[i];
    for (int j = 0; builder->twin[slots[i]] != PANTA_NONE && j < builder->source->dim; j++)
      self->is_on_slit[panta_builder_face(builder, slots[i]).point[j]] = true;
  }
  for (int axis = 0; axis < 3; axis++) /* images need their fans too */
    for (panta_index point = 0; builder->image[axis] && point < builder->source->points; point++)
      if (builder->image[axis][point] != PANTA_NONE)
        self->is_on_slit[point] |= self->is_on_slit[builder->image[axis][point]];
  for (panta_index i = 0; i < count; i++)
    join_across(self, slots[i]);
  for (bool has_joined = true; has_joined;) { /* they may be upper fans along another axis */
    has_joined = false;
    for (int axis = 0; axis < 3; axis++)
      has_joined |= builder->image[axis] && join_across_period(self, axis);
  }
  for (panta_index e = 0; e < builder->source->elements; e++)
    for (panta_index corner = panta_slot(e, 0); corner <= panta_slot(e, builder->source->dim);
         corner++) {
      const panta_index point = old_point(self, corner), first = first_of_fan(self, corner);
      self->point[corner] = first != corner                                     ? self->point[first]
                            : self->is_on_slit[point] && self->is_in_use[point] ? self->points++
                                                                                : point;
      self->is_in_use[point] = true;
    }
}

/* A point on an upper periodic side is the image of the fan that lies across from its own. */
static void renew_images(const fans *self, int axis, panta_index *image) {
  const panta_builder *builder = self->builder;
  for (panta_index point = 0; point < self->points; point++)
    image[point] = PANTA_NONE;
  panta_index pairs[3][2];
  for (panta_index i = 0; i < builder->slots_start[builder->source->points]; i++)
    for (int j = 0, is_upper = pair_corners(self, axis, builder->slots[i], pairs);
         is_upper && j < builder->source->dim; j++)
      image[self->point[pairs[j][0]]] = self->point[pairs[j][1]];
}

panta_status panta_builder_part_points(panta_builder *builder, panta_error *error) {
  const panta_source_mesh *source = builder->source;
  panta_pool *pool = &builder->scratch;
  const size_t corners = (size_t)source->elements * PANTA_MAX_CORNERS;
  fans self = {builder,
               PANTA_ARRAY(pool, bool, source->points),
               PANTA_ARRAY(pool, bool, source->points),
               PANTA_ARRAY(pool, panta_index, corners),
               PANTA_ARRAY(pool, panta_index, corners),
               source->points};
  PANTA_TRY(panta_pool_check(pool, "the two-sided walls", error));
  find_fans(&self);

  panta_source_mesh *parted = PANTA_ARRAY(pool, panta_source_mesh, 1);
  double(*position)[3] = panta_pool_array(pool, (size_t)self.points, sizeof *position);
  for (int axis = 0; axis < 3; axis++) {
    panta_index *image = builder->image[axis] ? PANTA_ARRAY(pool, panta_index, self.points) : NULL;
    PANTA_TRY(panta_pool_check(pool, "the two-sided walls", error));
    if (image)
      renew_images(&self, axis, image);
    builder->image[axis] = image;
  }
  for (panta_index e = 0; e < source->elements; e++)
    for (int a = 0; a <= source->dim; a++) {
      const panta_index point = self.point[panta_slot(e, a)];
      memcpy(position[point], source->position[builder->corners[e][a]], sizeof *position);
      builder->corners[e][a] = point;
    }
  *parted = *source;
  parted->points = self.points;
  parted->position = position;
  builder->source = parted;
  return PANTA_OK;
}
