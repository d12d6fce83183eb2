#include "output/sampling/spectrum.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* One wave must explain these shares of the variance, about the trend and about the mean, and span
 * so many periods. */
static const double LEAST_SHARE = 0.3, LEAST_SHARE_WITH_TREND = 0.01, FEWEST_PERIODS = 1.9;

/* Cooley and Tukey's, from every stride-th of `in`. */
static void transform(const double *in, int count, int stride, double complex *out) {
  if (count == 1) {
    out[0] = in[0];
    return;
  }
  const int half = count / 2;
  transform(in, half, 2 * stride, out);
  transform(in + stride, half, 2 * stride, out + half);
  const double complex turn = cexp(-I * M_PI / half);
  double complex phase = 1;
  for (int k = 0; k < half; k++, phase *= turn) {
    const double complex even = out[k], odd = phase * out[half + k];
    out[k] = even + odd, out[half + k] = even - odd;
  }
}

/* Subtracts the best straight line, and returns the sum of the squares that are left.
 * *removed is that of the line, about its mean. */
static double remove_trend(double *values, int count, double *removed) {
  double mean = 0, moment = 0, inertia = 0, squares = 0;
  for (int n = 0; n < count; n++)
    mean += values[n] / count;
  for (int n = 0; n < count; n++) {
    const double x = n - 0.5 * (count - 1);
    moment += x * (values[n] - mean), inertia += x * x;
  }
  for (int n = 0; n < count; n++) {
    values[n] -= mean + moment / inertia * (n - 0.5 * (count - 1));
    squares += values[n] * values[n];
  }
  *removed = moment * moment / inertia;
  return squares;
}

/* The sum of squares that a wave explains, in a least-squares fit together with a straight line.
 * About the middle, the cosine and the constant are orthogonal to the sine and the slope. Hann's
 * window keeps other waves from pulling at the fit. */
static double explained(const double *values, int count, double periods, int is_windowed) {
  const double complex turn = cexp(2 * M_PI * I * periods / count),
                       window_turn = cexp(2 * M_PI * I / count);
  double complex wave = cexp(M_PI * I * periods * (1 - count) / count),
                 window = cexp(M_PI * I * (1 - count) / count);
  double ww[2] = {0}, wl[2] = {0}, ll[2] = {0}, wv[2] = {0}, lv[2] = {0}, sum = 0;
  for (int n = 0; n < count; n++, wave *= turn, window *= window_turn) {
    const double weight = 1 + is_windowed * creal(window);
    const double w[2] = {creal(wave), cimag(wave)}, line[2] = {1, n - 0.5 * (count - 1)};
    for (int k = 0; k < 2; k++) {
      ww[k] += weight * w[k] * w[k], wl[k] += weight * w[k] * line[k];
      ll[k] += weight * line[k] * line[k];
      wv[k] += weight * w[k] * values[n], lv[k] += weight * line[k] * values[n];
    }
  }
  for (int k = 0; k < 2; k++)
    sum += pow(wv[k] - wl[k] * lv[k] / ll[k], 2) / (ww[k] - wl[k] * wl[k] / ll[k]);
  return sum;
}

/* By golden section. */
static double refine(const double *values, int count, double low, double high) {
  const double part = (3 - sqrt(5)) / 2;
  double best = low + part * (high - low), most = explained(values, count, best, 1);
  while (high - low > 1e-5) {
    const double trial = low + high - best, value = explained(values, count, trial, 1);
    const double worse = value > most ? best : trial;
    best = value > most ? trial : best;
    most = fmax(most, value);
    *(worse < best ? &low : &high) = worse;
  }
  return best;
}

double panta_dominant_periods(double *values, int count) {
  double trend = 0;
  const double squares = remove_trend(values, count, &trend);
  double complex *spectrum = squares > 0 ? malloc((size_t)count * sizeof *spectrum) : NULL;
  if (!spectrum)
    return NAN;
  transform(values, count, 1, spectrum);
  int peak = 1;
  for (int k = 2; k < count / 2 - 1; k++)
    peak = cabs(spectrum[k]) > cabs(spectrum[peak]) ? k : peak;
  free(spectrum);
  if (peak < 2)
    return NAN;
  const double periods = refine(values, count, peak - 1, peak + 1);
  const double least = fmax(LEAST_SHARE * squares, LEAST_SHARE_WITH_TREND * trend);
  return periods > FEWEST_PERIODS && explained(values, count, periods, 0) > least ? periods : NAN;
}
