/* The dominant oscillation of a signal. */
#ifndef PANTA_OUTPUT_SAMPLING_SPECTRUM_H
#define PANTA_OUTPUT_SAMPLING_SPECTRUM_H

/* How many of its periods `count` evenly spaced values span; count is a power of two. NaN for a
 * drift, a jump or noise, and for less than two periods. It overwrites the values. */
double panta_dominant_periods(double *values, int count);

#endif
