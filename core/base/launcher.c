#include "base/launcher.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* In this order, since an mpirun inside a Slurm job passes on Slurm's variables too. */
static const struct {
  const char *rank, *count;
} launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, /* Open MPI's mpirun */
    {"PMI_RANK", "PMI_SIZE"},                         /* Hydra; srun --mpi=pmi2 */
    {"PMI_ID", NULL},                                 /* Hydra with -pmi-port */
    {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},            /* srun --mpi=pmix */
};

/* -1 if the variable is absent, or is no count. */
static int number(const char *name) {
  const char *text = name ? getenv(name) : NULL;
  char *end = NULL;
  const long value = text ? strtol(text, &end, 10) : -1;
  return end != text && value >= 0 && value < INT_MAX ? (int)value : -1;
}

static panta_launch launch_by(const char *rank_name, const char *count_name) {
  const int rank = number(rank_name) > 0 ? number(rank_name) : 0;
  if (number(count_name) > 0)
    return (panta_launch){.rank = rank, .count = number(count_name), .counted = count_name};
  const int on_machine = number("MPI_LOCALNRANKS"); /* Hydra's */
  return (panta_launch){.rank = rank, .count = on_machine > rank ? on_machine : rank + 1};
}

static panta_launch find_launcher(void) {
  for (size_t n = 0; n < sizeof launchers / sizeof *launchers; n++)
    if (number(launchers[n].rank) >= 0) {
      panta_launch launch = launch_by(launchers[n].rank, launchers[n].count);
      launch.joins_mpi = launch.count > 1 || !launch.counted;
      return launch;
    }
  /* The shell of srun --pty is one task of its step, and the only one at work. */
  if (number("SLURM_STEP_NUM_TASKS") > 1 && !getenv("SLURM_PTY_PORT"))
    return launch_by("SLURM_PROCID", "SLURM_STEP_NUM_TASKS");
  return (panta_launch){.count = 1};
}

panta_status panta_launch_read(panta_launch *launch, panta_error *error) {
  const char *choice = getenv("PANTA_MPI");
  *launch = find_launcher();
  if (!choice || !choice[0])
    return PANTA_OK;
  PANTA_REQUIRE(strcmp(choice, "0") == 0 || strcmp(choice, "1") == 0, error, PANTA_BAD_INPUT,
                "PANTA_MPI is '%s'; set it to 0 to run alone, to 1 to start MPI, or not at all",
                choice);
  if (choice[0] == '0')
    *launch = (panta_launch){.count = 1};
  launch->joins_mpi = choice[0] == '1';
  return PANTA_OK;
}
