#include "output/checkpoint/checkpoint.h"

#include "base/log.h"
#include "output/checkpoint/stored_mesh.h"
#include "output/together.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const panta_family panta_checkpoint_files = {"checkpoint_", ".h5", 8};

/* Raise it only for a file that earlier releases would misread; new arrays need no new format. */
static const uint64_t FORMAT = 1;

enum { SIZES = 4, TOTALS = 7 };

typedef struct checkpoint {
  const char *path;
  const panta_case *setup;
  const char *scalars; /* their names */
  panta_archive archive;
  int record_count;
  const panta_record *records;
  panta_transfer transfer;
  panta_pool pool;
} checkpoint;

/* Such as "dye, fuel". */
static const char *list_scalars(const panta_problem *problem, panta_pool *pool) {
  const char *list = "";
  for (int n = 0; list && n < problem->scalar_count; n++)
    list = panta_pool_format(pool, "%s%s%s", list, n > 0 ? ", " : "", problem->scalars[n].name);
  return list;
}

static panta_status prepare(checkpoint *self, panta_solver *solver, const panta_memo *memo,
                            panta_error *error) {
  self->scalars = list_scalars(&self->setup->problem, &self->pool);
  PANTA_TRY(panta_ranks_check_pool(&self->pool, "a checkpoint", error));
  self->records = panta_solver_records(solver, &self->record_count);
  PANTA_TRY(panta_transfer_prepare(&self->setup->mesh, &self->pool, &self->transfer, error));
  for (int n = 0; n < self->record_count; n++)
    PANTA_TRY(panta_transfer_admit(&self->transfer, self->records[n].location, &self->pool, error));
  for (int n = 0; n < memo->averages->count; n++)
    PANTA_TRY(panta_transfer_admit(&self->transfer, memo->averages->records[n].location,
                                   &self->pool, error));
  return PANTA_OK;
}

static panta_name array_name(const panta_record *record) {
  static const char *const groups[] = {[PANTA_AT_RUN] = "run",
                                       [PANTA_AT_CELLS] = "cells",
                                       [PANTA_AT_VERTICES] = "vertices",
                                       [PANTA_AT_POINTS] = "points",
                                       [PANTA_AT_BOUNDARY_FACES] = "boundary_faces",
                                       [PANTA_AT_ELEMENTS] = "elements",
                                       [PANTA_AT_CACHE] = "cache"};
  panta_name name;
  snprintf(name.text, sizeof name.text, "%s/%s", groups[record->location], record->name);
  return name;
}

static void list_sizes(const panta_mesh *mesh, uint64_t sizes[SIZES]) {
  sizes[0] = mesh->whole.elements, sizes[1] = mesh->whole.cells;
  sizes[2] = mesh->whole.vertices, sizes[3] = mesh->whole.points;
}

/* One "key = value" a line, with a line end before the first too. */
static char *list_settings(const panta_case *setup, panta_pool *pool) {
  size_t length = 2;
  for (int n = 0; n < setup->setting_count; n++)
    length += strlen(setup->settings[n].key) + strlen(setup->settings[n].value) + 4;
  char *text = PANTA_ARRAY(pool, char, length), *end = text ? stpcpy(text, "\n") : NULL;
  for (int n = 0; end && n < setup->setting_count; n++)
    end = stpcpy(
        stpcpy(stpcpy(stpcpy(end, setup->settings[n].key), " = "), setup->settings[n].value), "\n");
  return text;
}

static void put_text(panta_archive *archive, const char *name, const char *text) {
  panta_archive_put(archive, name, PANTA_ITEM_LETTER, strlen(text), text);
}

static const char *const finding_names[PANTA_FINDINGS] = {
    "warnings/rejections", "warnings/density", "warnings/tangling", "warnings/sharp_layer",
    "warnings/undamped_sound"};

