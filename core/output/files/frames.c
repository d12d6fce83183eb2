#include "output/files/frames.h"

#include "output/files/number.h"
#include "output/together.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define PREFIX "fields_"

static panta_name name_with(int64_t number, const char *suffix) {
  return panta_family_name(&(panta_family){PREFIX, suffix, 4}, number);
}

static panta_name piece_name(int64_t number, long rank) {
  char suffix[32];
  snprintf(suffix, sizeof suffix, "_%ld.vtu", rank);
  return name_with(number, suffix);
}

panta_name panta_frame_name(const panta_folder *folder, int number) {
  const panta_name joined = name_with(number, ".pvtu");
  return panta_folder_owns(folder, joined.text) && panta_folder_has(folder, joined.text)
             ? joined
             : name_with(number, ".vtu");
}

int64_t panta_frame_number(const char *name) {
  if (strncmp(name, PREFIX, strlen(PREFIX)) != 0)
    return -1;
  char *rest = NULL;
  const int64_t number = strtoll(name + strlen(PREFIX), &rest, 10);
  const panta_name expected =
      rest[0] == '_' && isdigit((unsigned char)rest[1])
          ? piece_name(number, strtol(rest + 1, NULL, 10))
          : name_with(number, strcmp(rest, ".pvtu") == 0 ? ".pvtu" : ".vtu");
  return strcmp(name, expected.text) == 0 ? number : -1;
}

/* Of the whole mesh, for a negative rank. */
static panta_name grid_name(const char *stem, int rank, const char *suffix) {
  panta_name name;
  if (rank < 0)
    snprintf(name.text, sizeof name.text, "%.200s%s", stem, suffix);
  else
    snprintf(name.text, sizeof name.text, "%.200s_%d%s", stem, rank, suffix);
  return name;
}

static panta_status write_piece(panta_folder *folder, panta_vtu_writer *writer, const char *name,
                                const panta_solution *solution, panta_vtu_content content,
                                panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, name, &draft, error));
  return panta_vtu_write(writer, solution, content, draft.stream)
             ? panta_draft_commit(&draft, error)
             : panta_draft_fail(&draft, error);
}

static panta_status claim_pieces(panta_folder *folder, const char *stem, panta_error *error) {
  for (int rank = 0; rank < panta_rank_count(); rank++)
    PANTA_TRY(panta_folder_claim(folder, grid_name(stem, rank, ".vtu").text, error));
  return PANTA_OK;
}

static panta_status join_pieces(panta_folder *folder, const char *stem,
                                const panta_solution *solution, panta_vtu_content content,
                                panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, grid_name(stem, -1, ".pvtu").text, &draft, error));
  panta_pvtu_write(solution, content, stem, panta_rank_count(), draft.stream);
  return panta_draft_commit(&draft, error);
}

panta_status panta_grid_write(panta_folder *folder, panta_vtu_writer *writer, const char *stem,
                              const panta_solution *solution, panta_vtu_content content,
                              panta_error *error) {
  if (panta_rank_count() == 1)
    return write_piece(folder, writer, grid_name(stem, -1, ".vtu").text, solution, content, error);
  PANTA_TRY(PANTA_ON_ROOT(claim_pieces(folder, stem, error), error));
  const panta_name piece = grid_name(stem, panta_rank(), ".vtu");
  PANTA_TRY(
      panta_ranks_agree(write_piece(folder, writer, piece.text, solution, content, error), error));
  return PANTA_ON_ROOT(join_pieces(folder, stem, solution, content, error), error);
}

panta_status panta_frame_write(panta_folder *folder, panta_vtu_writer *writer, int number,
                               const panta_case *setup, const panta_solution *solution,
                               panta_error *error) {
  panta_vtu_array arrays[PANTA_MOST_FIELDS];
  int count = 0;
  for (int field = 0; field < PANTA_MOST_FIELDS; field++)
    if (setup->output.fields[field])
      arrays[count++] = (panta_vtu_array){.field = field};
  return panta_grid_write(folder, writer, name_with(number, "").text, solution,
                          (panta_vtu_content){count, arrays}, error);
}

panta_name panta_frame_piece_name(const panta_folder *folder, int number, int piece) {
  const panta_name whole = panta_frame_name(folder, number);
  if (strstr(whole.text, ".pvtu"))
    return piece_name(number, piece);
  return piece == 0 ? whole : (panta_name){""};
}

panta_status panta_frame_list_write(panta_folder *folder, int count, const double *times,
                                    panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, PANTA_FRAME_LIST, &draft, error));
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
        draft.stream);
  char time[PANTA_NUMBER_SIZE];
  for (int n = 0; n < count; n++)
    if (!isnan(times[n]))
      fprintf(draft.stream, "<DataSet timestep=\"%s\" part=\"0\" file=\"%s\"/>\n",
              panta_number_format_short(time, times[n]), panta_frame_name(folder, n).text);
  fputs("</Collection>\n</VTKFile>\n", draft.stream);
  return panta_draft_commit(&draft, error);
}
