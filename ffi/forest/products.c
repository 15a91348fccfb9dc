/* Products with the blocks' stencils and with the constraints, and their assembly. */
#include "block.h"

void rb_blocks_apply(int32_t dimension, int32_t count, const int32_t *cells, const int32_t *firsts,
                     const void *addresses, double scale, const double *x, double keep, double *out,
                     int32_t threads) {
#pragma omp parallel num_threads(threads)
  {
    Block block = {0};
#pragma omp for schedule(static, 8)
    for (int b = 0; b < count; b++) {
      block_resize(&block, dimension, cells[b]);
      const int margin = block.reach + RB_RUN;
      const double *own = x + firsts[b];
      double *padded = NULL;
      if (firsts[b] < margin || firsts[b + 1] + margin > firsts[count]) {
        padded = calloc(block.nodes + 2 * margin, sizeof *padded);
        own = memcpy(padded + margin, own, block.nodes * sizeof *own);
      }
      block_apply(&block, ((Addresses)addresses)[b], scale, own, keep, out + firsts[b]);
      free(padded);
    }
  }
}

void rb_rows_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                   const double *weights, const double *x, double *out, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int row = 0; row < rows; row++) {
    int k = starts[row];
    if (starts[row + 1] == k + 1) {
      out[row] = weights[k] * x[columns[k]];
      continue;
    }
    double sum = 0;
    for (; k < starts[row + 1]; k++) sum += weights[k] * x[columns[k]];
    out[row] = sum;
  }
}

double rb_vector_dot(int32_t count, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < count; i++) sum += x[i] * y[i];
  return sum;
}

/* Each coefficient of each block goes through the rows of Q for its two nodes. */
int32_t rb_blocks_assemble(int32_t dimension, int32_t count, const int32_t *cells,
                           const int32_t *firsts, const void *addresses, const int32_t *q_starts,
                           const int32_t *q_columns, const double *q_weights, int32_t rows,
                           const int32_t *t_starts, const int32_t *t_columns,
                           const double *t_weights, int32_t room, int32_t *starts, int32_t *columns,
                           double *values) {
  int32_t *block_of = malloc((firsts[count] + 1) * sizeof *block_of);
  int32_t *places = malloc((rows + 1) * sizeof *places), end = 0, fits = 1;
  Block sizes[16] = {0};
  for (int b = 0; b < count; b++) {
    block_resize(&sizes[__builtin_ctz(cells[b])], dimension, cells[b]);
    for (int node = firsts[b]; node < firsts[b + 1]; node++) block_of[node] = b;
  }
  for (int row = 0; row < rows; row++) places[row] = -1;
  for (int row = 0; row < rows && fits; row++) {
    const int32_t start = starts[row] = end;
    for (int t = t_starts[row]; t < t_starts[row + 1]; t++) {
      const int node = t_columns[t], b = block_of[node];
      const Block *block = &sizes[__builtin_ctz(cells[b])];
      const double *own = ((Addresses)addresses)[b] + coefficient_at(block, node - firsts[b], 0);
      for (int s = 0; s < block->neighbours; s++) {
        const double coefficient = t_weights[t] * own[s * RB_RUN];
        if (coefficient == 0) continue;
        const int other = node + block->offsets[s];
        for (int k = q_starts[other]; k < q_starts[other + 1]; k++) {
          const int column = q_columns[k];
          if (places[column] >= start) {
            values[places[column]] += coefficient * q_weights[k];
          } else if ((fits = end < room)) {
            columns[places[column] = end] = column;
            values[end++] = coefficient * q_weights[k];
          }
        }
      }
    }
  }
  starts[rows] = end;
  free(block_of);
  free(places);
  return fits;
}
