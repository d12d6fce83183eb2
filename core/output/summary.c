#include "output/summary.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "output/files/number.h"
#include "output/sampling/statistics.h"
#include "output/together.h"

#include <cJSON.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* cJSON's own numbers can lose their last bit. */
static cJSON *make_number(double value) {
  char text[PANTA_NUMBER_SIZE];
  return isfinite(value) ? cJSON_CreateRaw(panta_number_format_short(text, value))
                         : cJSON_CreateNull();
}

static void add_number(cJSON *object, const char *key, double value) {
  cJSON_AddItemToObject(object, key, make_number(value));
}

static void add_pair(cJSON *object, const char *key, const char *first_key, double first,
                     const char *second_key, double second) {
  cJSON *pair = cJSON_AddObjectToObject(object, key);
  add_number(pair, first_key, first);
  add_number(pair, second_key, second);
}

static void add_vector(cJSON *object, const char *key, const double vector[3]) {
  cJSON *list = cJSON_AddArrayToObject(object, key);
  for (int k = 0; k < 3; k++)
    cJSON_AddItemToArray(list, make_number(vector[k]));
}

static void add_run(cJSON *root, const panta_outcome *outcome) {
  const panta_case *setup = outcome->setup;
  cJSON_AddStringToObject(root, "status", panta_outcome_status(outcome));
  if (outcome->status != PANTA_OK)
    cJSON_AddStringToObject(root, "message", outcome->cause.message);
  cJSON *warnings = cJSON_AddArrayToObject(root, "warnings");
  for (const panta_kept_warning *warning = panta_log_warnings(); warning; warning = warning->next)
    cJSON_AddItemToArray(warnings, cJSON_CreateString(warning->text));
  cJSON_AddStringToObject(root, "case", setup->name);
  cJSON_AddStringToObject(root, "version", PACKAGE_VERSION);
  add_number(root, "time", outcome->progress.time);
  cJSON_AddBoolToObject(root, "reached_stop", outcome->progress.time >= setup->stop);
  if (setup->problem.steady > 0)
    cJSON_AddBoolToObject(root, "steady", outcome->progress.is_steady);
  if (panta_seeks_steady_flow(&setup->problem))
    add_number(root, "residual", outcome->progress.residual);
  cJSON_AddStringToObject(root, "waves",
                          outcome->progress.has_implicit_waves ? "implicit" : "explicit");
  add_number(root, "steps", (double)outcome->progress.steps);
  add_number(root, "rejected_steps", (double)outcome->progress.rejected_steps);
  add_number(root, "solver_iterations", (double)outcome->progress.total_iterations);
  add_number(root, "dim", setup->mesh.dim);
  add_number(root, "elements", (double)setup->mesh.whole.elements);
  add_number(root, "cells", (double)setup->mesh.whole.cells);
  add_number(root, "vertices", (double)setup->mesh.whole.vertices);
}

static void add_scalars(cJSON *ranges, cJSON *totals, const panta_outcome *outcome) {
  const panta_problem *problem = &outcome->setup->problem;
  for (int k = 0; k < problem->scalar_count; k++) {
    const char *name = problem->scalars[k].name;
    add_pair(ranges, name, "min", outcome->range.scalars[k][0], "max",
             outcome->range.scalars[k][1]);
    add_pair(totals, name, "initial", outcome->initial.scalars[k], "final",
             outcome->final.scalars[k]);
  }
}

static void add_state(cJSON *root, const panta_outcome *outcome) {
  cJSON *range = cJSON_AddObjectToObject(root, "range");
  add_pair(range, "rho", "min", outcome->range.rho[0], "max", outcome->range.rho[1]);
  add_pair(range, "p", "min", outcome->range.p[0], "max", outcome->range.p[1]);

  const panta_totals *a = &outcome->initial, *b = &outcome->final;
  cJSON *totals = cJSON_AddObjectToObject(root, "totals");
  add_pair(totals, "volume", "initial", a->volume, "final", b->volume);
  add_pair(totals, "mass", "initial", a->mass, "final", b->mass);
  cJSON *momentum = cJSON_AddObjectToObject(totals, "momentum");
  add_vector(momentum, "initial", a->momentum);
  add_vector(momentum, "final", b->momentum);
  cJSON *angular = cJSON_AddObjectToObject(totals, "angular_momentum");
  add_vector(angular, "initial", outcome->initial_body.angular_momentum);
  add_vector(angular, "final", outcome->final_body.angular_momentum);
  if (outcome->setup->problem.material.cs > 0)
    add_pair(totals, "strain_energy", "initial", outcome->initial_body.strain_energy, "final",
             outcome->final_body.strain_energy);
  add_pair(totals, "energy", "initial", a->energy, "final", b->energy);
  add_pair(totals, "mechanical_energy", "initial", a->mechanical_energy, "final",
           b->mechanical_energy);
  add_pair(totals, "potential_energy", "initial", a->potential_energy, "final",
           b->potential_energy);
  if (outcome->setup->problem.scalar_count > 0)
    add_scalars(cJSON_AddObjectToObject(range, "scalars"),
                cJSON_AddObjectToObject(totals, "scalars"), outcome);
}

