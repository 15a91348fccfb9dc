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

void rb_lagrange_jump(int32_t first, int32_t count, int32_t size, int32_t samples,
                      const double *shapes, const double *weights, const double *measures,
                      const int32_t *slots, int32_t side, int32_t width, int32_t column,
                      const double *table, double *matrix) {
  table += column;
  for (int64_t facet = first; facet < first + count; facet++, table += samples * width) {
    for (int32_t i = 0; i < size; i++) {
      const int32_t *row = slots + ((2 * facet + side) * size + i) * 2 * size;
      for (int32_t j = 0; j < size && row[0] >= 0; j++) {
        double sum = 0;
        for (int32_t q = 0; q < samples; q++) {
          sum += weights[q] * table[q * width] * shapes[q * size + i] * shapes[q * size + j];
        }
        matrix[row[side * size + j]] += measures[facet] * sum;
        matrix[row[(1 - side) * size + j]] -= measures[facet] * sum;
      }
    }
  }
}
