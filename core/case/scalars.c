#include "case/scalars.h"

#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum { LONGEST_NAME = 64 };

/* Beside the fields of a frame: the columns of cuts and probes, whether or not a case has them, and
 * those that are kept for stress and strain. Case matters in results, as t and T show. */
static const char *columns[] = {"x",
                                "y",
                                "z",
                                "t",
                                "u",
                                "v",
                                "w",
                                "A11",
                                "A12",
                                "A13",
                                "A21",
                                "A22",
                                "A23",
                                "A31",
                                "A32",
                                "A33",
                                "J1",
                                "J2",
                                "J3",
                                "sxx",
                                "syy",
                                "szz",
                                "sxy",
                                "sxz",
                                "syz",
                                "dx",
                                "dy",
                                "dz",
                                "plastic_strain"};

/* The name goes unquoted into CSV headers, XML attributes and HDF5 paths. */
static bool is_plain(const char *name) {
  const size_t length = strlen(name);
  return strspn(name, LETTERS) > 0 && strspn(name, LETTERS "0123456789_") == length &&
         length <= LONGEST_NAME;
}

static panta_status check_name(const char *name, panta_error *error) {
  const panta_names fields = {PANTA_FIELD_COUNT, (const char **)panta_output_field_names};
  const panta_names others = {sizeof columns / sizeof *columns, columns};
  PANTA_REQUIRE(is_plain(name), error, PANTA_BAD_INPUT,
                "scalars: '%s' cannot name a column; use up to %d letters, digits and '_', and "
                "begin with a letter",
                name, LONGEST_NAME);
  PANTA_REQUIRE(panta_names_find(fields, name) < 0 && panta_names_find(others, name) < 0, error,
                PANTA_BAD_INPUT,
                "scalars.%s: '%s' is already a column or a field of the results; rename the scalar",
                name, name);
  return PANTA_OK;
}

panta_status panta_scalars_declare(panta_draft *draft, panta_error *error) {
  panta_scalar *scalars = draft->scalars.items;
  PANTA_REQUIRE(draft->scalars.count <= PANTA_MAX_SCALARS, error, PANTA_BAD_INPUT,
                "scalars has %d entries, and a case may have %d", draft->scalars.count,
                PANTA_MAX_SCALARS);
  for (int n = 0; n < draft->scalars.count; n++)
    PANTA_TRY(check_name(scalars[n].name, error));
  draft->setup.problem.scalars = scalars;
  draft->setup.problem.scalar_count = draft->scalars.count;
  return PANTA_OK;
}

panta_names panta_scalars_list(const panta_problem *problem, const char *names[PANTA_MAX_SCALARS]) {
  for (int n = 0; n < problem->scalar_count; n++)
    names[n] = problem->scalars[n].name;
  return (panta_names){problem->scalar_count, names};
}

panta_status panta_scalars_find(const panta_problem *problem, const char *name, int *position,
                                panta_error *error) {
  const char *names[PANTA_MAX_SCALARS];
  const panta_names declared = panta_scalars_list(problem, names);
  *position = panta_names_find(declared, name);
  if (*position >= 0)
    return PANTA_OK;
  PANTA_REQUIRE(declared.count > 0, error, PANTA_BAD_INPUT,
                "undeclared scalar '%s'; add scalars = { %s = {} } to the case", name, name);
  return panta_names_refuse(declared, "", "scalar", name, error);
}
