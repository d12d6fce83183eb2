#include "case/agreement.h"

#include "base/ranks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void list_points(FILE *list, const char *key, const panta_named_point *points, int count) {
  for (const panta_named_point *point = points; count > 0 && point < points + count; point++)
    fprintf(list, "%s.%s = { %.17g, %.17g, %.17g }\n", key, point->name, point->position[0],
            point->position[1], point->position[2]);
}

static void list_sets(FILE *list, const char *key, const panta_face_set *sets, int count) {
  for (int n = 0; n < count; n++)
    fprintf(list, "%s[%d] = %s\n", key, n + 1, sets[n].name);
}

/* One "key = value" a line. The settings abridge long lists, so the output's follow in full. */
static char *list_settings(const panta_case *setup, size_t *length) {
  char *text = NULL;
  FILE *list = open_memstream(&text, length);
  if (!list)
    return NULL;
  for (int n = 0; n < setup->setting_count; n++)
    if (strcmp(setup->settings[n].key, "mesh.file") != 0) /* which only the root opens */
      fprintf(list, "%s = %s\n", setup->settings[n].key, setup->settings[n].value);
  const panta_output_plan *plan = &setup->output;
  list_points(list, "output.probes", plan->probes, plan->probe_count);
  list_points(list, "output.tracers", plan->tracers, plan->tracer_count);
  list_sets(list, "output.forces", plan->forces, plan->force_count);
  list_sets(list, "output.fluxes", plan->fluxes, plan->flux_count);
  list_sets(list, "output.surfaces", plan->surfaces, plan->surface_count);
  fputs("nothing more\n", list);
  fclose(list);
  return text;
}

static panta_status compare_lists(const char *path, const char *own, const char *root,
                                  panta_error *error) {
  size_t line = 0;
  for (size_t n = 0; own[n] == root[n]; n++) {
    if (!own[n])
      return PANTA_OK;
    line = own[n] == '\n' ? n + 1 : line;
  }
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "%s: the ranks' settings differ: rank 0 has %.*s, where rank %d has %.*s. Give "
                    "all ranks the same case and parameters, and let it depend on nothing that "
                    "varies between them, such as the clock or the environment",
                    path, (int)strcspn(root + line, "\n"), root + line, panta_rank(),
                    (int)strcspn(own + line, "\n"), own + line);
}

panta_status panta_case_compare_ranks(const panta_case *setup, panta_error *error) {
  if (panta_rank_count() == 1)
    return PANTA_OK;
  panta_pool pool = {0};
  size_t length = 0;
  char *own = list_settings(setup, &length);
  panta_ranks_broadcast(&length, sizeof length, 0);
  char *root = panta_is_root() ? own : PANTA_ARRAY(&pool, char, length + 1);
  pool.exhausted |= !own;
  panta_status status = panta_ranks_check_pool(&pool, "the case", error);
  if (status == PANTA_OK && own) {
    panta_ranks_broadcast(root, length, 0);
    status = panta_ranks_agree(compare_lists(setup->path, own, root, error), error);
  }
  free(own);
  panta_pool_free(&pool);
  return status;
}
