/* The files of frames, and the PVD file that lists them. One rank writes a frame as fields_N.vtu;
 * several write fields_N_RANK.vtu each, and fields_N.pvtu joins those. */
#ifndef PANTA_OUTPUT_FILES_FRAMES_H
#define PANTA_OUTPUT_FILES_FRAMES_H

#include "output/files/folder.h"
#include "output/files/vtu.h"

#define PANTA_FRAME_LIST "fields.pvd"

/* Collective. Writes STEM.vtu, or on several ranks its pieces and STEM.pvtu. */
panta_status panta_grid_write(panta_folder *folder, panta_vtu_writer *writer, const char *stem,
                              const panta_solution *solution, panta_vtu_content content,
                              panta_error *error);

/* Collective. Writes the present state as the frame of that number. */
panta_status panta_frame_write(panta_folder *folder, panta_vtu_writer *writer, int number,
                               const panta_case *setup, const panta_solution *solution,
                               panta_error *error);

/* The file that opens a frame, on however many ranks it was written. */
panta_name panta_frame_name(const panta_folder *folder, int number);

/* A file with its elements. Past the last piece, no file has the name. */
panta_name panta_frame_piece_name(const panta_folder *folder, int number, int piece);

/* Of the frame that a file is a part of; negative for any other file. */
int64_t panta_frame_number(const char *name);

/* Lists frame n at times[n]; a time that is NaN leaves its frame out. */
panta_status panta_frame_list_write(panta_folder *folder, int count, const double *times,
                                    panta_error *error);

#endif
