#include "output/results.h"

#include "base/log.h"
#include "output/checkpoint/order.h"
#include "output/report/report.h"
#include "output/summary.h"
#include "output/together.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void note_first_positions(panta_results *results) {
  const panta_mesh *mesh = &results->setup->mesh;
  for (int k = 0; k < mesh->dim; k++) {
    double *first = results->memo.first_position[k] =
        results->setup->problem.motion.is ? PANTA_ARRAY(&results->pool, double, mesh->points)
                                          : mesh->position[k];
    if (first && first != mesh->position[k])
      memcpy(first, mesh->position[k], (size_t)mesh->points * sizeof *first);
  }
}

panta_status panta_results_prepare(const panta_case *setup, panta_results *results,
                                   panta_error *error) {
  *results = (panta_results){.setup = setup, .newest_checkpoint = -1};
  const panta_output_plan *plan = &setup->output;
  PANTA_TRY(panta_ranks_agree(panta_locator_create(&setup->mesh, &results->locator, error), error));
  results->cuts = PANTA_ARRAY(&results->pool, panta_cut, plan->line_count);
  results->surfaces = PANTA_ARRAY(&results->pool, panta_surface, plan->surface_count);
  note_first_positions(results);
  PANTA_TRY(panta_ranks_check_pool(&results->pool, "the results", error));
  for (int n = 0; n < plan->surface_count; n++)
    results->surfaces[n] = panta_surface_of(&plan->surfaces[n]);
  for (int n = 0; n < plan->line_count; n++)
    PANTA_TRY(panta_cut_prepare(setup, &plan->lines[n], &results->locator, &results->pool,
                                &results->cuts[n], error));
  PANTA_TRY(
      panta_monitors_prepare(setup, &results->locator, &results->pool, &results->monitors, error));
  PANTA_TRY(
      panta_averages_prepare(setup, results->cuts, &results->pool, &results->averages, error));
  results->memo.averages = &results->averages.kept;
  return panta_norms_check(setup, error);
}

void panta_results_free(panta_results *results) {
  for (int m = 0; m < PANTA_MONITORS; m++)
    panta_series_close(&results->monitors.of[m].series);
  panta_folder_close(&results->folder);
  panta_locator_free(&results->locator);
  panta_vtu_writer_free(&results->frame_writer);
  free(results->memo.frame_times);
  panta_pool_free(&results->pool);
}

panta_status panta_results_check(const panta_case *setup, panta_error *error) {
  panta_results results;
  const panta_status status = panta_results_prepare(setup, &results, error);
  panta_results_free(&results);
  return status;
}

static double present_time(const panta_results *results) {
  return panta_solver_progress(results->solver)->time;
}

static void note_new_state(panta_results *results) {
  results->solution =
      panta_solution_of(results->solver, &results->setup->problem, &results->setup->mesh);
  if (results->setup->problem.motion.is)
    panta_locator_note_motion(&results->locator);
  const panta_output_plan *plan = &results->setup->output;
  if (plan->probe_count > 0 ||
      (plan->line_count > 0 && present_time(results) >= plan->average_from))
    panta_solution_complete(results->solver, &results->setup->mesh);
}

static bool wants_frames(const panta_results *results) {
  for (int field = 0; field < PANTA_MOST_FIELDS; field++)
    if (results->setup->output.fields[field])
      return true;
  return false;
}

static panta_status add_frame(panta_results *results, panta_error *error) {
  panta_memo *memo = &results->memo;
  const int count = memo->frame_count;
  if (!wants_frames(results) ||
      (count > 0 && memo->frame_times[count - 1] == present_time(results)))
    return PANTA_OK;
  double *times = realloc(memo->frame_times, (count + 1) * sizeof *times);
  memo->frame_times = times ? times : memo->frame_times;
  PANTA_REQUIRE(!panta_ranks_any(!times) && times, error, PANTA_CANNOT_WRITE,
                "out of memory for the list of frames");
  PANTA_TRY(panta_frame_write(&results->folder, &results->frame_writer, count, results->setup,
                              &results->solution, error));
  times[memo->frame_count++] = present_time(results);
  return PANTA_ON_ROOT(panta_frame_list_write(&results->folder, memo->frame_count, times, error),
                       error);
}

