#include "unit.h"

#include "base/memory.h"
#include "base/names.h"

#include <math.h>

UNIT_TEST(nearest_name_forgives_a_swap_and_case) {
  const char *const names[] = {"minmod", "mc", "eno", "none"};
  CU_ASSERT_STRING_EQUAL(panta_nearest_name("mnimod", names, 4), "minmod");
  CU_ASSERT_STRING_EQUAL(panta_nearest_name("ENO", names, 4), "eno");
  CU_ASSERT_PTR_NULL(panta_nearest_name("eno", names, 0));
}

UNIT_TEST(pool_arrays_are_aligned_zeroed_and_padded) {
  panta_pool pool = {0};
  for (size_t count = 1; count < 100000; count *= 7) {
    const double *array = PANTA_ARRAY(&pool, double, count);
    UNIT_REQUIRE(array);
    CU_ASSERT_EQUAL((uintptr_t)array % 64, 0);
    UNIT_NEAR(array[count + PANTA_PADDING - 1], 0, 0);
  }
  panta_pool_free(&pool);
}

UNIT_TEST(pool_reports_an_impossible_size) {
  panta_pool pool = {0};
  panta_error error;
  CU_ASSERT_PTR_NULL(PANTA_ARRAY(&pool, double, SIZE_MAX / 2));
  CU_ASSERT_EQUAL(panta_pool_check(&pool, "the mesh", &error), PANTA_BAD_INPUT);
  UNIT_CONTAINS(error.message, "the mesh");
}

UNIT_TEST(pool_arrays_of_every_size_keep_their_values_when_others_are_dropped) {
  enum { ARRAYS = 60 };
  panta_pool pool = {0};
  double *array[ARRAYS];
  size_t count[ARRAYS], wrong = 0;
  for (int n = 0; n < ARRAYS; n++) {
    count[n] = (size_t)exp(unit_random(n % 2 ? 0 : 11, 13.5));
    array[n] = (n % 5 ? panta_pool_array : panta_pool_reserve)(&pool, count[n], sizeof(double));
    UNIT_REQUIRE(array[n] && (uintptr_t)array[n] % 64 == 0);
    for (size_t i = 0; i < count[n] + PANTA_PADDING; i++) {
      wrong += array[n][i] != 0;
      array[n][i] = n + 1;
    }
  }
  for (int n = 0; n < ARRAYS; n += 3)
    panta_pool_drop(&pool, array[n]);
  for (int n = 0; n < ARRAYS; n++)
    for (size_t i = 0; n % 3 && i < count[n] + PANTA_PADDING; i++)
      wrong += array[n][i] != n + 1;
  CU_ASSERT_EQUAL(wrong, 0);
  panta_pool_free(&pool);
}
