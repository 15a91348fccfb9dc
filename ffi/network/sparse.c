/* The product with a matrix in compressed rows. */
#include "network.h"

/* Rows have two to six entries, which is too few for vector instructions to gain on. */
void rb_sparse_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                     const double *weights, double scale, const double *x, int32_t add,
                     int32_t first, double *out, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t row = 0; row < rows; row++) {
    double sum = 0;
    for (int32_t k = starts[row]; k < starts[row + 1]; k++) sum += weights[k] * x[columns[k]];
    out[first + row] = (add ? out[first + row] : 0) + scale * sum;
  }
}
