/* Few sets of weights occur, and neighbours share their parents, so both stay in cache. */
#include "nested.h"
#include "stepper.h"
#include <stddef.h>

typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));

/* Two fields at a time. `second` is null if there is only one left. */
static inline void interpolate_block(const int width, int cells, const int32_t *links,
                                     const int32_t *parents, const double *weights, size_t stride,
                                     const double *rows, double *first, double *second) {
  for (int i = 0; i < cells; i++) {
    const int32_t *from = parents + (size_t)links[2 * i] * width;
    const double *shares = weights + (size_t)links[2 * i + 1] * width;
    Pair sum = shares[0] * *(const Pair *)(rows + from[0] * stride);
    for (int c = 1; c < width; c++) sum += shares[c] * *(const Pair *)(rows + from[c] * stride);
    first[i] = sum[0];
    if (second) second[i] = sum[1];
  }
}

void rb_nested_interpolate(int32_t count, int32_t width, const int32_t *links,
                           const int32_t *parents, const double *weights, int32_t stride,
                           const double *rows, int32_t fields, int32_t held, double *states,
                           int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t cell = 0; cell < count; cell += RB_BLOCK) {
    const int cells = count - cell < RB_BLOCK ? count - cell : RB_BLOCK;
    const int32_t *own = links + 2 * (size_t)cell;
    for (int k = 0; k < fields; k += 2) {
      double *a = states + (size_t)cell * held + (held - fields + k) * RB_BLOCK;
      double *b = k + 1 < fields ? a + RB_BLOCK : NULL;
      /* With a constant width the loop over parents unrolls. */
      if (width == 4) interpolate_block(4, cells, own, parents, weights, stride, rows + k, a, b);
      if (width == 3) interpolate_block(3, cells, own, parents, weights, stride, rows + k, a, b);
      if (width == 2) interpolate_block(2, cells, own, parents, weights, stride, rows + k, a, b);
    }
  }
}