static void put_description(checkpoint *self, const char *settings, const panta_memo *memo) {
  panta_archive *archive = &self->archive;
  const panta_totals *start = &memo->initial;
  const double totals[TOTALS] = {start->volume,           start->mass,        start->momentum[0],
                                 start->momentum[1],      start->momentum[2], start->energy,
                                 start->mechanical_energy};
  const uint64_t numbering = panta_numbering_fingerprint(&self->setup->mesh);
  uint64_t sizes[SIZES];
  list_sizes(&self->setup->mesh, sizes);
  panta_archive_put(archive, "format", PANTA_ITEM_WHOLE, 1, &FORMAT);
  put_text(archive, "release", PACKAGE_VERSION);
  put_text(archive, "settings", settings);
  for (int kind = 0; kind < PANTA_FINDINGS; kind++)
    if (memo->findings.of[kind].message[0])
      put_text(archive, finding_names[kind], memo->findings.of[kind].message);
  panta_archive_put(archive, "mesh/sizes", PANTA_ITEM_WHOLE, SIZES, sizes);
  panta_archive_put(archive, "mesh/fingerprint", PANTA_ITEM_WHOLE, 1, &memo->mesh_fingerprint);
  panta_archive_put(archive, "mesh/numbering", PANTA_ITEM_WHOLE, 1, &numbering);
  panta_archive_put(archive, "output/reached", PANTA_ITEM_REAL, 1, &memo->reached);
  panta_archive_put(archive, "output/initial_totals", PANTA_ITEM_REAL, TOTALS, totals);
  panta_archive_put(archive, "output/frame_times", PANTA_ITEM_REAL, (size_t)memo->frame_count,
                    memo->frame_times);
  const panta_problem *problem = &self->setup->problem;
  if (problem->scalar_count == 0)
    return;
  put_text(archive, "scalars", self->scalars);
  panta_archive_put(archive, "output/initial_scalar_totals", PANTA_ITEM_REAL,
                    (size_t)problem->scalar_count, start->scalars);
}

static void put_records(checkpoint *self, int count, const panta_record *records) {
  for (int n = 0; n < count; n++)
    panta_transfer_put(&self->transfer, &records[n], array_name(&records[n]).text, &self->archive);
}

static panta_status commit(const panta_archive *archive, panta_draft *draft, panta_error *error) {
  errno = archive->cause;
  if (archive->failed || fsync(fileno(draft->stream)) != 0)
    return panta_draft_fail(draft, error);
  return panta_draft_commit(draft, error);
}

static panta_status write_file(checkpoint *self, panta_folder *folder, panta_solver *solver,
                               const panta_memo *memo, panta_error *error) {
  const char *settings = list_settings(self->setup, &self->pool);
  if (prepare(self, solver, memo, error) != PANTA_OK)
    return PANTA_CANNOT_WRITE;
  const panta_name name =
      panta_family_name(&panta_checkpoint_files, panta_solver_progress(solver)->steps);
  panta_draft draft = {0};
  PANTA_TRY(PANTA_ON_ROOT(panta_draft_begin(folder, name.text, &draft, error), error));
  self->archive = panta_archive_create(draft.temporary.text);
  put_description(self, settings, memo);
  put_records(self, self->record_count, self->records);
  put_records(self, memo->averages->count, memo->averages->records);
  if (memo->averages->count > 0)
    put_text(&self->archive, "output/averages", memo->averages->subject);
  if (panta_stored_mesh_put(&self->transfer, solver, memo->first_position, &self->pool,
                            &self->archive, error) != PANTA_OK)
    self->archive.failed = true, self->archive.cause = ENOMEM;
  panta_archive_close(&self->archive);
  return PANTA_ON_ROOT(commit(&self->archive, &draft, error), error);
}

panta_status panta_checkpoint_write(panta_folder *folder, const panta_case *setup,
                                    panta_solver *solver, const panta_memo *memo,
                                    panta_error *error) {
  checkpoint self = {.setup = setup};
  const panta_status status = write_file(&self, folder, solver, memo, error);
  panta_pool_free(&self.pool);
  return status;
}

static const char *get_text(checkpoint *self, const char *name) {
  const int64_t length = panta_archive_count(&self->archive, name);
  char *text = length >= 0 ? PANTA_ARRAY(&self->pool, char, length + 1) : NULL;
  self->archive.failed |= panta_ranks_any(!text);
  if (!self->archive.failed)
    panta_archive_get(&self->archive, name, PANTA_ITEM_LETTER, (size_t)length, text);
  return text ? text : "";
}

static uint64_t get_whole(checkpoint *self, const char *name) {
  uint64_t value = 0;
  panta_archive_get(&self->archive, name, PANTA_ITEM_WHOLE, 1, &value);
  return value;
}

static panta_status check_origin(checkpoint *self, const panta_memo *memo, panta_error *error) {
  const uint64_t format = get_whole(self, "format");
  PANTA_REQUIRE(self->archive.failed || format <= FORMAT, error, PANTA_BAD_INPUT,
                "%s has checkpoint format %" PRIu64 ", and needs a later release of panta",
                self->path, format);
  uint64_t sizes[SIZES], stored_sizes[SIZES] = {0};
  list_sizes(&self->setup->mesh, sizes);
  panta_archive_get(&self->archive, "mesh/sizes", PANTA_ITEM_WHOLE, SIZES, stored_sizes);
  const bool is_same = get_whole(self, "mesh/fingerprint") == memo->mesh_fingerprint &&
                       memcmp(sizes, stored_sizes, sizeof sizes) == 0;
  PANTA_REQUIRE(self->archive.failed || is_same, error, PANTA_BAD_INPUT,
                "%s is a checkpoint of another mesh (it has %" PRIu64 " elements, this one %" PRIu64
                "%s); restart with the mesh of that run, or start afresh without --restart",
                self->path, stored_sizes[0], sizes[0],
                sizes[0] == stored_sizes[0] ? ", but they lie or connect differently" : "");
  return PANTA_OK;
}

