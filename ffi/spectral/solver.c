/* What conjugate gradients and multigrid need beside the product. */
#include "element.h"

INLINE void along(int axis, const double *matrix, int transposed, double *u) {
  const int stride = stride_of(axis);
  EACH_LINE(first, stride) {
    double line[N];
    for (int j = 0; j < N; j++) line[j] = u[first + j * stride];
    for (int i = 0; i < N; i++) {
      double sum = 0;
      for (int j = 0; j < N; j++) sum += matrix[transposed ? j * N + i : i * N + j] * line[j];
      u[first + i * stride] = sum;
    }
  }
}

void rb_levels_transfer(int32_t children, const int32_t *numbers, const int32_t *parents,
                        const int32_t *fine_nodes, const uint8_t *home, const int32_t *coarse_nodes,
                        const double *halves, int32_t back, double *fine, double *coarse) {
  for (int32_t child = 0; child < children; child++, fine_nodes += NODES, home += NODES) {
    const int32_t *parent_nodes = coarse_nodes + (size_t)parents[child] * NODES;
    double u[NODES];
    for (int q = 0; q < NODES; q++) {
      u[q] = !back ? coarse[parent_nodes[q]] : home[q] ? fine[fine_nodes[q]] : 0;
    }
    UNROLLED for (int axis = 0; axis < D; axis++) {
      along(axis, halves + (numbers[child] >> axis & 1) * N * N, back, u);
    }
    for (int q = 0; q < NODES; q++) {
      if (back)
        coarse[parent_nodes[q]] += u[q];
      else if (home[q])
        fine[fine_nodes[q]] += u[q];
    }
  }
}

double rb_vectors_dot(int32_t count, const double *x, const double *y, int32_t squared,
                      int32_t threads) {
  double sum = 0;
#pragma omp parallel for simd num_threads(threads) schedule(static) reduction(+ : sum)
  for (int32_t i = 0; i < count; i++) sum += x[i] * y[i] * (squared ? x[i] * y[i] : 1);
  return sum;
}

void rb_vectors_multiply(int32_t count, double *out, double keep, double scale, const double *x,
                         const double *y, int32_t threads) {
#pragma omp parallel for simd num_threads(threads) schedule(static)
  for (int32_t i = 0; i < count; i++) out[i] = (keep ? keep * out[i] : 0) + scale * x[i] * y[i];
}
