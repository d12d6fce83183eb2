/* Lines, probes and tracers. */
#include "case/rules.h"

#include "base/log.h"
#include "mesh/geometry.h"

#include <ctype.h>
#include <string.h>

static panta_status check_line_name(const panta_output_plan *plan, const panta_line_draft *lines,
                                    int n, panta_error *error) {
  enum { LONGEST_NAME = 200 };
  static const char *const taken[] = {"history", "probes", "tracers", "forces"};
  const char *name = lines[n].name;
  bool safe = name[0] != '.' && strlen(name) <= LONGEST_NAME && !strpbrk(name, "/\\");
  for (const char *letter = name; *letter; letter++)
    safe = safe && !iscntrl((unsigned char)*letter);
  PANTA_REQUIRE(safe, error, PANTA_BAD_INPUT,
                "output.lines: '%s' cannot name a file; use at most %d bytes, no slash, backslash "
                "or control character, and no dot at the start",
                name, LONGEST_NAME);
  /* Some file systems ignore case. */
  for (size_t k = 0; k < sizeof taken / sizeof *taken; k++)
    PANTA_REQUIRE(strcasecmp(name, taken[k]) != 0, error, PANTA_BAD_INPUT,
                  "output.lines: the line '%s' would replace %s.csv; rename it", name, taken[k]);
  PANTA_REQUIRE(plan->flux_count == 0 || strcasecmp(name, "fluxes") != 0, error, PANTA_BAD_INPUT,
                "output.lines: the line '%s' would replace fluxes.csv; rename it", name);
  for (int k = 0; k < n; k++)
    PANTA_REQUIRE(strcasecmp(name, lines[k].name) != 0, error, PANTA_BAD_INPUT,
                  "output.lines: '%s' and '%s' are one file on some systems; rename one",
                  lines[k].name, name);
  return PANTA_OK;
}

/* A flat mesh may lie at any z in its file, so in 2D a point's z is dropped. */
static void place_point(const panta_vector *given, int dim, double position[3]) {
  memcpy(position, given->value, (size_t)dim * sizeof *position);
}

static panta_status plan_line(const panta_line_draft *given, int dim, panta_line *line,
                              panta_error *error) {
  *line = (panta_line){
      .name = given->name, .points = (int)given->points, .reference = given->reference};
  place_point(&given->from, dim, line->from);
  place_point(&given->to, dim, line->to);
  PANTA_TRY(panta_require_planar(dim, panta_words_format("output.lines.%s", line->name).text,
                                 given->to.value[2] - given->from.value[2], error));
  PANTA_REQUIRE(panta_space_distance(line->from, line->to) > 0, error, PANTA_BAD_INPUT,
                "output.lines.%s: from and to are the same point; for one point use a probe",
                line->name);
  return PANTA_OK;
}

static panta_named_point *plan_points(panta_map map, int dim, panta_pool *pool) {
  const panta_point_draft *given = map.items;
  panta_named_point *points = PANTA_ARRAY(pool, panta_named_point, (size_t)map.count);
  for (int n = 0; points && n < map.count; n++) {
    points[n].name = given[n].name;
    place_point(&given[n].position, dim, points[n].position);
  }
  return points;
}

panta_status panta_rules_plan_output(panta_draft *draft, panta_error *error) {
  panta_case *setup = &draft->setup;
  panta_output_plan *plan = &setup->output;
  plan->line_count = draft->lines.count;
  plan->lines = PANTA_ARRAY(&setup->pool, panta_line, (size_t)plan->line_count);
  plan->probe_count = draft->probes.count;
  plan->probes = plan_points(draft->probes, setup->mesh.dim, &setup->pool);
  plan->tracer_count = draft->tracers.count;
  plan->tracers = plan_points(draft->tracers, setup->mesh.dim, &setup->pool);
  PANTA_TRY(panta_pool_check(&setup->pool, "the case", error));

  const panta_line_draft *lines = draft->lines.items;
  for (int n = 0; n < plan->line_count; n++) {
    PANTA_TRY(check_line_name(plan, lines, n, error));
    PANTA_REQUIRE(
        !panta_seeks_steady_flow(&setup->problem) || strcasecmp(lines[n].name, "residual") != 0,
        error, PANTA_BAD_INPUT, "output.lines: the line '%s' would replace residual.csv; rename it",
        lines[n].name);
    PANTA_TRY(plan_line(&lines[n], setup->mesh.dim, &plan->lines[n], error));
  }
  if (plan->tracer_count > 0 && !setup->problem.motion.is)
    panta_warning("%s: output.tracers move with the mesh, so without `motion` they stay in place",
                  setup->path);
  return PANTA_OK;
}
