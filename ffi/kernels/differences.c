/* The product with a sparse matrix whose rows sum to zero.
 *
 * Written in differences it needs no diagonal, and leaves a uniform field exactly alone. */
#include "kernels.h"
#include <stddef.h>

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));

/* Four plain loads beat the gather instruction on AMD, and on Intel since the Downfall patch. */
#define GATHER(x, at) ((Quad){(x)[(at)[0]], (x)[(at)[1]], (x)[(at)[2]], (x)[(at)[3]]})

void rb_differences_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                          const double *weights, double scale, const double *x, double keep,
                          const double *base, double *out, int32_t threads) {
  const int32_t whole = rows / RB_SLICE_ROWS;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t slice = 0; slice < whole; slice++) {
    const size_t row = (size_t)slice * RB_SLICE_ROWS;
    const Quad *own = (const Quad *)(x + row), *before = (const Quad *)(base + row);
    Quad low = {0}, high = {0};
    for (size_t entry = starts[slice]; entry < (size_t)starts[slice + 1]; entry++) {
      const int32_t *at = columns + entry * RB_SLICE_ROWS;
      const Quad *weight = (const Quad *)(weights + entry * RB_SLICE_ROWS);
      low += weight[0] * (GATHER(x, at) - own[0]);
      high += weight[1] * (GATHER(x, at + 4) - own[1]);
    }
    Quad *after = (Quad *)(out + row);
    after[0] = keep * before[0] + scale * low;
    after[1] = keep * before[1] + scale * high;
  }
  for (int32_t row = whole * RB_SLICE_ROWS; row < rows; row++) {
    double sum = 0;
    for (size_t entry = starts[whole]; entry < (size_t)starts[whole + 1]; entry++) {
      const size_t k = entry * RB_SLICE_ROWS + row % RB_SLICE_ROWS;
      sum += weights[k] * (x[columns[k]] - x[row]);
    }
    out[row] = keep * base[row] + scale * sum;
  }
}
