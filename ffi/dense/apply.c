/* Gather, dense product and scatter, with one element in each lane of a vector. */
#include "dense.h"
#include <stddef.h>

typedef double Lanes __attribute__((vector_size(8 * RB_TOGETHER), aligned(8), may_alias));

static inline void lower(int32_t size, const Lanes *a, const Lanes *restrict u, Lanes *restrict y) {
  int32_t i = 0;
  /* Two rows at a time halve the passes over y. */
  for (; i + 1 < size; a += 2 * i + 3, i += 2) {
    const Lanes *b = a + i + 1;
    Lanes first = a[i] * u[i] + b[i] * u[i + 1], second = b[i] * u[i] + b[i + 1] * u[i + 1];
    for (int32_t j = 0; j < i; j++) {
      first += a[j] * u[j];
      second += b[j] * u[j];
      y[j] = y[j] + a[j] * u[i] + b[j] * u[i + 1];
    }
    y[i] = first;
    y[i + 1] = second;
  }
  if (i == size) return;
  Lanes last = a[i] * u[i];
  for (int32_t j = 0; j < i; j++) {
    last += a[j] * u[j];
    y[j] += a[j] * u[i];
  }
  y[i] = last;
}

void rb_dense_apply(int32_t batches, int32_t rows, int32_t columns, RbStorage storage,
                    const double *matrices, double scale, const int32_t *from, const double *x,
                    const int32_t *to, double *out, double *work, int32_t threads) {
  if (rows == 0 || columns == 0) return;
  const size_t entries = storage == RB_LOWER ? rows * (rows + 1) / 2 : rows * columns;
  const int32_t down = storage == RB_BY_ROWS ? columns : 1;
  const int32_t along = storage == RB_BY_ROWS ? 1 : rows;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t batch = 0; batch < batches; batch++) {
    const Lanes *a = (const Lanes *)matrices + batch * entries;
    const int32_t *at = from + (size_t)batch * columns * RB_TOGETHER;
    Lanes u[columns], *y = (Lanes *)work + (size_t)batch * rows;
    for (int32_t j = 0; j < columns; j++, at += RB_TOGETHER) {
      u[j] = scale * (Lanes){x[at[0]], x[at[1]], x[at[2]], x[at[3]]};
    }
    if (storage == RB_LOWER) {
      lower(rows, a, u, y);
      continue;
    }
    for (int32_t i = 0; i < rows; i++) {
      Lanes sum = {0};
      for (int32_t j = 0; j < columns; j++) sum += a[i * down + j * along] * u[j];
      y[i] = sum;
    }
  }
  /* Elements share nodes, so one thread adds them up, always in the same order. */
  for (size_t k = 0; k < (size_t)batches * rows * RB_TOGETHER; k++) out[to[k]] += work[k];
}

void rb_dense_pick(int32_t count, const int32_t *places, double *x, double *out, int32_t back) {
  if (back) {
    for (int32_t k = 0; k < count; k++) x[places[k]] = out[k];
  } else {
    for (int32_t k = 0; k < count; k++) out[k] = x[places[k]];
  }
}
