#include "model/elastic.h"

#define PANTA_DIM 3
#include "model/relaxation.h"

mat3 panta_relaxation_rate(const panta_material *material, mat3 a) {
  const double rate = 3 / material->tau1 * pow(1 + volume_change(a), 5.0 / 3);
  return mat_times(-rate, mat_product(mat_shift(a, 1), mat_deviator(metric_change(a))));
}

mat3 panta_relaxed_distortion(const panta_material *material, mat3 B, double dt) {
  tensor given = {0};
  EACH_AXIS(i)
    given.row[i] = uniform_vector(B.row[i].at);
  const tensor relaxed = relax_distortion(material, given, splat(dt));
  EACH_AXIS(i)
    EACH_AXIS(k)
      B.row[i].at[k] = relaxed.row[i].at[k][0];
  return B;
}
