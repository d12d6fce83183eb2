#include "mesh/survey.h"

#include "mesh/geometry.h"

static double measure_quality(const panta_simplex *simplex, int dim, panta_mesh_survey *survey) {
  double surface = 0, longest = 0;
  for (int a = 0; a <= dim; a++) {
    surface += sqrt(panta_space_dot(simplex->normal[a], simplex->normal[a]));
    for (int b = 0; b < a; b++) {
      const double length = panta_space_distance(simplex->corner[a], simplex->corner[b]);
      longest = length > longest ? length : longest;
      survey->shortest_edge = length < survey->shortest_edge ? length : survey->shortest_edge;
    }
  }
  survey->longest_edge = fmax(survey->longest_edge, longest);
  const double inradius = dim * simplex->volume / surface;
  return inradius / longest * sqrt(2.0 * dim * (dim + 1));
}

static void survey_elements(const panta_mesh *mesh, panta_mesh_survey *survey) {
  long double volume = 0;
  for (panta_index element = 0; element < mesh->elements; element++) {
    const panta_simplex simplex = panta_element_simplex(mesh, element);
    const double quality = measure_quality(&simplex, mesh->dim, survey);
    volume += simplex.volume;
    survey->mean_quality += quality / mesh->elements;
    if (quality < survey->least_quality) {
      survey->least_quality = quality;
      panta_element_centre(mesh, element, survey->worst_place);
    }
  }
  survey->volume = (double)volume;
}

panta_status panta_mesh_take_survey(const panta_mesh *mesh, panta_mesh_survey *survey,
                                    panta_error *error) {
  *survey = (panta_mesh_survey){.shortest_edge = INFINITY, .least_quality = INFINITY};
  survey_elements(mesh, survey);
  for (int axis = 0; axis < mesh->dim; axis++) {
    survey->lower[axis] = survey->upper[axis] = mesh->position[axis][0];
    for (panta_index point = 1; point < mesh->points; point++) {
      survey->lower[axis] = fmin(survey->lower[axis], mesh->position[axis][point]);
      survey->upper[axis] = fmax(survey->upper[axis], mesh->position[axis][point]);
    }
  }

  panta_pool pool = {0};
  bool *named = PANTA_ARRAY(&pool, bool, mesh->boundary_faces);
  PANTA_TRY(panta_pool_check(&pool, "the boundaries", error));
  for (int group = 0; group < mesh->group_count; group++)
    for (panta_index i = 0; i < mesh->groups[group].count; i++)
      named[mesh->groups[group].faces[i]] = true;
  for (panta_index face = 0; face < mesh->boundary_faces; face++)
    survey->unnamed_faces += !named[face];
  panta_pool_free(&pool);
  return PANTA_OK;
}
