/* Parts of a mesh that overlap or touch without sharing nodes. Wherever they do, a boundary face
 * has another element just behind it or just in front of it. */
#include "base/log.h"
#include "mesh/geometry.h"
#include "mesh/locate.h"
#include "mesh/source.h"

#include <stdlib.h>

/* The probes lie this share of the element's height from the face. */
#define PROBE_DEPTH 1e-3

static panta_index probe_face(panta_locator *locator, panta_index cell, double depth) {
  const panta_mesh *mesh = locator->mesh;
  const panta_index slot = mesh->cell_slot[0][cell], element = panta_slot_element(slot);
  double node[3], apex[3];
  panta_cell_node(mesh, cell, node);
  panta_point_position(mesh, mesh->element_point[panta_slot_face(slot)][element], apex);
  for (int axis = 0; axis < 3; axis++)
    node[axis] += depth * (apex[axis] - node[axis]);
  return panta_locate_other(locator, node, element);
}

static int by_value(const void *a, const void *b) {
  return *(const panta_index *)a - *(const panta_index *)b;
}

/* Such a wall is meant to be thin. */
static bool is_in_slit_group(const panta_mesh *mesh, panta_index face) {
  for (const panta_face_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++)
    if (group->slit_faces > 0 &&
        bsearch(&face, group->faces, (size_t)group->count, sizeof face, by_value))
      return true;
  return false;
}

static panta_status probe_boundary(const panta_source_mesh *source, panta_locator *locator,
                                   panta_error *error) {
  const panta_mesh *mesh = locator->mesh;
  panta_index touching = 0;
  double place[3] = {0};
  for (panta_index face = 0; face < mesh->boundary_faces; face++) {
    const panta_index cell = mesh->boundary_cell[face];
    const panta_index own = panta_slot_element(mesh->cell_slot[0][cell]);
    const panta_index other = probe_face(locator, cell, PROBE_DEPTH);
    PANTA_REQUIRE(other == PANTA_NOWHERE, error, PANTA_BAD_INPUT,
                  "%s: %s and %s overlap; cut one region out of the other (in Gmsh, list the hole "
                  "in the Plane Surface, or use BooleanFragments) and mesh again",
                  source->name,
                  panta_describe_element(source, (panta_index)mesh->element_source[own]).text,
                  panta_describe_element(source, (panta_index)mesh->element_source[other]).text);
    if (probe_face(locator, cell, -PROBE_DEPTH) != PANTA_NOWHERE && !is_in_slit_group(mesh, face) &&
        touching++ == 0)
      panta_cell_node(mesh, cell, place);
  }
  if (touching > 0)
    panta_warning("%s: %d boundary faces, one at %s, touch elements with which they share no face, "
                  "so they are thin walls; if the parts should be joined, merge their nodes (in "
                  "Gmsh, use Coherence or BooleanFragments)",
                  source->name, touching, panta_describe_place(place, mesh->dim).text);
  return PANTA_OK;
}

panta_status panta_mesh_check_overlap(const panta_source_mesh *source, const panta_mesh *mesh,
                                      panta_error *error) {
  panta_locator locator;
  panta_status status = panta_locator_create(mesh, &locator, error);
  if (status == PANTA_OK)
    status = probe_boundary(source, &locator, error);
  panta_locator_free(&locator);
  return status;
}