static void add_norms(cJSON *errors, const panta_problem *problem, const panta_norms *norms) {
  for (int n = 0; n < PANTA_ERRORS + problem->scalar_count; n++) {
    if (n == PANTA_ERRORS)
      errors = cJSON_AddObjectToObject(errors, "scalars");
    cJSON *quantity = cJSON_AddObjectToObject(errors, panta_error_name(problem, n));
    for (int norm = 0; norm < PANTA_NORMS; norm++)
      add_number(quantity, panta_norm_names[norm], norms->of[n][norm]);
  }
}

static void add_lines(cJSON *root, const panta_outcome *outcome) {
  cJSON *lines = NULL;
  for (const panta_cut *cut = outcome->cuts; cut < outcome->cuts + outcome->cut_count; cut++) {
    if (!cut->line->reference)
      continue;
    lines = lines ? lines : cJSON_AddObjectToObject(root, "lines");
    cJSON *line = cJSON_AddObjectToObject(lines, cut->line->name);
    add_number(line, "compared_points", cut->compared_points);
    cJSON *errors = cJSON_AddObjectToObject(line, "errors");
    for (int k = 0; k < cut->width; k++)
      if (cut->reference.rows[k] > 0)
        add_pair(errors, cut->quantities.names[k], "mean", cut->mean_error[k], "share",
                 cut->error_share[k]);
  }
}

/* A boundary's force and its moment share one object. */
static void add_table(cJSON *tables, const char *key, int table, const panta_outcome *outcome) {
  const panta_monitor *monitor = &outcome->monitors->of[table];
  panta_pool pool = {0};
  const panta_statistics *of = panta_statistics_find(
      outcome->monitors, table, monitor->count, outcome->average_from, &outcome->progress, &pool);
  cJSON *owners = of ? cJSON_AddObjectToObject(tables, key) : NULL;
  for (int n = 0; of && n < monitor->count; n++) {
    cJSON *owner =
        table == PANTA_FORCES ? cJSON_GetObjectItemCaseSensitive(owners, monitor->owners[n]) : NULL;
    owner = owner ? owner : cJSON_AddObjectToObject(owners, monitor->owners[n]);
    for (int k = 0; k < monitor->width; k++, of++) {
      cJSON *column = cJSON_AddObjectToObject(owner, monitor->quantities[n][k]);
      add_number(column, "mean", of->mean);
      add_number(column, "rms", of->rms);
      add_number(column, "min", of->min);
      add_number(column, "max", of->max);
      add_number(column, "frequency", of->frequency);
    }
  }
  panta_pool_free(&pool);
}

static void add_averages(cJSON *averages, const panta_outcome *outcome) {
  add_number(averages, "from", outcome->average_from);
  add_number(averages, "to", outcome->progress.time);
  add_table(averages, "forces", PANTA_FORCES, outcome);
  add_table(averages, "fluxes", PANTA_FLUXES, outcome);
  add_table(averages, "probes", PANTA_PROBES, outcome);
  add_table(averages, "tracers", PANTA_TRACERS, outcome);
}

/* getrusage() also counts the process that started this one, so it is only the fallback. */
static double memory_bytes(const char *key) {
  struct rusage usage = {0};
  getrusage(RUSAGE_SELF, &usage);
  double bytes = 1024.0 * (double)usage.ru_maxrss;
  FILE *stream = fopen("/proc/self/status", "re");
  for (char line[256]; stream && fgets(line, sizeof line, stream);)
    if (strncmp(line, key, strlen(key)) == 0)
      bytes = 1024 * strtod(line + strlen(key), NULL);
  if (stream)
    fclose(stream);
  return bytes;
}

double panta_resident_memory(void) {
  return memory_bytes("VmRSS:");
}

/* The figures of which the summary gives the largest among the ranks. */
enum { PEAK_MEMORY, LOOP_MEMORY, HALO_BYTES, HALO_MESSAGES, HALO_EXCHANGES, REDUCTIONS, LOADS };

