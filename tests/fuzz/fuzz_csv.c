/* Any bytes give a whole table, or an error that names the file. */
#include "fuzz.h"

#include "base/csv.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const panta_text bytes = fuzz_copy(data, size);
  panta_text text = bytes;
  panta_pool pool = {0};
  panta_csv csv = {0};
  panta_error error = {{0}};
  if (panta_text_decode("input", &pool, &text, &error) == PANTA_OK &&
      panta_csv_parse("input", text, &csv, &error) == PANTA_OK)
    fuzz_require(csv.rows > 0 && csv.columns > 0);
  else
    fuzz_require(strstr(error.message, "input"));
  for (int column = 0; column < csv.columns; column++) {
    fuzz_require(panta_csv_column(&csv, csv.names[column]) == csv.values[column]);
    for (panta_index row = 0; row < csv.rows; row++)
      fuzz_require(!isinf(csv.values[column][row]));
  }
  panta_csv_free(&csv);
  panta_pool_free(&pool);
  free(bytes.data);
  return 0;
}