static panta_status flush_series(panta_results *results, panta_error *error) {
  for (int m = 0; m < PANTA_MONITORS; m++)
    PANTA_TRY(panta_series_flush(&results->monitors.of[m].series, true, error));
  return PANTA_OK;
}

/* Keeps the one before, in case the newest is damaged later. */
static void remove_old_checkpoints(panta_results *results, int64_t newest) {
  int64_t *numbers = NULL;
  const int count =
      panta_folder_list(&results->folder, &panta_checkpoint_files, &results->pool, &numbers);
  for (int n = 0; n < count; n++)
    if (numbers[n] != newest && numbers[n] != results->newest_checkpoint)
      panta_folder_remove(&results->folder,
                          panta_family_name(&panta_checkpoint_files, numbers[n]).text);
  panta_pool_drop(&results->pool, numbers);
}

static panta_status add_checkpoint(panta_results *results, panta_error *error) {
  const int64_t number = panta_solver_progress(results->solver)->steps;
  if (number == results->newest_checkpoint)
    return PANTA_OK;
  PANTA_TRY(PANTA_ON_ROOT(flush_series(results, error), error));
  panta_solver_shed_memory(results->solver);
  PANTA_TRY(panta_checkpoint_write(&results->folder, results->setup, results->solver,
                                   &results->memo, error));
  if (panta_is_root())
    remove_old_checkpoints(results, number);
  results->newest_checkpoint = number;
  return PANTA_OK;
}

typedef panta_status file_visit(panta_results *results, const char *name, panta_error *error);

static panta_status visit_checkpoints(panta_results *results, file_visit *visit,
                                      panta_error *error) {
  int64_t *numbers = NULL;
  const int count =
      panta_folder_list(&results->folder, &panta_checkpoint_files, &results->pool, &numbers);
  for (int n = 0; n < count; n++)
    PANTA_TRY(visit(results, panta_family_name(&panta_checkpoint_files, numbers[n]).text, error));
  return PANTA_OK;
}

static panta_status visit_frames(panta_results *results, int first, file_visit *visit,
                                 panta_error *error) {
  DIR *files = opendir(results->folder.path);
  panta_status status = PANTA_OK;
  for (const struct dirent *file; files && status == PANTA_OK && (file = readdir(files));)
    if (panta_frame_number(file->d_name) >= first)
      status = visit(results, file->d_name, error);
  if (files)
    closedir(files);
  return status;
}

static panta_status visit_final_files(panta_results *results, file_visit *visit,
                                      panta_error *error) {
  const panta_output_plan *plan = &results->setup->output;
  PANTA_TRY(visit(results, PANTA_SUMMARY, error));
  for (int n = 0; n < plan->line_count; n++) {
    PANTA_TRY(visit(results, results->cuts[n].file.text, error));
    if (isfinite(plan->average_from))
      PANTA_TRY(visit(results, panta_average_cut_name(&results->cuts[n]).text, error));
  }
  for (int n = 0; n < plan->surface_count; n++)
    PANTA_TRY(visit(results, results->surfaces[n].file.text, error));
  if (isfinite(plan->average_from))
    PANTA_TRY(visit(
        results, panta_rank_count() > 1 ? PANTA_AVERAGES ".pvtu" : PANTA_AVERAGES ".vtu", error));
  return results->setup->output.report ? visit(results, PANTA_REPORT, error) : PANTA_OK;
}

/* Every name that the run may write, but for its checkpoints. */
static panta_status visit_files(panta_results *results, file_visit *visit, panta_error *error) {
  PANTA_TRY(visit_final_files(results, visit, error));
  for (int m = 0; m < PANTA_MONITORS; m++)
    if (results->monitors.of[m].series.columns)
      PANTA_TRY(visit(results, results->monitors.of[m].series.name, error));
  if (!wants_frames(results))
    return PANTA_OK;
  PANTA_TRY(visit(results, PANTA_FRAME_LIST, error));
  return visit_frames(results, 0, visit, error);
}

