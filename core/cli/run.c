/* panta run: steps from target to target, and hands each step to the results. */
#include "cli/run.h"

#include "base/clock.h"
#include "base/crowding.h"
#include "base/log.h"
#include "case/advice.h"
#include "case/effort.h"
#include "cli/commands.h"
#include "health/health.h"
#include "output/earlier/earlier.h"
#include "output/results.h"
#include "output/summary.h"

#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t stop_signal;

static void note_signal(int number) {
  stop_signal = number;
}

static void catch_signals(void) {
  const struct sigaction stop = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &stop, NULL);
  sigaction(SIGTERM, &stop, NULL);
  sigaction(SIGUSR1, &stop, NULL); /* which mpirun passes on, and leaves time for */
  /* A limit on file sizes, or a closed pipe for the messages, must fail a write and not the run. */
  signal(SIGXFSZ, SIG_IGN);
  signal(SIGPIPE, SIG_IGN);
}

typedef struct progress_line {
  bool is_terminal; /* where the line is redrawn in place */
  bool is_showing;
  double began, next; /* by the clock */
  double first_time;
  int64_t first_step;
} progress_line;

static const char *spell_duration(double seconds, char *text, size_t size) {
  if (seconds < 100)
    snprintf(text, size, "%.0f s", seconds);
  else if (seconds < 6000)
    snprintf(text, size, "%.0f min", seconds / 60);
  else
    snprintf(text, size, "%.1f h", seconds / 3600);
  return text;
}

static void show_progress(progress_line *line, const panta_case *setup, const panta_progress *now) {
  const double clock = panta_clock(), spent = clock - line->began;
  /* The first steps are often short, and would give a wild estimate. */
  const bool is_early = now->steps - line->first_step < 10 && spent < 1 && now->time < setup->stop;
  if (is_early || clock < line->next || panta_log_is_quiet() || !panta_is_root())
    return;
  /* A log file gets ever fewer lines. */
  line->next = clock + (line->is_terminal ? 0.25 : fmin(600, fmax(5, spent / 5)));
  const char *start = line->is_terminal ? "\r" : "panta: ",
             *end = line->is_terminal ? "\033[K" : "\n";
  line->is_showing = line->is_terminal;
  if (panta_seeks_steady_flow(&setup->problem)) {
    fprintf(stderr, "%sstep %" PRId64 "  t = %.6g  residual = %.2g (%s), to reach %g%s", start,
            now->steps, now->time, now->residual, now->restless_field, setup->problem.steady, end);
    return;
  }
  const double by_time = (setup->stop - now->time) / (now->time - line->first_time);
  const double by_steps =
      (double)(setup->max_steps - now->steps) / (double)(now->steps - line->first_step);
  char left[32];
  fprintf(stderr, "%sstep %" PRId64 "  t = %.6g (%.0f%%)  dt = %.3g  %s left%s", start, now->steps,
          now->time, floor(100 * now->time / setup->stop), now->dt,
          spell_duration(spent * fmin(by_time, by_steps), left, sizeof left), end);
}

static panta_status check_signal(double time, panta_error *error) {
  const int number = stop_signal;
  PANTA_REQUIRE(!number, error, PANTA_STOPPED,
                "stopped by %s at t = %g, with a checkpoint; go on with --restart",
                number == SIGINT    ? "SIGINT"
                : number == SIGTERM ? "SIGTERM"
                                    : "SIGUSR1",
                time);
  return PANTA_OK;
}

static panta_status take_step(panta_solver *solver, double target, panta_cost *cost,
                              panta_error *error) {
  const panta_traffic before = panta_ranks_traffic();
  const double began = panta_clock();
  PANTA_TRY(panta_solver_step(solver, target, error));
  cost->step_seconds += panta_clock() - began;
  const panta_traffic after = panta_ranks_traffic();
  cost->traffic.halo_bytes += after.halo_bytes - before.halo_bytes;
  cost->traffic.halo_messages += after.halo_messages - before.halo_messages;
  cost->traffic.halo_exchanges += after.halo_exchanges - before.halo_exchanges;
  cost->traffic.reductions += after.reductions - before.reductions;
  cost->steps++;
  if ((cost->steps & (cost->steps - 1)) == 0) /* ever more rarely, since it reads a file */
    cost->loop_memory = fmax(cost->loop_memory, panta_resident_memory());
  return PANTA_OK;
}