static panta_status check_scalars(checkpoint *self, panta_error *error) {
  const char *stored =
      panta_archive_count(&self->archive, "scalars") < 0 ? "" : get_text(self, "scalars");
  PANTA_REQUIRE(self->archive.failed || strcmp(stored, self->scalars) == 0, error, PANTA_BAD_INPUT,
                "%s holds other scalars (%s) than this case (%s); restart with the scalars of that "
                "run, or start afresh without --restart",
                self->path, stored[0] ? stored : "none", self->scalars[0] ? self->scalars : "none");
  return PANTA_OK;
}

static bool starts_with(const char *key, const char *start) {
  return strncmp(key, start, strlen(start)) == 0;
}

/* The stored energies are differences that only these settings give a meaning. */
static bool defines_state(const char *key) {
  return starts_with(key, "material.eos") || strcmp(key, "material.p_ref") == 0 ||
         strcmp(key, "material.rho0") == 0;
}

/* Every release must spell those settings as the first did. */
static panta_status compare_settings(checkpoint *self, const char *stored, panta_memo *memo,
                                     panta_error *error) {
  for (int n = 0; n < self->setup->setting_count; n++) {
    const panta_setting *now = &self->setup->settings[n];
    const char *lead = panta_pool_format(&self->pool, "\n%s = ", now->key);
    const char *before = lead ? strstr(stored, lead) : NULL;
    if (!before || strcmp(now->key, "time.stop") == 0 || strcmp(now->key, "time.max_steps") == 0)
      continue;
    before += strlen(lead);
    if (strncmp(before, now->value, strlen(now->value)) == 0 && before[strlen(now->value)] == '\n')
      continue;
    const int length = (int)strcspn(before, "\n");
    PANTA_REQUIRE(!defines_state(now->key), error, PANTA_BAD_INPUT,
                  "%s was written with %s = %.*s, and its state has no meaning with %s; set it "
                  "back, or start afresh without --restart",
                  self->path, now->key, length, before, now->value);
    memo->has_other_probes |= starts_with(now->key, "output.probes");
    memo->has_other_tracers |= starts_with(now->key, "output.tracers");
    memo->has_other_pivots |= starts_with(now->key, "output.moments");
    /* A parameter may only have moved the stop, and the summary is then an unbroken run's. */
    const bool is_param = starts_with(now->key, "param.");
    (is_param ? panta_passing_warning : panta_warning)(
        "%s was %.*s before the restart, and is now %s", now->key, length, before, now->value);
  }
  return PANTA_OK;
}

static panta_status get_record(checkpoint *self, const panta_record *record, panta_error *error) {
  const panta_name name = array_name(record);
  const int64_t count = panta_archive_count(&self->archive, name.text);
  if (self->archive.failed || (count < 0 && record->is_optional))
    return PANTA_OK;
  PANTA_REQUIRE(count >= 0 || record->location == PANTA_AT_CACHE, error, PANTA_BAD_INPUT,
                "%s has no %s, which this case needs; restart with the material, scheme, motion "
                "and output.fields of that run, or start afresh without --restart",
                self->path, name.text);
  panta_transfer_get(&self->transfer, record, name.text, &self->archive);
  return PANTA_OK;
}

static void get_memo(checkpoint *self, panta_memo *memo) {
  panta_archive *archive = &self->archive;
  double t[TOTALS] = {0};
  panta_archive_get(archive, "output/reached", PANTA_ITEM_REAL, 1, &memo->reached);
  panta_archive_get(archive, "output/initial_totals", PANTA_ITEM_REAL, TOTALS, t);
  memo->initial = (panta_totals){.volume = t[0],
                                 .mass = t[1],
                                 .momentum = {t[2], t[3], t[4]},
                                 .energy = t[5],
                                 .mechanical_energy = t[6]};
  if (self->setup->problem.scalar_count > 0)
    panta_archive_get(archive, "output/initial_scalar_totals", PANTA_ITEM_REAL,
                      (size_t)self->setup->problem.scalar_count, memo->initial.scalars);
  for (int kind = 0; kind < PANTA_FINDINGS; kind++) {
    const bool is_stored = panta_archive_count(archive, finding_names[kind]) >= 0;
    panta_error_set(&memo->findings.of[kind], "%s",
                    is_stored ? get_text(self, finding_names[kind]) : "");
  }
  const int64_t frames = panta_archive_count(archive, "output/frame_times");
  free(memo->frame_times);
  memo->frame_times = frames >= 0 && frames < INT_MAX ? calloc(frames + 1, sizeof(double)) : NULL;
  memo->frame_count = panta_ranks_any(!memo->frame_times) ? 0 : (int)frames;
  panta_archive_get(archive, "output/frame_times", PANTA_ITEM_REAL, (size_t)memo->frame_count,
                    memo->frame_times);
}

