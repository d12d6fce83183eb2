#include "output/earlier/state.h"

#include "base/log.h"
#include "mesh/geometry.h"
#include "output/checkpoint/checkpoint.h"
#include "output/together.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define GET(location, ...)                                                                         \
  panta_stored_array(&state->stored, archive, PANTA_AT_##location, &state->pool, __VA_ARGS__)

static void get_flow(panta_earlier_state *state, panta_archive *archive,
                     const panta_problem *problem) {
  const panta_mesh *mesh = &state->stored.mesh;
  double progress[6] = {0}, reference[2] = {0};
  panta_archive_get(archive, "run/progress", PANTA_ITEM_REAL, 6, progress);
  panta_archive_get(archive, "run/reference", PANTA_ITEM_REAL, 2, reference);
  state->time = progress[0];
  state->p = GET(VERTICES, "vertices/p");
  const double *rho = state->cell[PANTA_RHO] = GET(CELLS, "cells/rho");
  archive->failed |= !rho || !state->p;
  if (archive->failed)
    return;
  for (panta_index v = 0; v < mesh->vertices; v++)
    state->p[v] += reference[0] - problem->material.p_ref;
  for (int k = 0; k < mesh->dim; k++) {
    double *u = state->cell[PANTA_VELOCITY + k] = GET(CELLS, "cells/momentum_%c", "xyz"[k]);
    for (panta_index c = 0; u && c < mesh->cells; c++)
      u[c] /= rho[c];
    state->cell[PANTA_J + k] = GET(CELLS, "cells/J%d", k + 1);
  }
  for (int n = 0; n < 9; n++)
    state->cell[PANTA_A + n] = GET(CELLS, "cells/A%d%d", n / 3 + 1, n % 3 + 1);
  for (int k = 0; k < problem->scalar_count; k++)
    state->cell[PANTA_SCALARS + k] = GET(CELLS, "cells/scalar_%s", problem->scalars[k].name);
}

static void get_solid(panta_earlier_state *state, panta_archive *archive) {
  const panta_mesh *mesh = &state->stored.mesh;
  double *mass = GET(CELLS, "cells/solid_mass");
  const double *expansion = state->expansion = GET(VERTICES, "vertices/solid_expansion");
  if (!mass || !expansion || !state->stored.displacement[0])
    return;
  for (panta_index c = 0; c < mesh->cells; c++) {
    double volume = 0;
    for (int side = 0; side <= (mesh->cell_slot[0][c] != mesh->cell_slot[1][c]); side++)
      volume += panta_element_simplex(mesh, panta_slot_element(mesh->cell_slot[side][c])).volume;
    mass[c] *= (mesh->dim + 1) / volume;
  }
  bool has_moved = false; /* a run that went on with the explicit scheme has the arrays too */
  for (int k = 0; k < mesh->dim; k++) {
    const double *own = state->displacement[k] =
        GET(CELLS, "cells/solid_displacement_%c", "xyz"[k]);
    state->acceleration[k] = GET(CELLS, "cells/solid_acceleration_%c", "xyz"[k]);
    for (panta_index c = 0; own && c < mesh->cells; c++)
      has_moved |= own[c] != 0;
  }
  for (int n = 0; n < 9; n++)
    state->distortion[n] = GET(ELEMENTS, "elements/solid_A%d%d", n / 3 + 1, n % 3 + 1);
  state->first_rho = has_moved ? mass : NULL;
}

static panta_status get_state(const panta_case *setup, const char *path, panta_archive *archive,
                              panta_earlier_state *state, panta_error *error) {
  PANTA_REQUIRE(panta_has_stored_mesh(archive) || archive->failed, error, PANTA_BAD_INPUT,
                "%s is of an earlier release, and holds no mesh; run that case with --restart to "
                "a slightly later time.stop, which writes one that does",
                path);
  PANTA_TRY(panta_stored_mesh_get(archive, path, &state->pool, &state->stored, error));
  get_flow(state, archive, &setup->problem);
  if (!archive->failed)
    get_solid(state, archive);
  return panta_ranks_check_pool(&state->pool, "the earlier run's state", error);
}

static panta_status check_folder(const char *path, int count, panta_error *error) {
  PANTA_REQUIRE(access(path, R_OK) == 0, error, PANTA_BAD_INPUT,
                "cannot read the folder %s: %s; a relative path starts at the case's file, and a "
                "restart needs the folder too",
                path, strerror(errno));
  PANTA_REQUIRE(count > 0, error, PANTA_BAD_INPUT,
                "%s has no checkpoint; name the output folder of a run that finished or was "
                "stopped",
                path);
  return PANTA_OK;
}

static panta_status read_newest(const panta_case *setup, panta_pool *pool,
                                panta_earlier_state *state, panta_error *error) {
  const panta_folder folder = {.path = setup->initial_from};
  int64_t *numbers = NULL;
  int count =
      panta_is_root() ? panta_folder_list(&folder, &panta_checkpoint_files, pool, &numbers) : 0;
  PANTA_TRY(PANTA_ON_ROOT(check_folder(folder.path, count, error), error));
  panta_ranks_broadcast(&count, sizeof count, 0);
  for (int n = 0;; n++) {
    int64_t step = numbers ? numbers[n] : 0;
    panta_ranks_broadcast(&step, sizeof step, 0);
    const panta_name name = panta_family_name(&panta_checkpoint_files, step);
    const panta_path path = panta_folder_path(&folder, name.text);
    panta_archive archive = panta_archive_open(path.text);
    const panta_status status = get_state(setup, path.text, &archive, state, error);
    panta_archive_close(&archive);
    state->checkpoint = panta_pool_format(&state->pool, "%s", name.text);
    if (status != PANTA_OK || !archive.failed)
      return status;
    PANTA_REQUIRE(n + 1 < count, error, PANTA_BAD_INPUT,
                  "%s is damaged or cannot be read, and there is no earlier checkpoint; put back "
                  "a copy",
                  path.text);
    panta_warning("the checkpoint %s is damaged; starting from the one before it", path.text);
    panta_earlier_state_free(state);
  }
}

panta_status panta_earlier_state_read(const panta_case *setup, panta_earlier_state *state,
                                      panta_error *error) {
  *state = (panta_earlier_state){0};
  panta_pool pool = {0};
  const panta_status status = read_newest(setup, &pool, state, error);
  panta_pool_free(&pool);
  return status;
}

void panta_earlier_state_free(panta_earlier_state *state) {
  panta_mesh_free(&state->stored.mesh);
  panta_pool_free(&state->pool);
  *state = (panta_earlier_state){0};
}
