#include <panta/meshmotion.h>

enum { VELOCITY };

static const panta_param params[] = {
    [VELOCITY] = {.name = "velocity",
                  .help = "of the vertices, at their present positions",
                  .type = PANTA_VECTOR_FIELD},
    {0}};

static bool move(const void *self, const panta_motion_task *task) {
  (void)self;
  for (int k = 0; k < task->dim; k++)
    for (int v = 0; v < task->count; v++)
      task->velocity[k][v] = task->field[VELOCITY][k][v];
  return true;
}

const panta_plugin *panta_entry(void) {
  static const panta_meshmotion descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_MESHMOTION, panta_meshmotion), .name = "prescribed",
                 .description = "the case gives the mesh velocity", .params = params},
      .move = move};
  return &descriptor.plugin;
}
