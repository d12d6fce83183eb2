#include "unit.h"

#include "output/checkpoint/archive.h"
#include "output/files/number.h"
#include "output/files/series.h"
#include "output/schedule.h"

#include "base/text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool reads_back(double value) {
  char text[PANTA_NUMBER_SIZE], *end = NULL;
  const char *written = panta_number_format(text, value);
  return strtod(text, &end) == value && end == written && *end == '\0';
}

UNIT_TEST(numbers_read_back_exactly) {
  int failures = 0;
  for (int n = 0; n < 200000; n++) {
    const int exponent = (int)(n % 2 ? unit_random(-1074, 1023) : unit_random(-40, 60));
    failures += !reads_back(ldexp(unit_random(-2, 2) + unit_random(0, 1e-9), exponent));
  }
  for (int exponent = -1074; exponent < 1024; exponent++) {
    const double edges[] = {ldexp(1, exponent), pow(10, floor(exponent * 0.301))};
    for (int k = 0; k < 2; k++)
      failures += !reads_back(edges[k]) + !reads_back(nextafter(edges[k], 0)) +
                  !reads_back(nextafter(edges[k], INFINITY));
  }
  CU_ASSERT_EQUAL(failures, 0);
  CU_ASSERT(reads_back(DBL_MAX) && reads_back(-INFINITY));
}

UNIT_TEST(numbers_look_as_printf_writes_them) {
  const double values[] = {0,    1,    -2.5, 100,    0.1,    1e-4,      1e-5,
                           1e16, 1e17, 1e22, 1e-300, 123456, 0.00390625};
  for (size_t n = 0; n < sizeof values / sizeof *values; n++) {
    char text[PANTA_NUMBER_SIZE], expected[PANTA_NUMBER_SIZE];
    panta_number_format(text, values[n]);
    snprintf(expected, sizeof expected, "%.17g", values[n]);
    CU_ASSERT_STRING_EQUAL(text, expected);
  }
}

static void expect_targets(panta_schedule schedule, int count, const panta_target *expected) {
  double time = 0;
  for (int n = 0; n < count; n++) {
    const panta_target target = panta_schedule_next(&schedule, time, time);
    UNIT_NEAR(target.time, expected[n].time, 0);
    CU_ASSERT_EQUAL(target.frame, expected[n].frame);
    CU_ASSERT_EQUAL(target.checkpoint, expected[n].checkpoint);
    /* A restart just short of the target aims at the same one. */
    const panta_target again = panta_schedule_next(&schedule, nextafter(target.time, 0), time);
    CU_ASSERT(again.time == target.time && again.checkpoint == target.checkpoint);
    time = target.time;
  }
  UNIT_NEAR(time, schedule.stop, 0);
}

UNIT_TEST(targets_are_the_multiples_that_a_user_would_write) {
  const panta_target expected[] = {{0.1, true, false},
                                   {0.15, false, true},
                                   {0.2, true, false},
                                   {0.3, true, true},
                                   {0.35, false, false}};
  expect_targets((panta_schedule){0.35, 0.1, 0.15}, 5, expected);
  expect_targets((panta_schedule){7, INFINITY, INFINITY}, 1, &(panta_target){7, false, false});
}

UNIT_TEST(nearly_coincident_targets_are_one) {
  const panta_target early[] = {{0.3333333, true, true}, {0.6666666, true, true}, {1, true, true}};
  expect_targets((panta_schedule){1, 0.3333333, 0.333333}, 3, early);
  expect_targets((panta_schedule){1, 0.3333333, 0.333334}, 3, early);
}

static panta_text read_whole(const char *path, panta_pool *pool) {
  panta_error error;
  panta_text text;
  UNIT_OK(panta_text_read_bytes(path, pool, &text, &error), &error);
  return text;
}

UNIT_TEST(a_table_is_cut_back_to_its_whole_rows_before_a_restart) {
  const char *const before[] = {"t,a\n0,1\n0.5,2\n0.75,3\n", "t,a\n0,1\n0.5,2\n0.",
                                "t,a\n0,1\n0.5,2\n"};
  for (int n = 0; n < 3; n++) {
    panta_error error;
    panta_folder folder;
    const char *path = unit_write_file("a.csv", before[n], strlen(before[n]));
    UNIT_OK(panta_folder_open(unit_scratch_path("."), &folder, &error), &error);
    UNIT_OK(panta_folder_adopt(&folder, "a.csv", &error), &error);
    panta_series series = {"a.csv", 2, "t,a\n", (double[]){1, 4}, NULL, {""}};
    UNIT_OK(panta_series_open(&series, &folder, 0.5, &error), &error);
    UNIT_OK(panta_series_append(&series, &error), &error);
    panta_series_close(&series);
    CU_ASSERT_STRING_EQUAL(read_whole(path, &folder.pool).data, "t,a\n0,1\n0.5,2\n1,4\n");
    panta_folder_close(&folder);
  }
}

enum { VALUES = 20 };

static bool read_archive(const char *path, double values[VALUES]) {
  panta_archive archive = panta_archive_open(path);
  panta_archive_get(&archive, "cells/rho", PANTA_ITEM_REAL, VALUES, values);
  panta_archive_close(&archive);
  return !archive.failed;
}

UNIT_TEST(no_damage_to_an_archive_changes_a_value_unnoticed) {
  double values[VALUES], read[VALUES];
  for (int n = 0; n < VALUES; n++)
    values[n] = unit_random(-1, 1);
  const char *path = unit_scratch_path("whole.h5");
  panta_archive archive = panta_archive_create(path);
  panta_archive_put(&archive, "cells/rho", PANTA_ITEM_REAL, VALUES, values);
  panta_archive_close(&archive);
  UNIT_REQUIRE(!archive.failed && read_archive(path, read));

  panta_pool pool = {0};
  const panta_text file = read_whole(path, &pool);
  int refused = 0, wrong = 0;
  for (size_t at = 0; at < file.size; at += 7) {
    file.data[at] ^= 0x10;
    const bool is_read = read_archive(unit_write_file("damaged.h5", file.data, file.size), read);
    file.data[at] ^= 0x10;
    refused += !is_read;
    for (int n = 0; is_read && n < VALUES; n++)
      wrong += read[n] != values[n];
  }
  CU_ASSERT(refused > VALUES && wrong == 0);
  CU_ASSERT(!read_archive(unit_write_file("short.h5", file.data, file.size - 1), read));
  panta_pool_free(&pool);
}