static panta_status advance(panta_results *results, panta_health *health, progress_line *line,
                            panta_cost *cost, panta_crowding *crowding, panta_error *error) {
  const panta_case *setup = results->setup;
  const panta_progress *now = panta_solver_progress(results->solver);
  panta_target target = {.time = now->time};
  bool has_warned = panta_effort_warn_of_steps(setup, results->solver);
  while (now->time < setup->stop && now->steps < setup->max_steps && !now->is_steady) {
    PANTA_TRY(panta_ranks_agree(check_signal(now->time, error), error));
    if (now->time >= target.time)
      target = panta_results_next_target(results);
    PANTA_TRY(take_step(results->solver, target.time, cost, error));
    panta_health_note_step(health);
    if (!has_warned && now->steps == PANTA_SETTLED_STEP)
      has_warned = panta_effort_warn_of_steps(setup, results->solver);
    PANTA_TRY(panta_results_record(results, target, error));
    show_progress(line, setup, now);
    panta_crowding_adapt(crowding);
  }
  return PANTA_OK;
}

static void tell_of_search(const panta_case *setup, const panta_progress *end) {
  static const char *const causes[] = {
      [PANTA_SETTLING] = "If residual.csv still falls, go on with --restart and a later time.stop; "
                         "otherwise the flow does not settle",
      [PANTA_STALLED] =
          "The residual has stopped falling, so the flow does not settle. If it sheds "
          "or swings, leave out time.steady to follow it in time; a small residual "
          "may be the limiter's cycle, which a larger time.steady accepts",
      [PANTA_STILL_DRIVEN] = "A boundary or a source still changes with time"};
  if (end->is_steady)
    panta_notice("the flow is steady, with a residual of %.2g", end->residual);
  else
    panta_warning("the flow is not steady at t = %g, step %" PRId64
                  ": the residual is %.2g, in %s, "
                  "and time.steady = %g. %s",
                  end->time, end->steps, end->residual, end->restless_field, setup->problem.steady,
                  causes[end->unrest]);
}

static void run_loop(panta_results *results, panta_health *health, bool adapts_threads,
                     panta_outcome *outcome) {
  panta_crowding crowding = panta_crowding_begin(adapts_threads);
  const panta_progress *now = panta_solver_progress(results->solver);
  const double began = panta_clock();
  progress_line line = {isatty(STDERR_FILENO), false, began, began, now->time, now->steps};
  panta_health_begin(health, &results->memo.findings);
  outcome->status = advance(results, health, &line, &outcome->cost, &crowding, &outcome->cause);
  panta_crowding_end(&crowding);
  outcome->cost.loop_seconds = panta_clock() - began;
  outcome->cost.loop_memory = fmax(outcome->cost.loop_memory, panta_resident_memory());
  if (line.is_showing)
    fputs("\r\033[K", stderr);
  panta_health_end(health);
  if (outcome->status == PANTA_OK && panta_seeks_steady_flow(&results->setup->problem))
    tell_of_search(results->setup, now);
  if (outcome->status == PANTA_OK && now->time < results->setup->stop && !now->is_steady)
    panta_warning("time.max_steps ended the run at t = %g, before time.stop = %g", now->time,
                  results->setup->stop);
}

static void tell_cut_errors(const panta_cut *cut) {
  char text[PANTA_MOST_QUANTITIES * 32] = "";
  for (int k = 0; k < cut->width; k++)
    if (isfinite(cut->error_share[k]))
      snprintf(text + strlen(text), sizeof text - strlen(text), "%s %s %.3g%%", text[0] ? "," : "",
               cut->quantities.names[k], 100 * cut->error_share[k]);
  if (text[0])
    panta_notice("mean error along '%s', as a share of the reference's range:%s", cut->line->name,
                 text);
}

