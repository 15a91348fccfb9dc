/* Linear combinations of vectors. */
#include "kernels.h"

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
