#include "kernels/variant.h"

#define QUOTE(text) #text
#define NAME_OF(path) QUOTE(path)
#define ENTRY(name, job) .name = VARIANT(name),

const panta_kernels VARIANT(kernels) = {.path = NAME_OF(PANTA_PATH),
                                        .uses_vicinities = USES_VICINITIES,
                                        .boundary_flux = VARIANT(boundary_flux),
                                        PANTA_RANGE_KERNELS(ENTRY) PANTA_BLOCK_KERNELS(ENTRY)};
