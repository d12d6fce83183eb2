/* Lines, probes, tracers, surfaces and averages. */
#include "case/rules.h"

#include "base/log.h"
#include "mesh/geometry.h"

#include <ctype.h>
#include <string.h>

/* The stems of the CSV files so far. */
typedef struct files {
  panta_names taken;
  panta_pool *pool;
} files;

static panta_status claim_file(files *all, const char *key, const char *name, const char *suffix,
                               panta_error *error) {
  enum { LONGEST_NAME = 200 };
  bool safe = name[0] != '.' && strlen(name) <= LONGEST_NAME && !strpbrk(name, "/\\");
  for (const char *letter = name; *letter; letter++)
    safe = safe && !iscntrl((unsigned char)*letter);
  PANTA_REQUIRE(safe, error, PANTA_BAD_INPUT,
                "%s: '%s' cannot name a file; use at most %d bytes, no slash, backslash or control "
                "character, and no dot at the start",
                key, name, LONGEST_NAME);
  const char *stem = panta_pool_format(all->pool, "%s%s", name, suffix);
  PANTA_TRY(panta_pool_check(all->pool, "the case", error));
  for (int k = 0; k < all->taken.count; k++) {
    const char *other = all->taken.names[k];
    PANTA_REQUIRE(strcmp(stem, other) != 0, error, PANTA_BAD_INPUT,
                  "%s: '%s' would replace %s.csv; rename it", key, name, other);
    PANTA_REQUIRE(strcasecmp(stem, other) != 0, error, PANTA_BAD_INPUT,
                  "%s: '%s' and '%s' are one file on some systems, so '%s' would replace %s.csv; "
                  "rename it",
                  key, other, stem, name, other);
  }
  all->taken.names[all->taken.count++] = stem;
  return PANTA_OK;
}

static panta_status check_file_names(panta_case *setup, const panta_line_draft *lines,
                                     panta_error *error) {
  static const char *const tables[] = {"history", "probes", "tracers", "forces"};
  const panta_output_plan *plan = &setup->output;
  files all = {{4, PANTA_ARRAY(&setup->pool, const char *,
                               6 + 2 * (size_t)plan->line_count + plan->surface_count)},
               &setup->pool};
  PANTA_TRY(panta_pool_check(&setup->pool, "the case", error));
  memcpy(all.taken.names, tables, sizeof tables);
  if (plan->flux_count > 0)
    all.taken.names[all.taken.count++] = "fluxes";
  if (panta_seeks_steady_flow(&setup->problem))
    all.taken.names[all.taken.count++] = "residual";
  for (int n = 0; n < plan->surface_count; n++)
    PANTA_TRY(claim_file(&all, "output.surfaces", plan->surfaces[n].name, ".surface", error));
  for (int n = 0; n < plan->line_count; n++) {
    PANTA_TRY(claim_file(&all, "output.lines", lines[n].name, "", error));
    if (isfinite(plan->average_from))
      PANTA_TRY(claim_file(&all, "output.lines", lines[n].name, ".average", error));
  }
  return PANTA_OK;
}

static panta_status check_averages(const panta_case *setup, panta_error *error) {
  const double from = setup->output.average_from;
  PANTA_REQUIRE(isinf(from) || setup->problem.steady == 0, error, PANTA_BAD_INPUT,
                "output.average_from needs a run that follows time, and time.steady takes any "
                "path; leave one of them out");
  if (isfinite(from) && from >= setup->stop)
    panta_warning("%s: output.average_from = %g is not before time.stop = %g, so nothing is "
                  "averaged",
                  setup->path, from, setup->stop);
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
  PANTA_TRY(check_file_names(setup, lines, error));
  for (int n = 0; n < plan->line_count; n++) {
    PANTA_TRY(plan_line(&lines[n], setup->mesh.dim, &plan->lines[n], error));
    if (lines[n].points > 1e6)
      panta_warning("%s: output.lines.%s.points = %g means a file of %.0f MB or more; a few points "
                    "for each element on the line show all that there is",
                    setup->path, lines[n].name, lines[n].points, 1e-4 * lines[n].points);
  }
  if (plan->tracer_count > 0 && !setup->problem.motion.is)
    panta_warning("%s: output.tracers move with the mesh, so without `motion` they stay in place",
                  setup->path);
  return check_averages(setup, error);
}
