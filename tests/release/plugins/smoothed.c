#include <panta/meshmotion.h>

static const panta_param params[] = {
    {.name = "zeta",
     .help = "0 follows the material; larger values give a smoother mesh",
     .bounds = PANTA_AT_LEAST},
    {0}};

static const char *setup(void *zeta, const panta_argument *arguments) {
  *(double *)zeta = arguments[0].number;
  return NULL;
}

static bool move(const void *self, const panta_motion_task *task) {
  const double zeta = *(const double *)self;
  for (int k = 0; k < task->dim; k++)
    for (int v = 0; v < task->count; v++)
      task->velocity[k][v] = task->material_velocity[k][v];
  return task->smooth(task, 1, task->dt * zeta);
}

const panta_plugin *panta_entry(void) {
  static const panta_meshmotion descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_MESHMOTION, panta_meshmotion), .name = "smoothed",
                 .description = "the material's velocity, smoothed: V - dt zeta lap V = u",
                 .params = params, .instance_size = sizeof(double), .setup = setup},
      .move = move,
      .flags = PANTA_MOTION_USES_FLOW};
  return &descriptor.plugin;
}