static panta_status check_file(panta_results *results, const char *name, panta_error *error) {
  return panta_folder_check(&results->folder, name, error);
}

static panta_status adopt_file(panta_results *results, const char *name, panta_error *error) {
  return panta_folder_adopt(&results->folder, name, error);
}

static panta_status remove_file(panta_results *results, const char *name, panta_error *error) {
  (void)error;
  panta_folder_remove(&results->folder, name);
  return PANTA_OK;
}

/* A cut of an earlier run may serve as a reference, but not from the folder that is cleared. */
static panta_status check_references(const panta_results *results, panta_error *error) {
  for (int n = 0; n < results->setup->output.line_count; n++) {
    const char *path = results->setup->output.lines[n].reference;
    struct stat reference, result;
    if (!path || stat(path, &reference) != 0 ||
        !panta_folder_owns(&results->folder, basename(path)))
      continue;
    PANTA_REQUIRE(stat(panta_folder_path(&results->folder, basename(path)).text, &result) != 0 ||
                      result.st_ino != reference.st_ino || result.st_dev != reference.st_dev,
                  error, PANTA_BAD_INPUT,
                  "the reference %s is a result that this run would replace; copy it elsewhere, or "
                  "choose another folder with --out",
                  path);
  }
  return PANTA_OK;
}

static panta_status open_series(panta_results *results, panta_error *error) {
  for (int m = 0; m < PANTA_MONITORS; m++)
    PANTA_TRY(panta_series_open(&results->monitors.of[m].series, &results->folder,
                                present_time(results), error));
  return PANTA_OK;
}

static panta_status clear_folder(panta_results *results, panta_error *error) {
  PANTA_TRY(visit_files(results, check_file, error));
  PANTA_TRY(visit_checkpoints(results, check_file, error));
  PANTA_TRY(panta_folder_clear(&results->folder, error));
  return open_series(results, error);
}

static panta_status begin_afresh(panta_results *results, panta_error *error) {
  PANTA_TRY(PANTA_ON_ROOT(clear_folder(results, error), error));
  note_new_state(results);
  results->memo.initial = panta_solver_totals(results->solver);
  PANTA_TRY(panta_monitors_record(&results->monitors, &results->solution, &results->memo.initial,
                                  &results->locator, error));
  panta_averages_begin(&results->averages, &results->solution, &results->locator);
  return add_frame(results, error);
}

static panta_status rewind_frames(panta_results *results, panta_error *error) {
  panta_memo *memo = &results->memo;
  for (int n = 0; n < memo->frame_count; n++)
    if (!panta_folder_has(&results->folder, panta_frame_name(&results->folder, n).text))
      memo->frame_times[n] = NAN;
  if (!wants_frames(results))
    return PANTA_OK;
  PANTA_TRY(panta_frame_list_write(&results->folder, memo->frame_count, memo->frame_times, error));
  return visit_frames(results, memo->frame_count, remove_file, error);
}

/* All else is written at a run's end, perhaps for a case that asked for other files. */
static bool outlasts_restart(const char *name) {
  return panta_is_monitor_file(name) || strcmp(name, PANTA_FRAME_LIST) == 0 ||
         panta_frame_number(name) >= 0 || panta_family_number(&panta_checkpoint_files, name) >= 0;
}

static panta_status check_places(const panta_results *results, int table, bool have_moved,
                                 const char *key, panta_error *error) {
  const panta_path path =
      panta_folder_path(&results->folder, results->monitors.of[table].series.name);
  PANTA_REQUIRE(!have_moved || !(panta_series_first_time(path.text) <= present_time(results)),
                error, PANTA_BAD_INPUT,
                "%s is of other points than %s now has; move it away, and the restart begins a "
                "new one",
                path.text, key);
  return PANTA_OK;
}

