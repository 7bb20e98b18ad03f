/* The standard normal distribution. */
#ifndef SIM_BASE_NORMAL_H
#define SIM_BASE_NORMAL_H

#include <math.h>

/* The value that a share `p` of it lies below, to 0.0005, by Abramowitz and Stegun 26.2.23. */
static inline double normal_quantile(double p)
{
    const double t = sqrt(-2 * log(p < 0.5 ? p : 1 - p));
    const double z = t - (2.515517 + (0.802853 + 0.010328 * t) * t) /
                             (1 + (1.432788 + (0.189269 + 0.001308 * t) * t) * t);
    return p < 0.5 ? -z : z;
}

#endif
