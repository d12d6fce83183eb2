#include "output/earlier/places.h"

#include "base/ranks.h"
#include "mesh/geometry.h"

/* A search outside the mesh tries all its faces, so a survey takes only about so many. */
enum { SURVEYED_FACES = 4000 };

static double face_area(const panta_mesh *mesh, panta_index slot) {
  const panta_simplex simplex = panta_element_simplex(mesh, panta_slot_element(slot));
  const double *normal = simplex.normal[panta_slot_face(slot)];
  return sqrt(panta_space_dot(normal, normal));
}

static panta_location nearest_face(panta_places *places, const double x[3]) {
  const panta_mesh *mesh = places->locator.mesh;
  const double point[3] = {x[0], x[1], mesh->dim == 3 ? x[2] : 0};
  panta_index slot = 0;
  double least = INFINITY, nearest[3] = {0};
  for (panta_index f = 0; f < mesh->boundary_faces; f++) {
    double node[3];
    panta_cell_node(mesh, mesh->boundary_cell[f], node);
    for (int k = 0; k < 3; k++)
      if (mesh->period[k] > 0)
        node[k] += mesh->period[k] * round((point[k] - node[k]) / mesh->period[k]);
    const double distance = panta_space_distance(point, node);
    if (distance >= least)
      continue;
    least = distance, slot = mesh->cell_slot[0][mesh->boundary_cell[f]];
    for (int k = 0; k < 3; k++)
      nearest[k] = point[k] - node[k];
  }
  const double area = face_area(mesh, slot);
  const panta_simplex simplex = panta_element_simplex(mesh, panta_slot_element(slot));
  panta_location found = {
      .element = panta_slot_element(slot),
      .distance = fabs(panta_space_dot(nearest, simplex.normal[panta_slot_face(slot)])) / area};
  for (int a = 0; a <= mesh->dim; a++)
    found.weight[a] = a == panta_slot_face(slot) ? 0 : 1.0 / mesh->dim;
  if (least > (mesh->dim == 2 ? area : sqrt(2 * area)))
    places->farthest = fmax(places->farthest, least);
  return found;
}

panta_location panta_places_find(panta_places *places, panta_index element, const double x[3]) {
  double inside[3];
  panta_element_centre(places->mesh, element, inside);
  for (int k = 0; k < 3; k++)
    inside[k] = x[k] + 1e-3 * (inside[k] - x[k]);
  const panta_index near = panta_locate(&places->locator, inside, places->hint).element;
  places->hint = near == PANTA_NOWHERE ? places->hint : near;
  const panta_location found = panta_locate(&places->locator, x, places->hint);
  return found.element == PANTA_NOWHERE ? nearest_face(places, x) : found;
}

double panta_places_uncovered(panta_places *places) {
  const panta_mesh *mesh = places->mesh;
  double volume[2] = {0}; /* covered, and not */
  for (panta_index e = 0; e < mesh->owned.elements; e++) {
    double centre[3];
    panta_element_centre(mesh, e, centre);
    const panta_index found = panta_locate(&places->locator, centre, places->hint).element;
    places->hint = found == PANTA_NOWHERE ? places->hint : found;
    volume[found == PANTA_NOWHERE] += panta_element_simplex(mesh, e).volume;
  }
  panta_ranks_sum(volume, 2);
  return volume[1] / (volume[0] + volume[1]);
}

static double volume_of(const panta_mesh *mesh) {
  double volume = 0;
  for (panta_index e = 0; e < mesh->owned.elements; e++)
    volume += panta_element_simplex(mesh, e).volume;
  return volume;
}

double panta_places_misfit(panta_places *places) {
  const panta_mesh *mesh = places->mesh, *earlier = places->locator.mesh;
  const int64_t stride = mesh->whole.boundary_faces / SURVEYED_FACES + 1;
  double volume[2] = {volume_of(mesh), 0}; /* in all, and outside */
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++) {
    const panta_index slot = mesh->cell_slot[0][mesh->boundary_cell[f]];
    if (mesh->element_source[panta_slot_element(slot)] % stride != 0)
      continue;
    double node[3];
    panta_cell_node(mesh, mesh->boundary_cell[f], node);
    volume[1] += (double)stride * face_area(mesh, slot) *
                 panta_places_find(places, panta_slot_element(slot), node).distance;
  }
  panta_ranks_sum(volume, 2);
  places->farthest = 0;
  return (volume[1] + (mesh->dim == earlier->dim ? fabs(volume[0] - volume_of(earlier)) : 0)) /
         volume[0];
}
