/* Writes a part into its block, and makes a mesh of the block. */
#include "mesh/partition/part.h"

#include "base/ranks.h"

#include <string.h>

enum { CACHE_LINE = 64 };

typedef struct layout {
  char *block; /* NULL while only the size is wanted */
  size_t size;
} layout;

/* Aligned and padded like a pool's array. */
static void *take(layout *room, size_t count, size_t size) {
  char *array = room->block ? room->block + room->size : NULL;
  room->size += ((count + PANTA_PADDING) * size / CACHE_LINE + 1) * CACHE_LINE;
  return array;
}

/* Points the part's arrays into the block, and returns its size. */
static size_t lay_out(panta_part *part, char *block) {
  panta_mesh *mesh = &part->mesh;
  const size_t index = sizeof(panta_index);
  layout room = {block, (sizeof *part / CACHE_LINE + 1) * CACHE_LINE};
  for (int axis = 0; axis < mesh->dim; axis++)
    mesh->position[axis] = take(&room, mesh->points, sizeof(double));
  mesh->point_vertex = take(&room, mesh->points, index);
  mesh->point_source = take(&room, mesh->points, sizeof(int64_t));
  mesh->element_source = take(&room, mesh->elements, sizeof(int64_t));
  for (int a = 0; a <= mesh->dim; a++) {
    mesh->element_point[a] = take(&room, mesh->elements, index);
    mesh->element_vertex[a] =
        mesh->points > mesh->vertices ? take(&room, mesh->elements, index) : mesh->element_point[a];
    mesh->element_cell[a] = take(&room, mesh->elements, index);
  }
  for (int side = 0; side < 2; side++)
    mesh->cell_slot[side] = take(&room, mesh->cells, index);
  mesh->boundary_cell = take(&room, mesh->boundary_faces, index);
  mesh->boundary_order = take(&room, mesh->boundary_faces, index);
  mesh->groups = take(&room, mesh->group_count, sizeof *mesh->groups);
  part->group_faces = take(&room, part->group_face_count, index);
  part->names = take(&room, part->name_bytes, 1);
  part->ghost_cell_owner = take(&room, mesh->cells - mesh->owned.cells, sizeof(int32_t));
  part->ghost_cell_key = take(&room, mesh->cells - mesh->owned.cells, sizeof(int64_t));
  part->ghost_vertex_owner = take(&room, mesh->vertices - mesh->owned.vertices, sizeof(int32_t));
  return room.size;
}

size_t panta_cutter_part_size(const panta_cutter *cutter) {
  panta_part part = cutter->part;
  return lay_out(&part, NULL);
}

static void write_points(const panta_cutter *cutter, const panta_part *part) {
  const panta_mesh *from = cutter->from, *mesh = &part->mesh;
  for (panta_index point = 0; point < mesh->points; point++) {
    const panta_index old = cutter->points.chosen[point];
    for (int axis = 0; axis < mesh->dim; axis++)
      mesh->position[axis][point] = from->position[axis][old];
    mesh->point_vertex[point] = cutter->points.number[from->point_vertex[old]];
    mesh->point_source[point] = from->point_source[old];
    if (point >= mesh->owned.vertices && point < mesh->vertices)
      part->ghost_vertex_owner[point - mesh->owned.vertices] = cutter->vertex_owner[old];
  }
}

static void write_elements(const panta_cutter *cutter, const panta_mesh *mesh) {
  const panta_mesh *from = cutter->from;
  for (panta_index e = 0; e < mesh->elements; e++) {
    const panta_index old = cutter->elements.chosen[e];
    mesh->element_source[e] = from->element_source[old];
    for (int a = 0; a <= mesh->dim; a++) {
      mesh->element_point[a][e] = cutter->points.number[from->element_point[a][old]];
      mesh->element_vertex[a][e] = cutter->points.number[from->element_vertex[a][old]];
      mesh->element_cell[a][e] = cutter->cells.number[from->element_cell[a][old]];
    }
  }
}

static void write_cells(const panta_cutter *cutter, const panta_part *part) {
  const panta_mesh *from = cutter->from, *mesh = &part->mesh;
  const panta_index *number = cutter->elements.number;
  for (panta_index cell = 0; cell < mesh->cells; cell++) {
    const panta_index old = cutter->cells.chosen[cell];
    for (int side = 0; side < 2; side++) {
      panta_index slot = from->cell_slot[side][old];
      if (number[panta_slot_element(slot)] < 0)
        slot = from->cell_slot[1 - side][old];
      mesh->cell_slot[side][cell] =
          panta_slot(number[panta_slot_element(slot)], panta_slot_face(slot));
    }
    if (cell >= mesh->owned.cells) {
      part->ghost_cell_key[cell - mesh->owned.cells] = panta_cell_key(from, old);
      part->ghost_cell_owner[cell - mesh->owned.cells] =
          cutter->owner[panta_slot_element(from->cell_slot[0][old])];
    }
  }
  for (panta_index face = 0; face < mesh->boundary_faces; face++) {
    mesh->boundary_order[face] = cutter->faces.chosen[face];
    mesh->boundary_cell[face] =
        cutter->cells.number[from->boundary_cell[cutter->faces.chosen[face]]];
  }
}

