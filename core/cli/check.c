/* panta check: reads everything that a run would, and prints what it would do. */
#include "case/advice.h"
#include "case/effort.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "output/earlier/earlier.h"
#include "output/results.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void print_settings(const panta_case *setup) {
  printf("Settings of %s\n", setup->path);
  for (int n = 0; n < setup->setting_count; n++)
    printf("  %s = %s\n", setup->settings[n].key, setup->settings[n].value);
}

static void print_mesh(const panta_case *setup) {
  const panta_mesh *mesh = &setup->mesh;
  printf("\nMesh\n  %dD, %" PRId64 " elements, %" PRId64 " cells, %" PRId64 " vertices\n",
         mesh->dim, mesh->whole.elements, mesh->whole.cells, mesh->whole.vertices);
  if (panta_rank_count() > 1)
    printf("  divided among %d ranks\n", panta_rank_count());
}

/* Collective. */
static void print_boundary(const panta_boundary *boundary, const panta_mesh *mesh) {
  double faces = 0;
  for (panta_index i = 0; i < boundary->count; i++)
    faces += boundary->faces[i] < mesh->owned.boundary_faces;
  panta_ranks_sum(&faces, 1);
  if (panta_is_root())
    printf("  boundary '%s': %s on %.0f face%s\n", boundary->name,
           boundary->condition.is->plugin.name, faces, faces == 1 ? "" : "s");
}

static void print_relaxation(const char *name, double time, const char *coefficient_name,
                             double coefficient, const char *speed_name, double speed) {
  printf("  relaxation time %s: ", name);
  if (speed == 0)
    printf("none, since %s = 0\n", speed_name);
  else if (isinf(time))
    printf("infinite (no relaxation)\n");
  else
    printf("%g (%s = %g)\n", time, coefficient_name, coefficient);
}

/* Collective. */
static void print_outlook(const panta_case *setup, panta_solver *solver) {
  const panta_outlook outlook = panta_solver_outlook(solver);
  const panta_progress *now = panta_solver_progress(solver);
  const double boundary_speed = panta_case_boundary_speed(setup);
  const panta_material *m = &setup->problem.material;
  if (!panta_is_root())
    return;
  printf("\nAt the start\n  largest speed: %g\n  largest sound speed: %g\n  Mach number: %g\n",
         outlook.max_speed, outlook.max_sound_speed, outlook.max_mach);
  if (boundary_speed > outlook.max_speed)
    printf("  Mach number of the boundaries: %g (speed %g)\n",
           boundary_speed / outlook.max_sound_speed, boundary_speed);
  print_relaxation("tau1", m->tau1, "mu", m->rho0 * m->cs * m->cs * m->tau1 / 6, "cs", m->cs);
  print_relaxation("tau2", m->tau2, "kappa", m->rho0 * m->T0 * m->ch * m->ch * m->tau2, "ch",
                   m->ch);
  if (m->cs > 0 || m->ch > 0)
    printf("  scheme.waves: %s, since %s\n", now->has_implicit_waves ? "implicit" : "explicit",
           now->waves_reason);
  if (panta_seeks_steady_flow(&setup->problem))
    printf("  time steps: until the flow is steady to %g, or to time.stop\n",
           setup->problem.steady);
  else if (setup->problem.steady > 0)
    printf("  time step: one, to the static state under the loads of time.stop\n");
  else if (strcmp(outlook.limit, "the pace of diffusion") == 0)
    printf("  first time step: %g, limited by %s; later ones grow\n", outlook.dt, outlook.limit);
  else if (isinf(outlook.dt))
    printf("  time step: limited by nothing but the output times; time.max_dt or "
           "time.acoustic_cfl would limit it\n");
  else
    printf("  first time step: %g, limited by %s (%.0f steps at this length)\n", outlook.dt,
           outlook.limit, ceil(setup->stop / outlook.dt));
}

static panta_status review(panta_case *setup, panta_error *error) {
  panta_solver *solver = NULL;
  PANTA_TRY(panta_results_check(setup, error));
  PANTA_TRY(panta_start_from_earlier(setup, NULL, error));
  PANTA_TRY(panta_case_create_solver(setup, &solver, error));
  panta_case_advise(setup, solver);
  panta_effort_warn_of_steps(setup, solver);
  if (panta_is_root()) {
    print_settings(setup);
    print_mesh(setup);
  }
  for (int n = 0; n < setup->problem.boundary_count; n++)
    print_boundary(&setup->problem.boundaries[n], &setup->mesh);
  print_outlook(setup, solver);
  panta_solver_free(solver);
  return PANTA_OK;
}

panta_status panta_command_check(int argc, char **argv, panta_error *error) {
  panta_options options;
  panta_registry *registry = NULL;
  panta_case *setup = NULL;
  PANTA_TRY(panta_options_parse("check", 0, argc, argv, &options, error));
  panta_status status = panta_ranks_agree(panta_registry_open(&registry, error), error);
  if (status == PANTA_OK)
    status = panta_case_load(options.case_path, options.assignment_count, options.assignments,
                             registry, &setup, error);
  if (status == PANTA_OK)
    status = review(setup, error);
  panta_case_free(setup);
  if (registry)
    panta_registry_close(registry);
  return status;
}
