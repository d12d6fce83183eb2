#include "base/names.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

enum { LONGEST = 64 };

static int smaller(int a, int b) {
  return a < b ? a : b;
}

static int same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours. */
static int edit_distance(const char *a, const char *b) {
  const int rows = (int)strnlen(a, LONGEST), columns = (int)strnlen(b, LONGEST);
  int cost[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= rows; i++)
    for (int j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                           cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

const char *panta_nearest_name(const char *name, const char *const *candidates, int count) {
  const char *nearest = NULL;
  int least = INT_MAX;
  for (int n = 0; n < count; n++) {
    const int distance = edit_distance(name, candidates[n]);
    if (distance < least) {
      least = distance;
      nearest = candidates[n];
    }
  }
  return nearest;
}
