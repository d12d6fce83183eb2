#include "kernels/variant.h"

#define QUOTE(text) #text
#define NAME_OF(path) QUOTE(path)
#define ENTRY(name) .name = VARIANT(name),

const panta_kernels VARIANT(kernels) = {.path = NAME_OF(PANTA_PATH),
                                        .transport_block = VARIANT(transport_block),
                                        .boundary_flux = VARIANT(boundary_flux),
                                        PANTA_RANGE_KERNELS(ENTRY)};
