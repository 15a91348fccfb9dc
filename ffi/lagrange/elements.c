/* Stiffness matrices whose coefficient is a field, from geometry that is kept. */
#include "lagrange.h"

void rb_lagrange_stiffness(int32_t elements, int32_t size, int32_t edges, const int32_t *points,
                           const int32_t *slots, const double *weights, const double *tensor,
                           const int32_t *regions, const double *scales, const double *field,
                           double *matrix) {
  const int32_t pairs = size * (size + 1) / 2;
  for (int32_t e = 0; e < elements; e++, points += size, slots += size * size, weights += edges) {
    double lower[RB_MOST_NODES * (RB_MOST_NODES + 1) / 2] = {0};
    for (int32_t edge = 0; edge < edges; edge++) {
      for (int32_t m = 0; m < size; m++) {
        const double factor = scales[regions[e]] * weights[edge] * field[points[m]];
        const double *part = tensor + (edge * size + m) * pairs;
        for (int32_t k = 0; k < pairs; k++) lower[k] += factor * part[k];
      }
    }
    for (int32_t i = 0; i < size; i++) {
      for (int32_t j = 0; j < size && slots[i * size] >= 0; j++) {
        matrix[slots[i * size + j]] += lower[i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i];
      }
    }
  }
}

/* Inlined for each size, so that its loops unroll. Edges are in the order 01, 02, ..., 12, ... */
static inline void add_linear(const int size, const int32_t *points, const int32_t *slots,
                              const double *weights, double scale, const double *field,
                              double *matrix) {
  double mean = 0, local[4][4] = {{0}};
  for (int i = 0; i < size; i++) mean += field[points[i]];
  mean *= scale / size;
  for (int a = 0; a < size; a++) {
    for (int b = a + 1; b < size; b++) {
      const double weight = mean * *weights++;
      local[a][b] = local[b][a] = -weight;
      local[a][a] += weight;
      local[b][b] += weight;
    }
  }
  for (int i = 0; i < size; i++) {
    if (slots[i * size] < 0) continue;
    for (int j = 0; j < size; j++) matrix[slots[i * size + j]] += local[i][j];
  }
}

void rb_lagrange_linear_stiffness(int32_t elements, int32_t size, const int32_t *points,
                                  const int32_t *slots, const double *weights,
                                  const int32_t *regions, const double *scales, const double *field,
                                  double *matrix) {
  for (int64_t e = 0; e < elements; e++) {
    const double scale = scales[regions[e]];
    if (size == 3) {
      add_linear(3, points + 3 * e, slots + 9 * e, weights + 3 * e, scale, field, matrix);
    } else {
      add_linear(4, points + 4 * e, slots + 16 * e, weights + 6 * e, scale, field, matrix);
    }
  }
}

void rb_lagrange_multiply(int32_t rows, const int32_t *starts, const int32_t *columns,
                          const double *matrix, const double *x, double *out) {
  for (int32_t row = 0; row < rows; row++) {
    double sum = 0;
    for (int32_t k = starts[row]; k < starts[row + 1]; k++) sum += matrix[k] * x[columns[k]];
    out[row] = sum;
  }
}
