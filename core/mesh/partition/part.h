/* One rank's part of a mesh: its own elements, and the ghosts around them. */
#ifndef PANTA_MESH_PARTITION_PART_H
#define PANTA_MESH_PARTITION_PART_H

#include "mesh/mesh.h"

/* A part lies in one block of memory that starts with this, so that it can travel. */
typedef struct panta_part {
  panta_mesh mesh;
  size_t group_face_count, name_bytes;
  panta_index *group_faces; /* of all groups in turn */
  char *names;              /* likewise */
  int32_t *ghost_cell_owner, *ghost_vertex_owner;
  int64_t *ghost_cell_key;
} panta_part;

/* The name of a cell on all ranks, from its first side. */
static inline int64_t panta_cell_key(const panta_mesh *mesh, panta_index cell) {
  const panta_index slot = mesh->cell_slot[0][cell];
  return PANTA_MAX_CORNERS * mesh->element_source[panta_slot_element(slot)] + panta_slot_face(slot);
}

/* Some entities of a mesh, in their order in a part. */
typedef struct panta_choice {
  panta_index count, *chosen;
  panta_index *number; /* [entity]: its place in `chosen`, or -1 */
} panta_choice;

/* Cuts parts from a mesh that holds them, and all elements that touch them. */
typedef struct panta_cutter {
  const panta_mesh *from;
  const int32_t *owner; /* [element] */
  int32_t *vertex_owner;
  panta_index *star_start, *star;   /* the elements around each vertex, ascending */
  panta_index *share_start, *share; /* the elements of each rank, ascending */
  panta_choice elements, cells, points, faces;
  panta_part part; /* the counts of the chosen part */
} panta_cutter;

/* selection.c */
panta_status panta_cutter_create(const panta_mesh *from, const int32_t *owner, int ranks,
                                 panta_pool *pool, panta_cutter *cutter, panta_error *error);
void panta_cutter_choose(panta_cutter *cutter, int rank);

/* part.c: the chosen part takes a whole number of cache lines, which must start zeroed. */
size_t panta_cutter_part_size(const panta_cutter *cutter);
void panta_cutter_write_part(const panta_cutter *cutter, char *block);
/* Collective. Makes the mesh of a block that lies in the mesh's pool, and joins it to the others.
 */
panta_status panta_part_open(char *block, panta_mesh *mesh, panta_error *error);

/* division.c: collective. */
panta_status panta_mesh_create_divided(const panta_mesh_recipe *recipe, panta_mesh *mesh,
                                       panta_error *error);

/* What the shared object that holds METIS provides: it divides a graph, given by rows. */
typedef struct panta_partitioner {
  bool (*divide)(panta_index nodes, panta_index *start, panta_index *neighbour, int parts,
                 int32_t *part);
} panta_partitioner;

extern const panta_partitioner panta_partitioner_entry;

#endif
