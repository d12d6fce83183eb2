#include "mesh/source.h"

#include <inttypes.h>
#include <stdio.h>

panta_phrase panta_describe_place(const double place[3], int dim) {
  panta_phrase phrase;
  if (dim == 2)
    snprintf(phrase.text, sizeof phrase.text, "(%.9g, %.9g)", place[0], place[1]);
  else
    snprintf(phrase.text, sizeof phrase.text, "(%.9g, %.9g, %.9g)", place[0], place[1], place[2]);
  return phrase;
}

panta_phrase panta_describe_element(const panta_source_mesh *source, panta_index element) {
  double centre[3] = {0};
  for (int a = 0; a <= source->dim; a++)
    for (int axis = 0; axis < source->dim; axis++)
      centre[axis] += source->position[source->corners[element][a]][axis] / (source->dim + 1);

  const panta_element_origin origin =
      source->origin ? source->origin[element] : (panta_element_origin){.number = element};
  char line[32] = "";
  if (origin.line > 0)
    snprintf(line, sizeof line, " (line %" PRId64 ")", origin.line);
  panta_phrase phrase;
  snprintf(phrase.text, sizeof phrase.text, "element %" PRId64 "%s near %.64s", origin.number, line,
           panta_describe_place(centre, source->dim).text);
  return phrase;
}
