#include "kernels/kernels.h"

#include <stdlib.h>
#include <string.h>

extern const panta_kernels panta_kernels_plain_2d, panta_kernels_plain_3d;
extern const panta_kernels panta_kernels_avx2_2d, panta_kernels_avx2_3d;
extern const panta_kernels panta_kernels_avx512_2d, panta_kernels_avx512_3d;

panta_status panta_kernels_select(int dim, const panta_kernels **kernels, panta_error *error) {
  const panta_kernels *usable[3] = {dim == 2 ? &panta_kernels_plain_2d : &panta_kernels_plain_3d};
  int count = 1;
#ifdef PANTA_VECTOR_PATHS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    usable[count++] = dim == 2 ? &panta_kernels_avx2_2d : &panta_kernels_avx2_3d;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    usable[count++] = dim == 2 ? &panta_kernels_avx512_2d : &panta_kernels_avx512_3d;
#endif
  const char *wanted = getenv("PANTA_SIMD");
  for (int n = count - 1; n >= 0; n--)
    if (!wanted || !*wanted || strcmp(wanted, usable[n]->path) == 0) {
      *kernels = usable[n];
      return PANTA_OK;
    }
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "PANTA_SIMD=%s cannot run here; of plain, avx2 and avx512, the widest that "
                    "can is %s",
                    wanted, usable[count - 1]->path);
}
