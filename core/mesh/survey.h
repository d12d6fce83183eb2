/* The figures by which a user judges a mesh. */
#ifndef PANTA_MESH_SURVEY_H
#define PANTA_MESH_SURVEY_H

#include "mesh/source.h"

typedef struct panta_mesh_survey {
  double volume, lower[3], upper[3];
  double shortest_edge, longest_edge;
  /* An element's inradius over its longest edge, relative to that of an equilateral one. */
  double least_quality, mean_quality;
  double worst_place[3];
  panta_index unnamed_faces; /* outer faces in no group */
} panta_mesh_survey;

panta_status panta_mesh_take_survey(const panta_mesh *mesh, panta_mesh_survey *survey,
                                    panta_error *error);

#endif
