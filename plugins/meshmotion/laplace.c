#include <panta/meshmotion.h>

static bool move(const void *self, const panta_motion_task *task) {
  (void)self;
  return task->smooth(task, 0, 1);
}

const panta_plugin *panta_entry(void) {
  static const panta_meshmotion descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_MESHMOTION, panta_meshmotion), .name = "laplace",
                 .description = "driven by the boundaries: lap V = 0"},
      .move = move};
  return &descriptor.plugin;
}
