#include "unit.h"

#include "base/csv.h"

#include <math.h>
#include <string.h>

static panta_status read_bytes(const char *bytes, size_t size, panta_csv *csv, panta_error *error) {
  return panta_csv_read(unit_write_file("table.csv", bytes, size), csv, error);
}

static void expect_table(const char *bytes, size_t size) {
  panta_csv csv;
  panta_error error;
  UNIT_OK(read_bytes(bytes, size, &csv, &error), &error);
  const double *x = panta_csv_column(&csv, "x"), *rho = panta_csv_column(&csv, "rho");
  UNIT_REQUIRE(x && rho && csv.rows == 2);
  CU_ASSERT(x[0] == -0.5 && x[1] == 1 && rho[0] == 1.25e-3 && rho[1] == 2.5);
  CU_ASSERT_PTR_NULL(panta_csv_column(&csv, "p"));
  panta_csv_free(&csv);
}

UNIT_TEST(every_way_to_save_a_table_gives_the_same_numbers) {
  const char *const tables[] = {
      "x,rho\n-0.5,1.25e-3\n1,2.5\n",
      "\xEF\xBB\xBF# a; comment, \"here\r\nx,rho\r\n-0.5,1.25e-3\r\n\r\n1,2.5",
      "x,rho\r-0.5,1.25e-3\r1,2.5\r",
      "x;rho\n-0,5;1,25E-03\n1;2,5\n;\n",
      "sep=;\nx;rho;\n-0.5;0.00125;\n+1;2.5;\n",
      "x\trho\n-0,5\t0,00125\n1\t2,5\n",
      "x,\trho\n-0.5,\t0.00125\n1,\t2.5\n",
      "\"# a, b\",\n\"x\",\"rho\"\n\"-0,5\",\"0,00125\"\n\"1\",\"2,5\"\n",
      "  x   rho \n -.5\t1.25e-3 \n1. 2.5\n",
      " x , rho \n -0.5 , 1.25e-3 \n# between\n1 , 2.5 \n",
      "# from NumPy\n# x rho\n-0.5 1.25e-3\n1 2.5\n",
      "x,note,rho\n\u22120.5,checked,1.25e-3\n1,,2.5\n",
      ",x,rho\n0,-0.5,1.25e-3\n1,1,2.5\n",
  };
  for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
    expect_table(tables[i], strlen(tables[i]));
}

UNIT_TEST(utf16_is_decoded_in_both_byte_orders) {
  const char plain[] = "x,rho\r\n-0.5,1.25e-3\r\n1,2.5\r\n";
  for (int high = 0; high < 2; high++) {
    char wide[2 * sizeof plain] = {0};
    wide[high] = '\xFE';
    wide[1 - high] = '\xFF';
    for (size_t i = 0; plain[i]; i++)
      wide[2 * i + 3 - high] = plain[i];
    expect_table(wide, sizeof wide);
    expect_table(wide + 2, sizeof wide - 2);
  }
}

UNIT_TEST(text_and_names_come_out_as_utf8) {
  const char wide[] = "\xFF\xFE\xB5\x00\xAC\x20\x35\xD8\x0C\xDF\r\x00\n\x00";
  panta_pool pool = {0};
  panta_text text;
  panta_error error;
  UNIT_OK(panta_text_read(unit_write_file("a", wide, sizeof wide - 1), &pool, &text, &error),
          &error);
  CU_ASSERT_STRING_EQUAL(text.data, "µ€𝜌\n");
  CU_ASSERT_STRING_EQUAL(panta_text_as_utf8(&pool, text.data, text.size), "µ€𝜌\n");
  CU_ASSERT_STRING_EQUAL(panta_text_as_utf8(&pool, "c\xF4t\xE9", 4), "côté");
  CU_ASSERT_EQUAL(panta_text_read(unit_scratch_path("."), &pool, &text, &error), PANTA_BAD_INPUT);
  UNIT_CONTAINS(error.message, "directory");
  panta_pool_free(&pool);
}

UNIT_TEST(gaps_in_a_table_are_nan_and_rows_know_their_lines) {
  const char table[] = "# c\nx,\"a \"\"b\"\", c\"\n1,\n\n2,NaN\n";
  panta_csv csv;
  panta_error error;
  UNIT_OK(read_bytes(table, strlen(table), &csv, &error), &error);
  CU_ASSERT_STRING_EQUAL(csv.names[1], "a \"b\", c");
  CU_ASSERT(isnan(csv.values[1][0]) && isnan(csv.values[1][1]));
  CU_ASSERT(csv.lines[0] == 3 && csv.lines[1] == 5);
  panta_csv_free(&csv);
}

UNIT_TEST(bad_tables_are_refused_with_line_and_cause) {
  const char *const cases[][2] = {
      {"", "table.csv is empty"},
      {"x,rho\n", "no rows"},
      {"1,2\n3,4\n", "table.csv:1: there is no header"},
      {"# some words\n1 2\n3 4 5\n", "table.csv:3: the row has 3 fields"},
      {"x,x\n1,2\n", "table.csv:1: two columns"},
      {"x,rho\n1,2\n3\n", "table.csv:3: the row has 1 fields"},
      {"x,rho\n0,5,1,5\n", "with decimal commas"},
      {"x,rho\nm,kg\n1,2\n", "table.csv:3: column \"x\" has words"},
      {"x,rho\n#DIV/0!,1\n", "table.csv:2: \"#DIV/0!\""},
      {"Sod tube, exact\nx,rho\n1,2\n", "start their line with #"},
      {"Results\nx;rho;p\n1;2;3\n",
       "table.csv:2: the row has 3 fields, but the header on line 1 has 1; if that is a title"},
      {"x,rho\n0,1\n1,abc\n", "table.csv:3: \"abc\" in column \"rho\""},
      {"x,rho\n1,1e999\n", "not a finite number"},
      {"x;rho\n1;1.234,5\n", "\"1.234,5\""},
      {"x;rho\n0,5;1.234\n", "decimal mark"},
      {"x,rho\n\"1,2\n", "table.csv:2: the quote"},
      {"PK\3\4", "spreadsheet"},
      {"\xFF\xFEx", "UTF-16"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    panta_csv csv;
    panta_error error = {{0}};
    CU_ASSERT_EQUAL(read_bytes(cases[i][0], strlen(cases[i][0]), &csv, &error), PANTA_BAD_INPUT);
    UNIT_CONTAINS(error.message, cases[i][1]);
    panta_csv_free(&csv);
  }
}
