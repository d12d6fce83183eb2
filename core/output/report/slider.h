/* Pictures of the frames, read back from their files, with a slider through them. */
#ifndef PANTA_OUTPUT_REPORT_SLIDER_H
#define PANTA_OUTPUT_REPORT_SLIDER_H

#include "output/outcome.h"
#include "output/report/picture.h"

/* On the root. `view` is of the present mesh, and so are its `marks`. With only a first and a last
 * frame it writes nothing. */
void panta_slider_write(const panta_outcome *outcome, const panta_folder *folder, panta_view view,
                        const double *marks, FILE *page);

#endif