static void tell_outcome(const panta_outcome *outcome, const char *folder) {
  const panta_progress *end = &outcome->progress;
  for (int n = 0; outcome->status == PANTA_OK && n < outcome->cut_count; n++)
    tell_cut_errors(&outcome->cuts[n]);
  if (outcome->has_norms) {
    const double(*norm)[PANTA_NORMS] = outcome->norms.of;
    panta_notice("L2 errors: rho %.3e, momentum %.3e, energy %.3e, p %.3e",
                 norm[PANTA_ERROR_RHO][PANTA_L2], norm[PANTA_ERROR_MOMENTUM][PANTA_L2],
                 norm[PANTA_ERROR_ENERGY][PANTA_L2], norm[PANTA_ERROR_P][PANTA_L2]);
  }
  char cost[64] = "";
  if (outcome->cost.steps > 0)
    snprintf(cost, sizeof cost, ", %.0f ns per element-step",
             1e9 * panta_outcome_element_step_seconds(outcome));
  panta_notice("%s at t = %g after %" PRId64 " steps in %.2f s%s; results are in %s",
               panta_outcome_status(outcome), end->time, end->steps,
               panta_clock() - outcome->cost.started, cost, folder);
}

panta_path panta_run_folder(const panta_options *options, const panta_case *setup) {
  panta_path folder;
  snprintf(folder.text, sizeof folder.text, "%s%s", options->out ? options->out : setup->name,
           options->out ? "" : ".out");
  return folder;
}

typedef struct run {
  panta_case *setup;
  panta_solver *solver;
  panta_path folder;
  panta_health health;
  panta_results results;
} run;

/* All input is checked before the folder is touched. */
static panta_status set_up(run *self, const panta_options *options, const panta_registry *registry,
                           panta_error *error) {
  PANTA_TRY(panta_case_load(options->case_path, options->assignment_count, options->assignments,
                            registry, &self->setup, error));
  PANTA_TRY(panta_results_prepare(self->setup, &self->results, error));
  self->folder = panta_run_folder(options, self->setup);
  PANTA_TRY(panta_start_from_earlier(self->setup, self->folder.text, error));
  PANTA_TRY(panta_case_create_solver(self->setup, &self->solver, error));
  panta_case_advise(self->setup, self->solver);
  PANTA_TRY(panta_health_create(&self->setup->problem, &self->setup->mesh, self->solver,
                                &self->health, error));
  catch_signals();
  return panta_results_open(&self->results, self->solver, self->folder.text, options->restart,
                            error);
}

panta_status panta_run(const panta_options *options, const panta_registry *registry,
                       panta_run_observer *observe, void *closure, panta_error *error) {
  panta_outcome outcome = {.cost = {.started = panta_clock(), .threads = options->threads}};
  run self = {0};
  panta_status status = set_up(&self, options, registry, error);
  if (status == PANTA_OK) {
    run_loop(&self.results, &self.health, !options->threads_given, &outcome);
    panta_results_finish(&self.results, &outcome);
    tell_outcome(&outcome, self.folder.text);
    status = outcome.status;
    *error = outcome.cause;
  }
  if (status == PANTA_OK && observe)
    observe(&outcome, closure);
  panta_log_forget_warnings();
  panta_health_free(&self.health);
  panta_results_free(&self.results);
  if (self.solver)
    panta_solver_free(self.solver);
  if (self.setup)
    panta_case_free(self.setup);
  return status;
}

panta_status panta_command_run(int argc, char **argv, panta_error *error) {
  panta_options options;
  PANTA_TRY(panta_options_parse("run", PANTA_TAKES_OUT | PANTA_TAKES_RESTART, argc, argv, &options,
                                error));
  panta_registry *registry = NULL;
  panta_status status = panta_ranks_agree(panta_registry_open(&registry, error), error);
  if (status == PANTA_OK)
    status = panta_run(&options, registry, NULL, NULL, error);
  if (registry)
    panta_registry_close(registry);
  return status;
}