static void get_averages(checkpoint *self, panta_kept_records *kept) {
  kept->is_restored = kept->count > 0 &&
                      panta_archive_count(&self->archive, "output/averages") >= 0 &&
                      strcmp(get_text(self, "output/averages"), kept->subject) == 0;
  for (int n = 0; kept->is_restored && n < kept->count; n++)
    panta_transfer_get(&self->transfer, &kept->records[n], array_name(&kept->records[n]).text,
                       &self->archive);
}

/* Damage is no error here, but leaves the archive failed. */
static panta_status read_file(checkpoint *self, panta_memo *memo, panta_error *error) {
  PANTA_TRY(check_origin(self, memo, error));
  PANTA_TRY(check_scalars(self, error));
  const bool same_numbering =
      get_whole(self, "mesh/numbering") == panta_numbering_fingerprint(&self->setup->mesh);
  const char *settings = get_text(self, "settings");
  get_memo(self, memo);
  get_averages(self, memo->averages);
  for (int n = 0; n < self->record_count; n++)
    if (self->records[n].location != PANTA_AT_CACHE || same_numbering)
      PANTA_TRY(get_record(self, &self->records[n], error));
  PANTA_REQUIRE(self->setup->problem.motion.is ||
                    panta_archive_count(&self->archive, "points/x") < 0,
                error, PANTA_BAD_INPUT,
                "%s holds a moved mesh, but this case has no motion; give it the motion of that "
                "run, or start afresh without --restart",
                self->path);
  return self->archive.failed ? PANTA_OK : compare_settings(self, settings, memo, error);
}

static panta_status resume_solver(const char *path, panta_solver *solver, panta_error *error) {
  const panta_status status = panta_ranks_agree(panta_solver_resume(solver, error), error);
  if (status != PANTA_OK)
    panta_error_prefix(error, "%s: ", path);
  return status;
}

static panta_status check_access(const char *path, panta_error *error) {
  PANTA_REQUIRE(access(path, R_OK) == 0, error, PANTA_BAD_INPUT, "cannot read %s: %s", path,
                strerror(errno));
  return PANTA_OK;
}

static panta_status read_newest(checkpoint *self, const panta_folder *folder, panta_solver *solver,
                                panta_memo *memo, int64_t *number, panta_error *error) {
  int64_t *numbers = NULL;
  int count = panta_is_root()
                  ? panta_folder_list(folder, &panta_checkpoint_files, &self->pool, &numbers)
                  : 0;
  panta_ranks_broadcast(&count, sizeof count, 0);
  PANTA_TRY(prepare(self, solver, memo, error));
  for (int n = 0; n < count; n++) {
    int64_t step = numbers ? numbers[n] : 0;
    panta_ranks_broadcast(&step, sizeof step, 0);
    const panta_name name = panta_family_name(&panta_checkpoint_files, step);
    const panta_path path = panta_folder_path(folder, name.text);
    PANTA_TRY(PANTA_ON_ROOT(check_access(path.text, error), error));
    self->path = path.text;
    self->archive = panta_archive_open(path.text);
    const panta_status status = panta_ranks_agree(read_file(self, memo, error), error);
    panta_archive_close(&self->archive);
    self->path = NULL;
    PANTA_TRY(status);
    if (!self->archive.failed) {
      *number = step;
      return resume_solver(path.text, solver, error);
    }
    PANTA_REQUIRE(n + 1 < count, error, PANTA_BAD_INPUT,
                  "the checkpoint %s is damaged, and there is no earlier one; put back a copy, or "
                  "start afresh without --restart",
                  path.text);
    panta_passing_warning("the checkpoint %s is damaged; trying the one before it", path.text);
  }
  return PANTA_OK;
}

panta_status panta_checkpoint_restore(const panta_folder *folder, const panta_case *setup,
                                      panta_solver *solver, panta_memo *memo, int64_t *number,
                                      panta_error *error) {
  checkpoint self = {.setup = setup};
  *number = -1;
  const panta_status status = read_newest(&self, folder, solver, memo, number, error);
  panta_pool_free(&self.pool);
  return status;
}
