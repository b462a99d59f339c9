/* Small operations on doubles that the C library lacks. */
#pragma once

#include <math.h>

/* For sorting doubles, or structs that begin with one, in rising order. */
static inline int lw_compare_doubles(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The greatest common divisor of whole numbers. Euclid's algorithm is exact in doubles, as fmod() is. */
static inline double lw_common_divisor(double a, double b)
{
    while (b > 0) {
        double rest = fmod(a, b);
        a = b;
        b = rest;
    }
    return a;
}

/* Cuts a positive value to so many significant digits, with round(), floor() or ceil(). */
static inline double lw_round_to_digits(double value, int digits, double (*rounding)(double))
{
    double scale = pow(10, digits - 1 - floor(log10(value)));
    return scale >= 1 ? rounding(value * scale) / scale : rounding(value * scale) * round(1 / scale);
}
