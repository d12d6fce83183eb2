/* What GLM curl cleaning takes out of the cells of a batch of elements. */
#ifndef PANTA_KERNELS_TRANSPORT_CLEANING_H
#define PANTA_KERNELS_TRANSPORT_CLEANING_H

#include "kernels/transport/dual_faces.h"

/* Sets the variables that are cleaned, and their cleaning fields. */
void VARIANT(clean_elements)(const panta_transport_job *job, panta_index first,
                             corner_outflows *outflows);

#endif
