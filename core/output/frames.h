/* Frames in VTK's XML format, and the PVD file that lists them. */
#ifndef PANTA_OUTPUT_FRAMES_H
#define PANTA_OUTPUT_FRAMES_H

#include "case/case.h"
#include "output/folder.h"
#include "output/solution.h"

#define PANTA_FRAME_LIST "fields.pvd"
extern const panta_family panta_frame_files;

/* Writes the present state as the frame of that number. */
panta_status panta_frame_write(panta_folder *folder, int number, const panta_case *setup,
                               const panta_solution *solution, panta_error *error);

/* Lists frame n at times[n]; a time that is NaN leaves its frame out. */
panta_status panta_frame_list_write(panta_folder *folder, int count, const double *times,
                                    panta_error *error);

#endif
