/* Between fields and the quadrature points of facets. */
#include "lagrange.h"

void rb_lagrange_interpolate(int32_t first, int32_t count, int32_t size, int32_t samples,
                             const double *shapes, const int32_t *points, const double *field,
                             int32_t width, int32_t column, double *table) {
  table += column;
  for (int64_t facet = first; facet < first + count; facet++) {
    double own[RB_MOST_NODES];
    for (int32_t i = 0; i < size; i++) own[i] = field[points[facet * size + i]];
    for (int32_t q = 0; q < samples; q++, table += width) {
      double sum = 0;
      for (int32_t i = 0; i < size; i++) sum += shapes[q * size + i] * own[i];
      *table = sum;
    }
  }
}

void rb_lagrange_load(int32_t first, int32_t count, int32_t size, int32_t samples,
                      const double *shapes, const double *weights, const double *measures,
                      const int32_t *points, int32_t width, int32_t column, const double *table,
                      double *load) {
  table += column;
  for (int64_t facet = first; facet < first + count; facet++, table += samples * width) {
    for (int32_t i = 0; i < size; i++) {
      double sum = 0;
      for (int32_t q = 0; q < samples; q++) {
        sum += weights[q] * table[q * width] * shapes[q * size + i];
      }
      load[points[facet * size + i]] += measures[facet] * sum;
    }
  }
}

/* Inlined for linear triangles, the usual facets, so that its loops unroll. */
static inline void add_jump(const int size, int samples, const double *shapes,
                            const double *weights, double measure, const int32_t *slots, int side,
                            int width, const double *table, double *matrix) {
  double lower[RB_MOST_NODES][RB_MOST_NODES];
  for (int i = 0; i < size; i++) {
    for (int j = 0; j <= i; j++) lower[i][j] = 0;
  }
  for (int q = 0; q < samples; q++, shapes += size) {
    const double weight = measure * weights[q] * table[q * width];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) lower[i][j] += weight * shapes[i] * shapes[j];
    }
  }
  for (int i = 0; i < size; i++, slots += 2 * size) {
    if (slots[0] < 0) continue;
    for (int j = 0; j < size; j++) {
      const double value = i > j ? lower[i][j] : lower[j][i];
      matrix[slots[side * size + j]] += value;
      matrix[slots[(1 - side) * size + j]] -= value;
    }
  }
}

void rb_lagrange_jump(int32_t first, int32_t count, int32_t size, int32_t samples,
                      const double *shapes, const double *weights, const double *measures,
                      const int32_t *slots, int32_t side, int32_t width, int32_t column,
                      const double *table, double *matrix) {
  table += column;
  for (int64_t facet = first; facet < first + count; facet++, table += samples * width) {
    const int32_t *own = slots + (2 * facet + side) * 2 * size * size;
    if (size == 3) {
      add_jump(3, samples, shapes, weights, measures[facet], own, side, width, table, matrix);
    } else {
      add_jump(size, samples, shapes, weights, measures[facet], own, side, width, table, matrix);
    }
  }
}
