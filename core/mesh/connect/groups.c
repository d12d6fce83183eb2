/* Turns tagged faces into named groups of boundary faces. */
#include "base/log.h"
#include "mesh/connect/builder.h"
#include "mesh/sort.h"

/* By its group and cell; a face of no element gets the last key. */
static panta_keyed key_face(const panta_builder *builder, int group, panta_index slot) {
  const uint32_t cell =
      slot == PANTA_NONE
          ? UINT32_MAX
          : (uint32_t)builder->mesh->element_cell[panta_slot_face(slot)][panta_slot_element(slot)];
  return (panta_keyed){(uint64_t)group << 32 | cell, slot};
}

/* Returns their number, in which a face on a slit counts twice. */
static size_t key_tagged_faces(const panta_builder *builder, panta_keyed *faces) {
  const panta_source_mesh *source = builder->source;
  size_t count = 0;
  for (panta_index i = 0; i < source->tagged_faces; i++) {
    const panta_index slot = panta_builder_find_slot(builder, source->tagged[i].point);
    faces[count++] = key_face(builder, source->tagged[i].group, slot);
    if (builder->twin && slot != PANTA_NONE && builder->twin[slot] != PANTA_NONE)
      faces[count++] = key_face(builder, source->tagged[i].group, builder->twin[slot]);
  }
  return count;
}

static void fill_group(const panta_builder *builder, const panta_keyed *faces, size_t count,
                       panta_face_group *group) {
  panta_index strays = 0;
  for (size_t i = 0; i < count; i++) {
    const panta_index slot = faces[i].index;
    if (slot == PANTA_NONE) {
      strays++;
    } else if (i > 0 && faces[i].key == faces[i - 1].key) {
      continue;
    } else if (builder->partner[slot] == slot) {
      group->faces[group->count++] =
          panta_cell_boundary_face(builder->mesh, (panta_index)(faces[i].key & UINT32_MAX));
      group->slit_faces += builder->twin && builder->twin[slot] != PANTA_NONE;
    } else if (panta_builder_is_interior(builder, slot)) {
      group->interior_faces++;
    } else {
      group->periodic_faces++;
    }
  }
  group->outer_faces = group->count;
  if (strays > 0)
    panta_warning("%s: %d faces of \"%s\" belong to no element, and are left out",
                  builder->source->name, strays, group->name);
}

panta_status panta_builder_gather_groups(panta_builder *builder, panta_error *error) {
  const panta_source_mesh *source = builder->source;
  panta_mesh *mesh = builder->mesh;
  panta_keyed *faces = PANTA_ARRAY(&builder->scratch, panta_keyed,
                                   (size_t)source->tagged_faces * (builder->twin ? 2 : 1));
  PANTA_TRY(panta_pool_check(&builder->scratch, "the boundaries", error));
  const size_t count = key_tagged_faces(builder, faces);
  PANTA_TRY(panta_sort_keyed(faces, count, error));

  mesh->groups = PANTA_ARRAY(&mesh->pool, panta_face_group, source->group_count);
  PANTA_TRY(panta_pool_check(&mesh->pool, "the boundaries", error));
  mesh->group_count = source->group_count;
  size_t start = 0;
  for (int g = 0; g < mesh->group_count; g++) {
    const size_t end = panta_search_keyed(faces, count, (uint64_t)(g + 1) << 32);
    mesh->groups[g].name = panta_pool_format(&mesh->pool, "%s", source->group_names[g]);
    mesh->groups[g].faces = PANTA_ARRAY(&mesh->pool, panta_index, end - start);
    PANTA_TRY(panta_pool_check(&mesh->pool, "the boundaries", error));
    fill_group(builder, faces + start, end - start, &mesh->groups[g]);
    start = end;
  }
  return PANTA_OK;
}
