#include "health/tangling.h"

#include "base/ranges.h"
#include "base/ranks.h"
#include "model/tuning.h"
#include "stages/place.h"

/* The volume over that of a cube on the longest edge. */
static double fullness_of(const panta_simplex *simplex, int dim) {
  double longest = 0;
  for (int a = 1; a <= dim; a++)
    for (int b = 0; b < a; b++)
      longest = fmax(longest, panta_space_distance(simplex->corner[a], simplex->corner[b]));
  return simplex->volume / (longest * longest * (dim == 3 ? longest : 1));
}

static void add_volumes(const void *mesh, panta_index begin, panta_index end, panta_tally *tally) {
  for (panta_index e = begin; e < end; e++)
    tally->sum[0] += panta_element_simplex(mesh, e).volume;
}

typedef struct survey {
  const panta_tangling_watch *watch;
  double volume; /* of the domain */
} survey;

static survey begin_survey(const panta_tangling_watch *watch) {
  return (survey){watch,
                  panta_over_domain(watch->mesh->owned.elements, add_volumes, watch->mesh).sum[0]};
}

static void note_shapes(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  (void)tally;
  const survey *job = context;
  for (panta_index e = begin; e < end; e++) {
    const panta_simplex simplex = panta_element_simplex(job->watch->mesh, e);
    job->watch->share[e] = (float)(simplex.volume / job->volume);
    job->watch->fullness[e] = (float)fullness_of(&simplex, job->watch->mesh->dim);
  }
}

void panta_tangling_watch_create(const panta_mesh *mesh, panta_pool *pool,
                                 panta_tangling_watch *watch) {
  *watch = (panta_tangling_watch){mesh, PANTA_ARRAY(pool, float, mesh->owned.elements),
                                  PANTA_ARRAY(pool, float, mesh->owned.elements)};
  const survey job = begin_survey(watch);
  if (!pool->exhausted)
    panta_over_ranges(mesh->owned.elements, note_shapes, &job);
}

/* How many times flatter the element is than at the start; 0 unless it has also shrunk. */
static double flattening_of(const survey *job, panta_index e) {
  const panta_simplex simplex = panta_element_simplex(job->watch->mesh, e);
  if (PANTA_HEALTH_MOST_SHRINKING * simplex.volume > job->watch->share[e] * job->volume)
    return 0;
  return job->watch->fullness[e] / fullness_of(&simplex, job->watch->mesh->dim);
}

static void find_flattest(const void *job, panta_index begin, panta_index end, panta_tally *tally) {
  for (panta_index e = begin; e < end; e++)
    tally->max[0] = fmax(tally->max[0], flattening_of(job, e));
}

bool panta_mesh_is_tangling(const panta_tangling_watch *watch, panta_error *finding) {
  const panta_mesh *mesh = watch->mesh;
  const survey job = begin_survey(watch);
  const double worst = panta_over_domain(mesh->owned.elements, find_flattest, &job).max[0];
  if (worst < PANTA_HEALTH_MOST_FLATTENING)
    return false;
  panta_index e = 0;
  while (e < mesh->owned.elements && flattening_of(&job, e) < worst * (1 - 1e-9))
    e++;
  if (e < mesh->owned.elements)
    panta_error_set(finding,
                    "the mesh is about to tangle: its motion has made %s %.0f times flatter than "
                    "at the start. Where the mesh follows the material, try motion = "
                    "{ \"smoothed\", zeta = ... } with a larger zeta",
                    panta_place_element(mesh, e).text, worst);
  return panta_ranks_agree(e < mesh->owned.elements ? PANTA_FAILED : PANTA_OK, finding) != PANTA_OK;
}
