/* A few steps of conjugate gradients within each block, which stays in cache meanwhile. */
#include "block.h"

typedef struct {
  const int32_t *slots, *starts, *columns, *far_starts, *far_columns;
  const double *weights, *far_weights;
} Ties;

/* y = QᵀAQ p for one block. The slots of both are zero before and after. */
static void apply_tied(const Block *block, const double *stencil, const Ties *t, int first, int end,
                       double *p, double *y) {
  for (int i = first; i < end; i++) {
    double sum = 0;
    for (int k = t->starts[i]; k < t->starts[i + 1]; k++) sum += t->weights[k] * p[t->columns[k]];
    p[t->slots[i]] = sum;
  }
  block_apply(block, stencil, 1, p, 0, y);
  for (int i = first; i < end; i++) {
    double load = t->slots[i] < block->nodes ? y[t->slots[i]] : 0;
    for (int k = t->far_starts[i]; k < t->far_starts[i + 1]; k++) {
      load += t->far_weights[k] * p[t->far_columns[k]];
    }
    for (int k = t->starts[i]; k < t->starts[i + 1]; k++) y[t->columns[k]] += t->weights[k] * load;
  }
  for (int i = first; i < end; i++) p[t->slots[i]] = y[t->slots[i]] = 0;
}

void rb_blocks_relax(int32_t dimension, int32_t count, const int32_t *cells, const int32_t *firsts,
                     const void *addresses, const int32_t *frees, const int32_t *homes,
                     const int32_t *ties, const int32_t *slots, const int32_t *starts,
                     const int32_t *columns, const double *weights, const int32_t *far_starts,
                     const int32_t *far_columns, const double *far_weights, const double *scales,
                     int32_t steps, const double *r, double *z, int32_t threads) {
  const Ties all = {slots, starts, columns, far_starts, far_columns, weights, far_weights};
  const Block largest = largest_block(dimension, count, cells);
  const int margin = largest.reach + RB_RUN;
  int most = 0;
  for (int b = 0; b < count; b++)
    most = ties[b + 1] - ties[b] > most ? ties[b + 1] - ties[b] : most;
  const size_t length = largest.nodes + most + 2 * margin;
#pragma omp parallel num_threads(threads)
  {
    Block block = {0};
    double *work = calloc(5 * length, sizeof *work);
    double *restrict p = work + margin, *restrict y = p + length, *restrict x = y + length;
    double *restrict left = x + length, *restrict scale = left + length;
#pragma omp for schedule(dynamic, 4)
    for (int b = 0; b < count; b++) {
      block_resize(&block, dimension, cells[b]);
      const int n = block.nodes;
      double size = 0;
      for (int i = 0; i < n; i++) p[i] = x[i] = left[i] = scale[i] = 0;
      for (int k = frees[b]; k < frees[b + 1]; k++) {
        const int i = homes[k] - firsts[b];
        left[i] = r[k], scale[i] = scales[k], p[i] = scales[k] * r[k];
        size += p[i] * r[k];
      }
      for (int step = 0; step < steps && size > 1e-200; step++) {
        apply_tied(&block, ((Addresses)addresses)[b], &all, ties[b], ties[b + 1], p, y);
        const double alpha = size / rb_vector_dot(n, p, y), before = size;
        size = 0;
#pragma omp simd reduction(+ : size)
        for (int i = 0; i < n; i++) {
          x[i] += alpha * p[i];
          left[i] -= alpha * y[i];
          size += scale[i] * left[i] * left[i];
        }
        const double beta = size / before;
        for (int i = 0; i < n; i++) p[i] = scale[i] * left[i] + beta * p[i];
      }
      for (int k = frees[b]; k < frees[b + 1]; k++) z[k] = x[homes[k] - firsts[b]];
    }
    free(work);
  }
}
