/* Any bytes give a sound mesh, or an error that names the file. */
#include "fuzz.h"

#include "mesh/geometry.h"
#include "mesh/survey.h"

static void build(const panta_source_mesh *source, const bool periodic[3]) {
  panta_mesh mesh;
  panta_mesh_survey survey;
  panta_error error = {{0}};
  if (panta_mesh_build(source, periodic, &mesh, &error) != PANTA_OK) {
    fuzz_require(strstr(error.message, "input"));
    return;
  }
  fuzz_require(panta_mesh_take_survey(&mesh, &survey, &error) == PANTA_OK);
  fuzz_require(survey.least_quality > 0 && isfinite(survey.volume));
  for (panta_index point = 0; point < mesh.points; point++)
    fuzz_require(mesh.point_vertex[point] >= 0 && mesh.point_vertex[point] < mesh.vertices);
  panta_mesh_free(&mesh);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const panta_text text = fuzz_copy(data, size);
  panta_pool pool = {0};
  panta_source_mesh source;
  panta_error error = {{0}};
  if (panta_source_parse("input", text, &pool, &source, &error) == PANTA_OK) {
    build(&source, (bool[3]){false});
    build(&source, (bool[3]){size & 1, size & 2, size & 4});
  } else {
    fuzz_require(strstr(error.message, "input"));
  }
  panta_pool_free(&source.pool);
  free(text.data);
  return 0;
}
