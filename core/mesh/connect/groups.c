/* Turns tagged faces into named groups of boundary faces. */
#include "base/log.h"
#include "mesh/connect/builder.h"
#include "mesh/sort.h"

#include <string.h>

/* Keys each tagged face by its group and cell; a face of no element gets the last key. */
static void key_tagged_faces(const panta_builder *builder, panta_keyed *faces) {
  const panta_source_mesh *source = builder->source;
  for (panta_index i = 0; i < source->tagged_faces; i++) {
    const panta_index slot = panta_builder_find_slot(builder, source->tagged[i].point);
    const uint32_t cell =
        slot == PANTA_NONE
            ? UINT32_MAX
            : (uint32_t)
                  builder->mesh->element_cell[panta_slot_face(slot)][panta_slot_element(slot)];
    faces[i] = (panta_keyed){(uint64_t)source->tagged[i].group << 32 | cell, slot};
  }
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
    } else {
      const panta_face own = panta_builder_face(builder, slot);
      const panta_face across = panta_builder_face(builder, builder->partner[slot]);
      const bool same_points = memcmp(own.point, across.point, sizeof own.point) == 0;
      group->interior_faces += same_points;
      group->periodic_faces += !same_points;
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
  panta_keyed *faces = PANTA_ARRAY(&builder->scratch, panta_keyed, source->tagged_faces);
  PANTA_TRY(panta_pool_check(&builder->scratch, "the boundaries", error));
  key_tagged_faces(builder, faces);
  PANTA_TRY(panta_sort_keyed(faces, source->tagged_faces, error));

  mesh->groups = PANTA_ARRAY(&mesh->pool, panta_face_group, source->group_count);
  PANTA_TRY(panta_pool_check(&mesh->pool, "the boundaries", error));
  mesh->group_count = source->group_count;
  size_t start = 0;
  for (int g = 0; g < mesh->group_count; g++) {
    const size_t end = panta_search_keyed(faces, source->tagged_faces, (uint64_t)(g + 1) << 32);
    mesh->groups[g].name = panta_pool_format(&mesh->pool, "%s", source->group_names[g]);
    mesh->groups[g].faces = PANTA_ARRAY(&mesh->pool, panta_index, end - start);
    PANTA_TRY(panta_pool_check(&mesh->pool, "the boundaries", error));
    fill_group(builder, faces + start, end - start, &mesh->groups[g]);
    start = end;
  }
  return PANTA_OK;
}