/* Puts the folder back as it was when the checkpoint was written. */
static panta_status rewind_folder(panta_results *results, panta_error *error) {
  const panta_name name = panta_family_name(&panta_checkpoint_files, results->newest_checkpoint);
  const panta_path path = panta_folder_path(&results->folder, name.text);
  const double time = present_time(results), stop = results->setup->stop;
  PANTA_REQUIRE(time <= stop, error, PANTA_BAD_INPUT,
                "%s is at t = %.15g, past time.stop = %.15g; give a later stop, or start afresh "
                "without --restart",
                path.text, time, stop);
  for (int m = 0; m < PANTA_MONITORS; m++)
    PANTA_TRY(panta_series_check(&results->monitors.of[m].series, &results->folder, error));
  const panta_memo *memo = &results->memo;
  PANTA_TRY(check_places(results, PANTA_PROBES, memo->has_other_probes, "output.probes", error));
  PANTA_TRY(check_places(results, PANTA_TRACERS, memo->has_other_tracers, "output.tracers", error));
  PANTA_TRY(check_places(results, PANTA_FORCES, memo->has_other_pivots, "output.moments", error));
  if (!results->folder.entries) { /* results that were copied here without their ledger */
    PANTA_TRY(visit_files(results, adopt_file, error));
    PANTA_TRY(visit_checkpoints(results, adopt_file, error));
  }
  PANTA_TRY(visit_files(results, check_file, error));
  panta_notice("restarting at t = %g from %s, and replacing the results that came after it", time,
               path.text);
  panta_folder_remove_others(&results->folder, outlasts_restart);
  PANTA_TRY(rewind_frames(results, error));
  return open_series(results, error);
}

static panta_status resume(panta_results *results, panta_error *error) {
  const panta_memo *memo = &results->memo;
  PANTA_TRY(PANTA_ON_ROOT(rewind_folder(results, error), error));
  panta_ranks_broadcast(memo->frame_times, memo->frame_count * sizeof *memo->frame_times, 0);
  note_new_state(results);
  panta_averages_begin(&results->averages, &results->solution, &results->locator);
  return PANTA_OK;
}

panta_status panta_results_open(panta_results *results, panta_solver *solver, const char *folder,
                                bool restart, panta_error *error) {
  results->solver = solver;
  results->initial_body = panta_solver_body_totals(solver);
  results->memo.mesh_fingerprint = panta_mesh_fingerprint(&results->setup->mesh);
  PANTA_TRY(panta_folder_open(folder, &results->folder, error));
  PANTA_TRY(PANTA_ON_ROOT(check_references(results, error), error));
  if (!restart)
    return begin_afresh(results, error);
  PANTA_TRY(panta_checkpoint_restore(&results->folder, results->setup, solver, &results->memo,
                                     &results->newest_checkpoint, error));
  if (results->newest_checkpoint >= 0)
    return resume(results, error);
  PANTA_REQUIRE(!panta_ranks_any(panta_is_root() && panta_summary_tells_of_end(&results->folder)),
                error, PANTA_BAD_INPUT,
                "%s has results but no checkpoint; to replace them, leave out --restart", folder);
  panta_passing_warning("%s has no checkpoint; starting from the beginning", folder);
  return begin_afresh(results, error);
}

panta_target panta_results_next_target(const panta_results *results) {
  const panta_case *setup = results->setup;
  const panta_schedule schedule = {setup->stop, setup->output.every,
                                   setup->output.checkpoint_every};
  return panta_schedule_next(&schedule, present_time(results), results->memo.reached);
}

static panta_status not_finite(const panta_results *results, panta_error *error) {
  return PANTA_FAIL(error, PANTA_FAILED,
                    "the solution is not finite at t = %g; try a smaller time.cfl",
                    present_time(results));
}

