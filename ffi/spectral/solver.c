/* What multigrid needs beside the product. */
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
