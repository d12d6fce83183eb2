#include "output/files/number.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 17, EXACT_POWERS = 28 };

/* Each is exact in a 64-bit significand. */
static const long double power_of_ten[EXACT_POWERS] = {
    1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
    1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
    1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};

/* The integer nearest to value 10^power. At most 14 roundings of 2^-64 add 8e-19 to the 5e-17 by
 * which 17 digits can be off, and half the gap between two doubles is at least 5.5e-17. */
static uint64_t scale_and_round(double value, int power) {
  long double scaled = value;
  for (; power >= EXACT_POWERS; power -= EXACT_POWERS - 1)
    scaled *= power_of_ten[EXACT_POWERS - 1];
  for (; power <= -EXACT_POWERS; power += EXACT_POWERS - 1)
    scaled /= power_of_ten[EXACT_POWERS - 1];
  scaled = power >= 0 ? scaled * power_of_ten[power] : scaled / power_of_ten[-power];
  return (uint64_t)llrintl(scaled);
}

static void spell_four_digits(char *digit, uint32_t value) {
  const uint32_t high = value / 100, low = value % 100;
  digit[0] = (char)('0' + high / 10), digit[1] = (char)('0' + high % 10);
  digit[2] = (char)('0' + low / 10), digit[3] = (char)('0' + low % 10);
}

/* value = d.ddd... 10^exponent; returns the exponent. */
static int find_digits(double value, char digit[DIGITS]) {
  const uint64_t lowest = 10000000000000000U;
  int exponent = (int)(ilogb(value) * 0.30102999566398120 + 400) - 400;
  uint64_t whole = scale_and_round(value, DIGITS - 1 - exponent);
  if (whole >= 10 * lowest)
    whole = scale_and_round(value, DIGITS - 1 - ++exponent);
  const uint32_t high = whole % lowest / 100000000, low = whole % 100000000;
  digit[0] = (char)('0' + whole / lowest);
  spell_four_digits(digit + 1, high / 10000);
  spell_four_digits(digit + 5, high % 10000);
  spell_four_digits(digit + 9, low / 10000);
  spell_four_digits(digit + 13, low % 10000);
  return exponent;
}

static char *put(char *text, const char *part, int length) {
  return mempcpy(text, part, (size_t)length);
}

static char *put_exponent(char *text, int exponent) {
  char digit[4];
  spell_four_digits(digit, (uint32_t)abs(exponent));
  text = put(text, exponent < 0 ? "e-" : "e+", 2);
  return abs(exponent) >= 100 ? put(text, digit + 1, 3) : put(text, digit + 2, 2);
}

char *panta_number_format(char *text, double value) {
  if (value == 0 || isnan(value))
    return stpcpy(text, value == 0 ? "0" : "nan");
  if (LDBL_MANT_DIG < 64 || isinf(value))
    return text + snprintf(text, PANTA_NUMBER_SIZE, "%.17g", value);
  if (value < 0)
    *text++ = '-';
  char digit[DIGITS];
  const int exponent = find_digits(fabs(value), digit);
  int length = DIGITS;
  while (length > 1 && digit[length - 1] == '0')
    length--;

  const int scientific = exponent < -4 || exponent >= DIGITS;
  if (!scientific && exponent < 0) {
    text = put(put(text, "0.000", 1 - exponent), digit, length);
  } else {
    const int before_point = scientific ? 1 : exponent + 1;
    text = put(text, digit, before_point);
    if (length > before_point)
      text = put(put(text, ".", 1), digit + before_point, length - before_point);
    if (scientific)
      text = put_exponent(text, exponent);
  }
  *text = '\0';
  return text;
}

char *panta_number_format_short(char *text, double value) {
  for (int digits = DBL_DIG; digits <= DIGITS; digits++) {
    snprintf(text, PANTA_NUMBER_SIZE, "%.*g", digits, value);
    if (strtod(text, NULL) == value)
      break;
  }
  return text;
}
