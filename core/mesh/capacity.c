#include "mesh/capacity.h"

#include "base/ranks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { BYTES_PER_TRIANGLE = 600, BYTES_PER_TETRAHEDRON = 1000, LONGEST_PATH = 1024 };

static double resource_limit(int resource) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return INFINITY;
  return (double)limit.rlim_cur;
}

static double limit_in_file(const char *path) {
  FILE *file = fopen(path, "r");
  if (!file)
    return INFINITY;
  char line[64];
  const double limit = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
  fclose(file);
  return limit > 0 ? limit : INFINITY;
}

/* A group is bound by the limits of its ancestors too. */
static double group_limit(const char *mount, char *group, const char *file) {
  double limit = INFINITY;
  for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
    *end = '\0';
    char path[2 * LONGEST_PATH];
    snprintf(path, sizeof path, "%s%s/%s", mount, group, file);
    limit = fmin(limit, limit_in_file(path));
  }
  return limit;
}

static double control_group_limit(void) {
  FILE *groups = fopen("/proc/self/cgroup", "r");
  if (!groups)
    return INFINITY;
  double limit = INFINITY;
  char line[LONGEST_PATH];
  while (fgets(line, sizeof line, groups)) {
    char *version_1 = strstr(line, ":memory:");
    if (version_1)
      limit = fmin(limit, group_limit("/sys/fs/cgroup/memory", version_1 + strlen(":memory:"),
                                      "memory.limit_in_bytes"));
    else if (strncmp(line, "0::", 3) == 0)
      limit = fmin(limit, group_limit("/sys/fs/cgroup", line + 3, "memory.max"));
  }
  fclose(groups);
  return limit;
}

double panta_memory_limit(void) {
  const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  const double process = fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
  return fmin(fmin(machine, process * panta_ranks_on_machine()), control_group_limit());
}

panta_status panta_capacity_check(const char *name, int dim, double elements, panta_error *error) {
  const char *kind = dim == 2 ? "triangles" : dim == 3 ? "tetrahedra" : "elements";
  const double share = (double)panta_ranks_on_machine() / panta_rank_count();
  const double each = share * (dim == 3 ? BYTES_PER_TETRAHEDRON : BYTES_PER_TRIANGLE);
  const double limit = panta_memory_limit();
  PANTA_REQUIRE(elements * each <= limit, error, PANTA_BAD_INPUT,
                "%s is too large: a run on %.15g %s needs about %.3g GB of memory, and the limit "
                "here is %.3g GB; use a coarser mesh",
                name, elements, kind, 1e-9 * elements * each, 1e-9 * limit);
  PANTA_REQUIRE(elements <= PANTA_MAX_ELEMENTS, error, PANTA_BAD_INPUT,
                "%s is too large: it has %.15g %s, and the limit is %d; use a coarser mesh", name,
                elements, kind, PANTA_MAX_ELEMENTS);
  return PANTA_OK;
}