static void add_traffic(cJSON *traffic, const double most[LOADS], int64_t steps) {
  static const char *const names[] = {"halo_bytes", "halo_messages", "halo_exchanges",
                                      "reductions"};
  for (int n = HALO_BYTES; n < LOADS; n++)
    add_number(traffic, names[n - HALO_BYTES], most[n] / (double)steps);
}

static void add_cost(cJSON *root, const panta_outcome *outcome, const double most[LOADS]) {
  static const char *const stage_names[PANTA_STAGE_COUNT] = {"motion", "transport", "interpolate",
                                                             "pressure", "correct"};
  add_number(root, "wall_seconds", panta_clock() - outcome->cost.started);
  add_number(root, "loop_seconds", outcome->cost.loop_seconds);
  add_number(root, "element_step_seconds", panta_outcome_element_step_seconds(outcome));
  cJSON *stages = cJSON_AddObjectToObject(root, "stage_seconds");
  for (int stage = 0; stage < PANTA_STAGE_COUNT; stage++)
    add_number(stages, stage_names[stage], outcome->progress.stage_seconds[stage]);
  add_number(root, "peak_memory_bytes", most[PEAK_MEMORY]);
  add_number(root, "loop_memory_bytes", most[LOOP_MEMORY]);
  add_number(root, "ranks", panta_rank_count());
  if (panta_rank_count() > 1)
    add_traffic(cJSON_AddObjectToObject(root, "traffic_per_step"), most, outcome->cost.steps);
  add_number(root, "threads", outcome->cost.threads);
  if (outcome->progress.vector_path)
    cJSON_AddStringToObject(root, "vector_path", outcome->progress.vector_path);
  if (outcome->progress.linear_method)
    cJSON_AddStringToObject(root, "linear_solver", outcome->progress.linear_method);
}

/* JSON must be UTF-8, but names may come in any encoding; other bytes are taken as Latin-1. */
static void put_as_utf8(FILE *stream, const unsigned char *text) {
  while (*text) {
    const int length = *text < 0x80 ? 1 : *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    bool is_valid = *text < 0x80 || (*text >= 0xc2 && *text <= 0xf4);
    for (int n = 1; is_valid && n < length; n++)
      is_valid = (text[n] & 0xc0) == 0x80;
    if (is_valid)
      fwrite(text, 1, (size_t)length, stream);
    else
      fprintf(stream, "\\u%04x", *text);
    text += is_valid ? length : 1;
  }
}

static panta_status write_file(const panta_outcome *outcome, const double most[LOADS],
                               panta_folder *folder, panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, PANTA_SUMMARY, &draft, error));
  cJSON *root = cJSON_CreateObject();
  add_run(root, outcome);
  add_state(root, outcome);
  if (outcome->has_norms)
    add_norms(cJSON_AddObjectToObject(root, "errors"), &outcome->setup->problem, &outcome->norms);
  if (outcome->status == PANTA_OK)
    add_lines(root, outcome);
  if (!isnan(outcome->average_from))
    add_averages(cJSON_AddObjectToObject(root, "averages"), outcome);
  add_cost(root, outcome, most);
  char *text = cJSON_Print(root);
  cJSON_Delete(root);
  if (!text) {
    errno = ENOMEM;
    return panta_draft_fail(&draft, error);
  }
  put_as_utf8(draft.stream, (const unsigned char *)text);
  fputc('\n', draft.stream);
  cJSON_free(text);
  return panta_draft_commit(&draft, error);
}

panta_status panta_summary_write(const panta_outcome *outcome, panta_folder *folder,
                                 panta_error *error) {
  const panta_traffic *sent = &outcome->cost.traffic;
  double most[LOADS] = {fmax(memory_bytes("VmHWM:"), outcome->cost.loop_memory),
                        outcome->cost.loop_memory,
                        (double)sent->halo_bytes,
                        (double)sent->halo_messages,
                        (double)sent->halo_exchanges,
                        (double)sent->reductions};
  panta_ranks_max(most, LOADS);
  return PANTA_ON_ROOT(write_file(outcome, most, folder, error), error);
}

bool panta_summary_tells_of_end(const panta_folder *folder) {
  panta_pool pool = {0};
  panta_text text;
  panta_error ignored;
  const panta_path path = panta_folder_path(folder, PANTA_SUMMARY);
  cJSON *root = panta_text_read(path.text, &pool, &text, &ignored) == PANTA_OK
                    ? cJSON_Parse(text.data)
                    : NULL;
  const char *message = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(root, "message"));
  const bool lacked_room = message && strstr(message, "cannot write ") == message;
  cJSON_Delete(root);
  panta_pool_free(&pool);
  return panta_folder_has(folder, PANTA_SUMMARY) && !lacked_room;
}
