/* A model of mesh motion: it gives each vertex its velocity for one step. */
#ifndef PANTA_MESHMOTION_H
#define PANTA_MESHMOTION_H

#include <panta/plugin.h>

/* Each array is [component][vertex], with `dim` components. Under MPI they hold one rank's
 * vertices, perhaps none, and all ranks must make the same calls of smooth(). */
typedef struct panta_motion_task panta_motion_task;
struct panta_motion_task {
  int dim, count;
  double time, dt; /* the step runs from time to time + dt */
  const double *position[3];
  const double *material_velocity[3]; /* at mid-step; NULL without PANTA_MOTION_USES_FLOW */
  /* field[n][component][vertex] is parameter n at mid-step; NULL if that is absent or no field. */
  const double *const *const *field;
  double *velocity[3]; /* result; arrives as zero. The core then imposes the boundaries' motion. */

  /* The core's P1 solver. Replaces `velocity`, f, by the V of mass V - diffusion lap V = mass f
   * that moves the boundaries as their conditions say. Returns false if the solve fails. */
  bool (*smooth)(const panta_motion_task *task, double mass, double diffusion);
  void *core; /* private to smooth() */
};

enum { PANTA_MOTION_USES_FLOW = 1 };

typedef struct panta_meshmotion {
  panta_plugin plugin;
  bool (*move)(const void *self, const panta_motion_task *task); /* false if it failed */
  unsigned flags;
} panta_meshmotion;

#endif
