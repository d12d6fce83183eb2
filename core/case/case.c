#include "case/case.h"

#include "base/ranks.h"
#include "base/text.h"
#include "case/agreement.h"
#include "case/params.h"
#include "case/rules.h"
#include "mesh/geometry.h"

#include <stdlib.h>
#include <string.h>

/* All that a loaded case holds. The case itself comes first. */
typedef struct loading {
  panta_draft draft;
  panta_script script;
  panta_functions functions;
  panta_reader reader;
  panta_text text;
  int assignment_count;
  const char *const *assignments;
} loading;

static panta_status in_file(const loading *self, panta_status status, panta_error *error) {
  if (status != PANTA_OK)
    panta_error_prefix(error, "%s: ", self->draft.setup.path);
  return status;
}

static panta_status run_and_read(lua_State *lua, void *data, panta_error *error) {
  loading *self = data;
  PANTA_TRY(panta_params_define(lua, self->assignment_count, self->assignments, error));
  panta_functions_begin(&self->functions, &self->script, &self->draft.setup.problem);
  panta_script_run(&self->script, self->text.data, self->text.size);
  PANTA_REQUIRE(lua_istable(lua, -1), error, PANTA_BAD_INPUT,
                "%s: a case must end with `return { ... }`, but this one returns %s",
                self->script.path, panta_value_describe(lua).text);
  return in_file(self, panta_reader_read(&self->reader, &panta_case_key, "", &self->draft, error),
                 error);
}

static panta_status review_params(lua_State *lua, void *data, panta_error *error) {
  (void)lua;
  loading *self = data;
  return in_file(self, panta_params_review(&self->reader, error), error);
}

static panta_status try_field(const panta_field *field, int dim, const double node[3],
                              panta_error *error) {
  double *const values[PANTA_MAX_FIELD_WIDTH] = {0};
  const double *const position[3] = {node, node + 1, dim == 3 ? node + 2 : NULL};
  return panta_ranks_agree(panta_field_evaluate(field, 1, position, 0, values, error), error);
}

static panta_status try_instance(const panta_instance *instance, int dim, const double node[3],
                                 panta_error *error) {
  for (int n = 0; n < instance->param_count; n++)
    PANTA_TRY(try_field(&instance->fields[n], dim, node, error));
  return PANTA_OK;
}

/* All ranks get the node of the first one that has a cell; the others pass -1. */
static void share_node(const panta_mesh *mesh, panta_index cell, double node[3]) {
  if (cell >= 0)
    panta_cell_node(mesh, cell, node);
  panta_ranks_broadcast(node, 3 * sizeof *node, panta_ranks_first(cell >= 0));
}

/* One call of each function shows most of its mistakes, and the parameters that it asks for. */
static panta_status try_functions(panta_draft *draft, panta_error *error) {
  const panta_case *setup = &draft->setup;
  const panta_problem *problem = &setup->problem;
  const panta_mesh *mesh = &setup->mesh;
  double inside[3] = {0}, node[3] = {0};
  share_node(mesh, 0, inside);
  PANTA_TRY(try_field(&problem->initial, mesh->dim, inside, error));
  const double *const position[3] = {inside, inside + 1, mesh->dim == 3 ? inside + 2 : NULL};
  const double *const on_boundary[3] = {node, node + 1, mesh->dim == 3 ? node + 2 : NULL};
  PANTA_TRY(panta_rules_try_rheology(draft, position, error));
  PANTA_TRY(try_field(&problem->background, mesh->dim, inside, error));
  PANTA_TRY(try_field(&setup->exact, mesh->dim, inside, error));
  for (int n = 0; n < problem->boundary_count; n++) {
    panta_boundary *boundary = &problem->boundaries[n];
    share_node(mesh, boundary->count > 0 ? mesh->boundary_cell[boundary->faces[0]] : -1, node);
    PANTA_TRY(try_field(&boundary->mesh_velocity, mesh->dim, node, error));
    PANTA_TRY(try_field(&boundary->scalars, mesh->dim, node, error));
    PANTA_TRY(try_instance(&boundary->condition, mesh->dim, node, error));
    PANTA_TRY(panta_rules_try_heat_flux(&draft->setup, boundary, on_boundary, error));
  }
  for (int n = 0; n < problem->source_count; n++)
    PANTA_TRY(try_instance(&problem->sources[n].plugin, mesh->dim, inside, error));
  return try_instance(&problem->motion, mesh->dim, inside, error);
}