static void write_groups(const panta_cutter *cutter, const panta_part *part) {
  const panta_index owned = part->mesh.owned.boundary_faces;
  panta_index *next_face = part->group_faces;
  char *next_name = part->names;
  for (int g = 0; g < part->mesh.group_count; g++) {
    const panta_face_group *old = &cutter->from->groups[g];
    const panta_index *first = next_face;
    /* Owned faces and ghosts each keep their order. */
    for (int ghosts = 0; ghosts < 2; ghosts++)
      for (panta_index n = 0; n < old->count; n++) {
        const panta_index face = cutter->faces.number[old->faces[n]];
        if (face >= 0 && (face >= owned) == ghosts)
          *next_face++ = face;
      }
    part->mesh.groups[g] = *old;
    part->mesh.groups[g].count = (panta_index)(next_face - first);
    next_name = stpcpy(next_name, old->name) + 1;
  }
}

void panta_cutter_write_part(const panta_cutter *cutter, char *block) {
  panta_part *part = (void *)block;
  *part = cutter->part;
  lay_out(part, block);
  write_points(cutter, part);
  write_elements(cutter, &part->mesh);
  write_cells(cutter, part);
  write_groups(cutter, part);
}

static void link_groups(const panta_part *part) {
  panta_index *faces = part->group_faces;
  const char *name = part->names;
  for (int g = 0; g < part->mesh.group_count; g++) {
    part->mesh.groups[g].faces = faces;
    part->mesh.groups[g].name = name;
    faces += part->mesh.groups[g].count;
    name += strlen(name) + 1;
  }
}

static void count_whole(panta_mesh *mesh) {
  uint64_t counts[5] = {mesh->owned.elements, mesh->owned.cells, mesh->owned.vertices, 0,
                        mesh->owned.boundary_faces};
  for (panta_index point = 0; point < mesh->points; point++)
    counts[3] += panta_owns_point(mesh, point);
  panta_ranks_sum_integers(counts, 5);
  mesh->whole.elements = (int64_t)counts[0];
  mesh->whole.cells = (int64_t)counts[1];
  mesh->whole.vertices = (int64_t)counts[2];
  mesh->whole.points = (int64_t)counts[3];
  mesh->whole.boundary_faces = (int64_t)counts[4];
}

static panta_status create_halos(const panta_part *part, panta_mesh *mesh, panta_pool *work,
                                 panta_error *error) {
  const panta_index cells = mesh->owned.cells, vertices = mesh->owned.vertices;
  int64_t *keys = PANTA_ARRAY(work, int64_t, cells);
  PANTA_TRY(panta_ranks_check_pool(work, "the ghosts", error));
  for (panta_index cell = 0; cell < cells; cell++)
    keys[cell] = panta_cell_key(mesh, cell);

  const panta_ghosts near = {cells, mesh->near.cells - cells, part->ghost_cell_owner,
                             part->ghost_cell_key};
  const panta_ghosts far = {mesh->near.cells, mesh->cells - mesh->near.cells,
                            near.owner + near.count, near.key + near.count};
  const panta_ghosts at_vertices = {vertices, mesh->vertices - vertices, part->ghost_vertex_owner,
                                    mesh->point_source + vertices};
  PANTA_TRY(panta_halo_create(keys, cells, &near, &mesh->pool, &mesh->halo.near_cells, error));
  PANTA_TRY(panta_halo_create(keys, cells, &far, &mesh->pool, &mesh->halo.far_cells, error));
  return panta_halo_create(mesh->point_source, vertices, &at_vertices, &mesh->pool,
                           &mesh->halo.vertices, error);
}

panta_status panta_part_open(char *block, panta_mesh *mesh, panta_error *error) {
  panta_part *part = (void *)block;
  lay_out(part, block);
  link_groups(part);
  part->mesh.pool = mesh->pool;
  *mesh = part->mesh;
  count_whole(mesh);
  panta_pool work = {0};
  const panta_status status = create_halos(part, mesh, &work, error);
  panta_pool_free(&work);
  return status;
}
