/* panta mesh FILE [--json] */
#include "cli/commands.h"
#include "mesh/survey.h"

#include <cJSON.h>
#include <stdio.h>
#include <string.h>

static const char USAGE[] = "usage: panta mesh FILE [--json]";

static void print_text(const panta_mesh *mesh, const panta_mesh_survey *survey) {
  printf("dim         %d\n", mesh->dim);
  printf("vertices    %d\n", mesh->vertices);
  printf("elements    %d %s\n", mesh->elements, mesh->dim == 2 ? "triangles" : "tetrahedra");
  printf("volume      %.12g\n", survey->volume);
  printf("bounds      %s to %s\n", panta_describe_place(survey->lower, mesh->dim).text,
         panta_describe_place(survey->upper, mesh->dim).text);
  printf("edges       %.4g to %.4g long\n", survey->shortest_edge, survey->longest_edge);
  printf("quality     mean %.3g, least %.3g at %s (1 is equilateral)\n", survey->mean_quality,
         survey->least_quality, panta_describe_place(survey->worst_place, mesh->dim).text);
  printf("boundaries  %d outer faces, %d of them in no group\n", mesh->boundary_faces,
         survey->unnamed_faces);
  for (const panta_face_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++) {
    printf("  \"%s\": %d faces", group->name, group->count + group->interior_faces);
    if (group->interior_faces > 0)
      printf(", %d of them interior", group->interior_faces);
    printf("\n");
  }
}

static cJSON *describe_in_json(const panta_mesh *mesh, const panta_mesh_survey *survey) {
  cJSON *root = cJSON_CreateObject();
  cJSON_AddNumberToObject(root, "dim", mesh->dim);
  cJSON_AddNumberToObject(root, "vertices", mesh->vertices);
  cJSON_AddNumberToObject(root, "elements", mesh->elements);
  cJSON_AddNumberToObject(root, "volume", survey->volume);
  cJSON_AddItemToObject(root, "lower", cJSON_CreateDoubleArray(survey->lower, mesh->dim));
  cJSON_AddItemToObject(root, "upper", cJSON_CreateDoubleArray(survey->upper, mesh->dim));
  cJSON_AddNumberToObject(root, "shortest_edge", survey->shortest_edge);
  cJSON_AddNumberToObject(root, "longest_edge", survey->longest_edge);

  cJSON *boundaries = cJSON_AddObjectToObject(root, "boundaries");
  cJSON *interior = cJSON_AddObjectToObject(root, "interior_faces");
  for (const panta_face_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++) {
    cJSON_AddNumberToObject(boundaries, group->name, group->count + group->interior_faces);
    if (group->interior_faces > 0)
      cJSON_AddNumberToObject(interior, group->name, group->interior_faces);
  }
  cJSON_AddNumberToObject(root, "outer_faces", mesh->boundary_faces);
  cJSON_AddNumberToObject(root, "unnamed_faces", survey->unnamed_faces);

  cJSON *quality = cJSON_AddObjectToObject(root, "quality");
  cJSON_AddNumberToObject(quality, "min", survey->least_quality);
  cJSON_AddNumberToObject(quality, "mean", survey->mean_quality);
  cJSON_AddItemToObject(quality, "min_at", cJSON_CreateDoubleArray(survey->worst_place, mesh->dim));
  return root;
}

static panta_status print_survey(const panta_mesh *mesh, bool as_json, panta_error *error) {
  panta_mesh_survey survey;
  PANTA_TRY(panta_mesh_take_survey(mesh, &survey, error));
  if (as_json) {
    cJSON *root = describe_in_json(mesh, &survey);
    char *text = cJSON_Print(root);
    cJSON_Delete(root);
    PANTA_REQUIRE(text, error, PANTA_CANNOT_WRITE, "out of memory for the JSON text");
    puts(text);
    cJSON_free(text);
  } else {
    print_text(mesh, &survey);
  }
  return PANTA_OK;
}

panta_status panta_command_mesh(int argc, char **argv, panta_error *error) {
  panta_mesh_recipe recipe = {0};
  bool as_json = false;
  for (int i = 0; i < argc; i++) {
    if (strcmp(argv[i], "--json") == 0) {
      as_json = true;
      continue;
    }
    PANTA_REQUIRE(argv[i][0] != '-', error, PANTA_BAD_INPUT, "unknown option %s; %s", argv[i],
                  USAGE);
    PANTA_REQUIRE(!recipe.file, error, PANTA_BAD_INPUT, "give one mesh file, not both %s and %s",
                  recipe.file, argv[i]);
    recipe.file = argv[i];
  }
  PANTA_REQUIRE(recipe.file, error, PANTA_BAD_INPUT, "the mesh file is missing; %s", USAGE);

  panta_mesh mesh;
  PANTA_TRY(panta_mesh_create(&recipe, &mesh, error));
  const panta_status status = print_survey(&mesh, as_json, error);
  panta_mesh_free(&mesh);
  return status;
}