static panta_status read_case(loading *self, const char *path, panta_error *error) {
  panta_case *setup = &self->draft.setup;
  const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path;
  const char *suffix = strrchr(file, '.');
  if (!suffix || suffix == file || strcasecmp(suffix, ".lua") != 0)
    suffix = file + strlen(file);
  setup->path = panta_pool_format(&setup->pool, "%s", path);
  setup->name = panta_pool_format(&setup->pool, "%.*s", (int)(suffix - file), file);
  PANTA_TRY(panta_pool_check(&setup->pool, "the case", error));
  PANTA_TRY(panta_text_read(path, &setup->pool, &self->text, error));
  setup->script = &self->script;
  PANTA_TRY(panta_script_open(setup->path, &setup->pool, &self->script, error));
  self->reader.lua = self->script.lua;
  PANTA_TRY(panta_script_protect(&self->script, run_and_read, self, error));
  PANTA_TRY(in_file(self, panta_rules_apply(&self->reader, &self->draft, error), error));
  return panta_functions_read_constants(&self->functions, error);
}

/* The root goes first, so that the others find any file that the case makes for itself. */
static panta_status read_in_turn(loading *self, const char *path, panta_error *error) {
  PANTA_TRY(panta_ranks_agree(panta_is_root() ? read_case(self, path, error) : PANTA_OK, error));
  return panta_ranks_agree(panta_is_root() ? PANTA_OK : read_case(self, path, error), error);
}

/* Making the mesh may take long, so it comes after every check that can do without it. */
static panta_status fit_to_mesh(loading *self, panta_error *error) {
  panta_case *setup = &self->draft.setup;
  if (panta_mesh_create(&setup->recipe, &setup->mesh, error) != PANTA_OK) {
    panta_error_prefix(error, "%s: mesh: ", setup->path);
    return PANTA_BAD_INPUT;
  }
  const int dim = self->functions.dim = setup->mesh.dim;
  PANTA_TRY(panta_functions_read_constants(&self->functions, error));
  PANTA_TRY(
      in_file(self, panta_require_planar(dim, "gravity", setup->problem.gravity[2], error), error));
  PANTA_TRY(in_file(self, panta_rules_bind_boundaries(&self->draft, error), error));
  PANTA_TRY(
      in_file(self, panta_ranks_agree(panta_rules_plan_output(&self->draft, error), error), error));
  PANTA_TRY(try_functions(&self->draft, error));
  PANTA_TRY(panta_rules_settle_relaxing_waves(setup, error));
  PANTA_TRY(panta_script_protect(&self->script, review_params, self, error));
  return panta_pool_check(&setup->pool, "the case", error);
}

panta_status panta_case_load(const char *path, int assignment_count, const char *const *assignments,
                             const panta_registry *registry, panta_case **loaded,
                             panta_error *error) {
  *loaded = NULL;
  loading *self = calloc(1, sizeof *self);
  PANTA_REQUIRE(self, error, PANTA_BAD_INPUT, "out of memory for the case");
  panta_case *setup = &self->draft.setup;
  self->assignment_count = assignment_count;
  self->assignments = assignments;
  self->reader = (panta_reader){
      .setup = setup, .pool = &setup->pool, .registry = registry, .functions = &self->functions};
  panta_status status = read_in_turn(self, path, error);
  if (status == PANTA_OK)
    status = panta_case_compare_ranks(setup, error);
  if (status == PANTA_OK)
    status = panta_ranks_agree(fit_to_mesh(self, error), error);
  if (status == PANTA_OK)
    status = panta_case_compare_ranks(setup, error);
  if (status == PANTA_OK)
    *loaded = setup;
  else
    panta_case_free(setup);
  return status;
}

void panta_case_free(panta_case *loaded) {
  if (!loaded)
    return;
  loading *self = (loading *)loaded;
  panta_boundary *boundaries = self->draft.boundaries.items;
  for (int n = 0; n < self->draft.boundaries.count; n++)
    panta_instance_release(&boundaries[n].condition);
  panta_source_term *sources = self->draft.sources.items;
  for (int n = 0; n < self->draft.sources.count; n++)
    panta_instance_release(&sources[n].plugin);
  panta_instance_release(&loaded->problem.eos);
  panta_instance_release(&loaded->problem.rheology);
  panta_instance_release(&loaded->problem.motion);
  panta_instance_release(&loaded->problem.scheme.flux);
  panta_instance_release(&loaded->problem.scheme.limiter);
  if (loaded->script)
    panta_script_close(loaded->script);
  panta_mesh_free(&loaded->mesh);
  panta_pool_free(&loaded->pool);
  free(self);
}

panta_status panta_case_create_solver(panta_case *setup, panta_solver **solver,
                                      panta_error *error) {
  PANTA_TRY(panta_ranks_agree(panta_script_enter(setup->script, error), error));
  const panta_status status = panta_solver_create(&setup->problem, &setup->mesh, solver, error);
  return panta_ranks_agree(panta_script_leave(setup->script, status, error), error);
}
