/* Error indicators for each block, by the midpoint rule. */
#include "block.h"

/* The mean change of u along `axis`, over the corners c of an element with c & mask == side. */
INLINE double change(int d, const Block *block, const double *u, int axis, int mask, int side) {
  double sum = 0;
  for (int c = 0; c < 1 << d; c++) {
    if ((c & mask) == side) sum += c >> axis & 1 ? u[block->corners[c]] : -u[block->corners[c]];
  }
  return sum * (mask ? 4.0 : 2.0) / (1 << d);
}

INLINE double gradient(int d, const Block *block, const double *shape, const double *u) {
  double sum = 0, changes[4];
  int at[4] = {0};
  for (int e = 0, node = 0; e < block->elements; e++, node = next_element(d, block, at, node)) {
    for (int a = 0; a < d; a++) changes[a] = change(d, block, u + node, a, 0, 0);
    double own = 0;
    for (int a = 0; a < d; a++) {
      for (int b = 0; b < d; b++) own += changes[a] * shape[5 + 4 * a + b] * changes[b];
    }
    sum += own;
  }
  return sum;
}

void rb_blocks_gradient(int32_t dimension, int32_t count, const int32_t *cells,
                        const int32_t *firsts, const void *addresses, double weight,
                        const double *u, double *sums, int32_t threads) {
  Block block = {0};
#pragma omp parallel for num_threads(threads) schedule(static, 8) firstprivate(block)
  for (int b = 0; b < count; b++) {
    block_resize(&block, dimension, cells[b]);
    const double *shape = ((Addresses)addresses)[b];
    sums[b] += weight * IN_DIMENSION(dimension, gradient, &block, shape, u + firsts[b]);
  }
}

/* The multiplier's flux out through an element's facet on a face of the block. At the facet's
 * middle a dual function is 1/2 along each axis, or 1 where the other node is on the rim. */
INLINE double multiplier(int d, const Block *block, const int *at, int axis, int end,
                         const double *residual) {
  double sum = 0;
  for (int c = 0; c < 1 << d; c++) {
    if ((c >> axis & 1) != end) continue;
    double psi = 1;
    for (int k = 0; k < d; k++) {
      if (k == axis) continue;
      const int upper = c >> k & 1;
      psi *= at[k] == 0 ? upper : at[k] == block->cells - 1 ? !upper : 0.5;
    }
    sum -= psi * residual[block->corners[c]];
  }
  return sum;
}

INLINE double jumps(int d, const Block *block, const double *shape, const double *u,
                    const double *residual) {
  const int own = shape[0];
  double sum = 0;
  int at[4] = {0};
  for (int e = 0, node = 0; e < block->elements; e++, node = next_element(d, block, at, node)) {
#pragma GCC unroll 4
    for (int a = 0; a < d; a++) {
      const double *flux = shape + RB_SHAPE_HEAD + own * e + d * a, *here = u + node;
      const double across = change(d, block, here, a, 0, 0);
      if (at[a] < block->cells - 1) {
        /* Changes along the facet are the same on both sides. Each side counts half of it. */
        const double jump =
            flux[a] * (change(d, block, here + block->strides[a], a, 0, 0) - across);
        sum += shape[1 + a] * jump * jump;
      }
      if (at[a] > 0 && at[a] < block->cells - 1) continue;
      const int end = at[a] > 0;
      double out = flux[a] * across;
      for (int b = 0; b < d; b++) {
        if (b != a) out += flux[b] * change(d, block, here, b, 1 << a, end << a);
      }
      const double jump = (end ? out : -out) - multiplier(d, block, at, a, end, residual + node);
      sum += shape[1 + a] * jump * jump;
    }
  }
  return sum;
}

void rb_blocks_residual(int32_t dimension, int32_t count, const int32_t *cells,
                        const int32_t *firsts, const void *addresses, double weight,
                        const double *u, const double *residual, double *sums, int32_t threads) {
  Block block = {0};
#pragma omp parallel for num_threads(threads) schedule(static, 8) firstprivate(block)
  for (int b = 0; b < count; b++) {
    block_resize(&block, dimension, cells[b]);
    const double *shape = ((Addresses)addresses)[b], *own = u + firsts[b];
    sums[b] += weight * IN_DIMENSION(dimension, jumps, &block, shape, own, residual + firsts[b]);
  }
}