panta_status panta_results_record(panta_results *results, panta_target target, panta_error *error) {
  const panta_totals totals = panta_solver_totals(results->solver);
  if (!isfinite(totals.mass + totals.energy))
    return not_finite(results, error);
  note_new_state(results);
  PANTA_TRY(panta_monitors_record(&results->monitors, &results->solution, &totals,
                                  &results->locator, error));
  panta_averages_record(&results->averages, &results->solution, &results->locator);
  if (present_time(results) < target.time)
    return PANTA_OK;
  results->memo.reached = target.time;
  if (target.frame)
    PANTA_TRY(add_frame(results, error));
  return target.checkpoint ? add_checkpoint(results, error) : PANTA_OK;
}

static panta_status write_surfaces(panta_results *results, panta_outcome *outcome,
                                   panta_error *error) {
  outcome->surfaces = results->surfaces;
  for (int n = 0; n < results->setup->output.surface_count; n++, outcome->surface_count++) {
    panta_surface *surface = &results->surfaces[n];
    PANTA_TRY(panta_surface_sample(surface, &results->solution, &results->pool, error));
    PANTA_TRY(PANTA_ON_ROOT(panta_surface_write(surface, &results->folder, error), error));
  }
  return PANTA_OK;
}

/* The checkpoint comes before a last frame that is off the schedule: a restart then drops that
 * frame, and leaves the same files as an unbroken run. */
static panta_status write_last_files(panta_results *results, panta_outcome *outcome,
                                     panta_error *error) {
  const panta_case *setup = results->setup;
  const bool finished = outcome->status == PANTA_OK;
  if (!outcome->range.is_finite)
    return not_finite(results, error);
  if (finished || outcome->status == PANTA_STOPPED)
    PANTA_TRY(add_checkpoint(results, error));
  PANTA_TRY(add_frame(results, error));
  panta_solution_complete(results->solver, &setup->mesh);
  outcome->cuts = results->cuts;
  outcome->cut_count = setup->output.line_count;
  for (int n = 0; n < outcome->cut_count; n++)
    panta_cut_sample(&results->cuts[n], &results->solution, &results->locator);
  for (int n = 0; finished && n < outcome->cut_count; n++)
    PANTA_TRY(PANTA_ON_ROOT(panta_cut_write(&results->cuts[n], &results->folder, error), error));
  if (finished)
    PANTA_TRY(write_surfaces(results, outcome, error));
  PANTA_TRY(panta_averages_write(&results->averages, &results->solution, &results->folder,
                                 &results->frame_writer, error));
  if (finished && setup->exact.width) {
    PANTA_TRY(panta_norms_measure(setup, &results->solution, &outcome->norms, error));
    outcome->has_norms = true;
  }
  outcome->frame_count = results->memo.frame_count;
  outcome->frame_times = results->memo.frame_times;
  return setup->output.report
             ? panta_report_write(outcome, &results->solution, &results->folder, error)
             : PANTA_OK;
}

static void note_failure(panta_outcome *outcome, panta_status status, const panta_error *error) {
  if (status == PANTA_OK || outcome->status == PANTA_CANNOT_WRITE)
    return;
  if (outcome->status != PANTA_OK && outcome->status != PANTA_STOPPED) {
    if (status != outcome->status)
      panta_warning("%s", error->message);
    return;
  }
  outcome->status = status;
  outcome->cause = *error;
}

void panta_results_finish(panta_results *results, panta_outcome *outcome) {
  panta_solver_shed_memory(results->solver);
  note_new_state(results);
  outcome->setup = results->setup;
  outcome->progress = *panta_solver_progress(results->solver);
  outcome->monitors = &results->monitors;
  outcome->average_from =
      panta_averages_exist(&results->averages) ? results->averages.span[0] : NAN;
  outcome->initial = results->memo.initial;
  outcome->final = panta_solver_totals(results->solver);
  outcome->initial_body = results->initial_body;
  outcome->final_body = panta_solver_body_totals(results->solver);
  outcome->range = panta_range_measure(&results->solution, results->solver);
  panta_error error;
  if (outcome->status != PANTA_CANNOT_WRITE)
    note_failure(outcome, write_last_files(results, outcome, &error), &error);
  note_failure(outcome, panta_summary_write(outcome, &results->folder, &error), &error);
}
