/* A mesh motion for panta. It starts as one that follows the flow, smoothed over a length. */
#include <panta/meshmotion.h>

typedef struct motion {
  double length;
} motion;

enum { LENGTH };
static const panta_param params[] = {
    [LENGTH] = {"length", "distance over which the flow is smoothed", .presence = PANTA_DEFAULTED,
                .fallback = 0.1, .bounds = PANTA_AT_LEAST, .lower = 0},
    {0}};

/* Returns NULL, or why the values are refused. */
static const char *setup(void *instance, const panta_argument *arguments) {
  *(motion *)instance = (motion){.length = arguments[LENGTH].number};
  return NULL;
}

/* V - length^2 lap V = u */
static bool move(const void *self, const panta_motion_task *task) {
  const motion *m = self;
  for (int k = 0; k < task->dim; k++)
    for (int i = 0; i < task->count; i++)
      task->velocity[k][i] = task->material_velocity[k][i];
  return task->smooth(task, 1, m->length * m->length);
}

const panta_plugin *panta_entry(void) {
  static const panta_meshmotion descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_MESHMOTION, panta_meshmotion), .name = "@NAME@",
                 .description = "a mesh motion", .params = params, .instance_size = sizeof(motion),
                 .setup = setup},
      .move = move,
      .flags = PANTA_MOTION_USES_FLOW};
  return &descriptor.plugin;
}
