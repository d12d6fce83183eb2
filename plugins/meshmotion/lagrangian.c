#include <panta/meshmotion.h>

static bool move(const void *self, const panta_motion_task *task) {
  (void)self;
  for (int k = 0; k < task->dim; k++)
    for (int v = 0; v < task->count; v++)
      task->velocity[k][v] = task->material_velocity[k][v];
  return true;
}

const panta_plugin *panta_entry(void) {
  static const panta_meshmotion descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_MESHMOTION, panta_meshmotion), .name = "lagrangian",
                 .description = "the vertices follow the material"},
      .move = move,
      .flags = PANTA_MOTION_USES_FLOW};
  return &descriptor.plugin;
}
