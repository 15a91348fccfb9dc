/* Products with a slab's matrices, and with the Jacobians of its cells. */
#include "fields.h"
#include <math.h>

/* Two sums at a time, since each waits for its last term. */
INLINE void add_row(Fields *sum, double sign, int first, int end, const int32_t *columns,
                    const double *a, const double *x) {
  Fields even = {}, odd = {};
  int k = first;
  for (; k + 1 < end; k += 2) {
    add_scaled(&even, a[k], fields_at(x, columns[k]));
    add_scaled(&odd, a[k + 1], fields_at(x, columns[k + 1]));
  }
  if (k < end) add_scaled(&even, a[k], fields_at(x, columns[k]));
  add_scaled(&even, 1, &odd);
  add_scaled(sum, sign, &even);
}

void rb_slab_product(int32_t rows, const int32_t *starts, const int32_t *columns, const double *a,
                     const double *x, const double *b, const double *y, double keep, double *out,
                     int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int row = 0; row < rows; row++) {
    Fields sum = {};
    if (keep) add_scaled(&sum, keep, fields_at(out, row));
    if (a) add_row(&sum, 1, starts[row], starts[row + 1], columns, a, x);
    if (b) add_row(&sum, -1, starts[row], starts[row + 1], columns, b, y);
    ((Fields *)out)[row] = sum;
  }
}

void rb_slab_react(int32_t rows, int32_t states, int32_t count, int32_t stride,
                   const int32_t *entries, const double *slopes, const double *v, const double *s,
                   double *v_out, double *s_out, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (ptrdiff_t node = 0; node < rows; node++) {
    double x[WIDTH + 1], y[WIDTH + 1] = {0};
    x[0] = v ? v[node] : 0;
    for (int k = 0; k < states; k++) x[k + 1] = s[states * node + k];
    for (int e = 0; e < count;) {
      const int row = entries[2 * e];
      double sum = 0;
      for (; e < count && entries[2 * e] == row; e++) {
        sum += slopes[stride * node + e] * x[entries[2 * e + 1]];
      }
      y[row] = sum;
    }
    v_out[node] = y[0];
    for (int k = 0; s_out && k < states; k++) s_out[states * node + k] = y[k + 1];
  }
}

void rb_slab_weigh(int32_t count, const double *x, const double *weights, int32_t inverse,
                   double *out) {
  for (int i = 0; i < count; i++) out[i] = inverse ? x[i] / weights[i] : x[i] * weights[i];
}

void rb_slab_sizes(int32_t rows, const int32_t *starts, const double *a, double *sizes) {
  for (int row = 0; row < rows; row++) {
    double size = 0;
    for (int k = starts[row]; k < starts[row + 1]; k++) size += fabs(a[k]);
    sizes[row] = size;
  }
}

void rb_slab_align(int32_t rows, int32_t width, const int32_t *starts, const int32_t *columns,
                   const int32_t *other_starts, const int32_t *other_columns, const double *values,
                   const int32_t *ours, double *a) {
  int32_t *places = calloc(width + 1, sizeof *places);
  for (int row = 0; row < rows; row++) {
    for (int k = starts[row]; k < starts[row + 1]; k++) places[columns[k]] = k;
    for (int k = other_starts[row]; k < other_starts[row + 1]; k++) {
      a[places[ours[other_columns[k]]]] += values[k];
    }
  }
  free(places);
}
