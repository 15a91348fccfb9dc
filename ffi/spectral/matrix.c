/* An element's matrix, straight from its definition. */
#include "element.h"

void rb_element_matrix(const double *values, const double *slopes, const double *factors,
                       double mass, double stiffness, double *restrict matrix) {
  for (int k = 0; k < NODES * NODES; k++) matrix[k] = 0;
  for (int q = 0; q < NODES; q++, factors += 1 + METRIC) {
    double value[NODES], slope[D][NODES];
    for (int node = 0; node < NODES; node++) {
      value[node] = 1;
      for (int a = 0; a < D; a++) slope[a][node] = 1;
      for (int axis = 0; axis < D; axis++) {
        const int entry = q / stride_of(axis) % N * N + node / stride_of(axis) % N;
        value[node] *= values[entry];
        for (int a = 0; a < D; a++) slope[a][node] *= a == axis ? slopes[entry] : values[entry];
      }
    }
    for (int i = 0; i < NODES; i++) {
      const double amount = mass * factors[0] * value[i];
      double flux[D] = {0};
      int vanishes = amount == 0;
      for (int a = 0; a < D; a++) {
        for (int b = 0; b < D; b++) {
          flux[a] += stiffness * factors[1 + metric_entry(a, b)] * slope[b][i];
        }
        vanishes &= flux[a] == 0;
      }
      for (int j = 0; !vanishes && j < NODES; j++) {
        double sum = amount * value[j];
        for (int a = 0; a < D; a++) sum += flux[a] * slope[a][j];
        matrix[i * NODES + j] += sum;
      }
    }
  }
}
