/* From values at the quadrature points to vectors and matrices. At point q, φᵢ = far + excess δᵢq.
 */
#include "quadrature.h"
#include "stepper.h"
#include <math.h>
#include <stddef.h>

static inline void load_of(const int width, int32_t count, double far, const int32_t *corners,
                           const double *weights, const double *values, double *load) {
  const double excess = 1 - width * far;
  for (int32_t e = 0; e < count; e++, corners += width) {
    const double *g = values + (size_t)(e - e % RB_BLOCK) * width + e % RB_BLOCK;
    double sum = 0;
    for (int q = 0; q < width; q++) sum += g[q * RB_BLOCK];
    for (int i = 0; i < width; i++) {
      load[corners[i]] += weights[e] * (far * sum + excess * g[i * RB_BLOCK]);
    }
  }
}

void rb_quadrature_load(int32_t first, int32_t count, int32_t width, double far,
                        const int32_t *corners, const double *weights, const double *values,
                        double *load) {
  corners += (size_t)first * width;
  if (width == 4)
    load_of(4, count, far, corners, weights + first, values, load);
  else
    load_of(width, count, far, corners, weights + first, values, load);
}

static inline double matrix_of(const int width, int32_t count, double far, const int32_t *slots,
                               const double *weights, int held, const double *states, double scale,
                               double *matrix) {
  const double excess = 1 - width * far;
  double most = -HUGE_VAL;
  for (int32_t e = 0; e < count; e++) {
    const double *last =
        states + ((size_t)(e - e % RB_BLOCK) * width * held + (held - 1) * RB_BLOCK) + e % RB_BLOCK;
    double g[4], sum = 0;
    for (int q = 0; q < width; q++) {
      const double value = last[q * held * RB_BLOCK];
      most = value > most ? value : most;
      sum += g[q] = scale * weights[e] * value;
    }
    for (int i = 0; i < width; i++, slots += width) {
      if (slots[0] < 0) continue;
      for (int j = 0; j < width; j++) {
        matrix[slots[j]] +=
            far * (far * sum + excess * (g[i] + g[j])) + (i == j ? excess * excess * g[i] : 0);
      }
    }
  }
  return most;
}

double rb_quadrature_matrix(int32_t first, int32_t count, int32_t width, double far,
                            const int32_t *slots, const double *weights, int32_t held,
                            const double *states, double scale, double *matrix) {
  slots += (size_t)first * width * width;
  weights += first;
  if (width == 4) return matrix_of(4, count, far, slots, weights, held, states, scale, matrix);
  return matrix_of(width, count, far, slots, weights, held, states, scale, matrix);
}

void rb_quadrature_add_scaled(int32_t entries, const int32_t *columns, const double *values,
                              const double *x, double scale, double *matrix) {
  for (int32_t k = 0; k < entries; k++) matrix[k] += scale * values[k] * x[columns[k]];
}
