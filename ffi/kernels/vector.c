/* Sums and products of vectors. */
#include "kernels.h"
#include <math.h>

void rb_vector_combine(int32_t count, double *out, double a, const double *x, double b,
                       const double *y, int32_t threads) {
#pragma omp parallel for simd num_threads(threads) schedule(static)
  for (int32_t i = 0; i < count; i++) out[i] = a * x[i] + b * y[i];
}

void rb_vector_combine3(int32_t count, double *out, double a, const double *x, double b,
                        const double *y, double c, const double *z, int32_t threads) {
#pragma omp parallel for simd num_threads(threads) schedule(static)
  for (int32_t i = 0; i < count; i++) out[i] = a * x[i] + b * y[i] + c * z[i];
}

double rb_vectors_dot(int32_t count, const double *x, const double *y, int32_t squared,
                      int32_t threads) {
  double sum = 0;
#pragma omp parallel for simd num_threads(threads) schedule(static) reduction(+ : sum)
  for (int32_t i = 0; i < count; i++) sum += x[i] * y[i] * (squared ? x[i] * y[i] : 1);
  return sum;
}

void rb_vectors_multiply(int32_t count, double *out, double keep, double scale, const double *x,
                         const double *y, int32_t threads) {
#pragma omp parallel for simd num_threads(threads) schedule(static)
  for (int32_t i = 0; i < count; i++) out[i] = (keep ? keep * out[i] : 0) + scale * x[i] * y[i];
}

double rb_vector_sample(int32_t count, const int32_t *points, const double *weights,
                        const double *x) {
  double sums[4] = {0};
  int32_t k = 0;
  for (; k + 4 <= count; k += 4) {
    for (int lane = 0; lane < 4; lane++) sums[lane] += weights[k + lane] * x[points[k + lane]];
  }
  for (; k < count; k++) sums[0] += weights[k] * x[points[k]];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

double rb_vector_largest(int32_t count, const double *x, int32_t threads) {
  double most = 0, sum = 0;
#pragma omp parallel for simd num_threads(threads) reduction(max : most) reduction(+ : sum)
  for (int32_t i = 0; i < count; i++) {
    most = fabs(x[i]) > most ? fabs(x[i]) : most;
    sum += x[i];
  }
  return isfinite(sum) ? most : INFINITY;
}
