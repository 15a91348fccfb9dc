/* The stencils of a block, by Gauss's rule with two points along each axis. */
#include "block.h"
#include <math.h>

typedef struct {
  double measure;      /* Of an element. */
  double metric[4][4]; /* The products of its edges, and the inverse of that matrix. */
  double inverse[4][4];
  double flux[4][4]; /* measure · dual edges · T · dual edges */
} Geometry;

INLINE void shape_functions(int d, const double *place, double *values, double slopes[][4]) {
  for (int c = 0; c < 1 << d; c++) {
    values[c] = 1;
    for (int a = 0; a < d; a++) slopes[c][a] = 1;
    for (int k = 0; k < d; k++) {
      const double factor = c >> k & 1 ? place[k] : 1 - place[k];
      values[c] *= factor;
      for (int a = 0; a < d; a++) slopes[c][a] *= a != k ? factor : c >> k & 1 ? 1 : -1;
    }
  }
}

/* Inverts a positive definite matrix in place, and returns its determinant. */
INLINE double invert(int d, double m[4][4]) {
  double determinant = 1;
  for (int k = 0; k < d; k++) {
    const double pivot = 1 / m[k][k];
    determinant *= m[k][k];
    m[k][k] = 1;
    for (int j = 0; j < d; j++) m[k][j] *= pivot;
    for (int i = 0; i < d; i++) {
      if (i == k) continue;
      const double factor = m[i][k];
      m[i][k] = 0;
      for (int j = 0; j < d; j++) m[i][j] -= factor * m[k][j];
    }
  }
  return determinant;
}

/* At `local` in the element `at`. The dual edges serve a surface in space as they do a solid. */
INLINE Geometry geometry_at(int d, int cells, const double *corners, const int *at,
                            const double *local, const double *tensor) {
  Geometry g = {0};
  double place[4], values[16], slopes[16][4], edges[4][4] = {0}, duals[4][4] = {0};
  for (int a = 0; a < d; a++) place[a] = (at[a] + local[a]) / cells;
  shape_functions(d, place, values, slopes);
  for (int c = 0; c < 1 << d; c++) {
    for (int a = 0; a < d; a++) {
      for (int k = 0; k < 4; k++) edges[a][k] += slopes[c][a] / cells * corners[4 * c + k];
    }
  }
  for (int a = 0; a < d; a++) {
    for (int b = 0; b < d; b++) {
      for (int k = 0; k < 4; k++) g.metric[a][b] += edges[a][k] * edges[b][k];
    }
  }
  memcpy(g.inverse, g.metric, sizeof g.metric);
  g.measure = sqrt(invert(d, g.inverse));
  for (int a = 0; a < d; a++) {
    for (int b = 0; b < d; b++) {
      for (int k = 0; k < 4; k++) duals[a][k] += g.inverse[a][b] * edges[b][k];
    }
  }
  for (int a = 0; a < d; a++) {
    double current[4] = {0};
    for (int j = 0; j < 4; j++) {
      for (int k = 0; k < 4; k++) current[k] += duals[a][j] * tensor[4 * j + k];
    }
    for (int b = 0; b < d; b++) {
      for (int k = 0; k < 4; k++) g.flux[a][b] += g.measure * current[k] * duals[b][k];
    }
  }
  return g;
}

INLINE void integrate(int d, int cells, const double *corners, int affine, const double *tensors,
                      int varies, double *mass, double *stiffness) {
  const int n = 1 << d;
  Block block = {0};
  double points[16][4], values[16][16], slopes[16][16][4], across[16][4][16];
  double m[16][16] = {0}, k[16][16] = {0};
  int at[4] = {0}, neighbour[16][16] = {0};
  block_resize(&block, d, cells);
  for (int q = 0; q < n; q++) {
    for (int a = 0; a < d; a++) points[q][a] = 0.5 + (q >> a & 1 ? 0.5 : -0.5) / sqrt(3);
    shape_functions(d, points[q], values[q], slopes[q]);
    for (int j = 0; j < n; j++) {
      for (int a = 0; a < d; a++) across[q][a][j] = slopes[q][j][a];
      for (int a = d - 1; a >= 0; a--) {
        neighbour[q][j] = 3 * neighbour[q][j] + 1 + (j >> a & 1) - (q >> a & 1);
      }
    }
  }
  for (int e = 0, node = 0; e < block.elements; e++, node = next_element(d, &block, at, node)) {
    if (e == 0 || varies || !affine) {
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) m[i][j] = k[i][j] = 0;
      }
      for (int q = 0; q < n; q++) {
        const Geometry g = geometry_at(d, cells, corners, at, points[q], tensors + 16 * e * varies);
        for (int i = 0; i < n; i++) {
          for (int j = 0; j < n; j++) m[i][j] += g.measure / n * values[q][i] * values[q][j];
          for (int b = 0; b < d; b++) {
            double flux = 0;
            for (int a = 0; a < d; a++) flux += slopes[q][i][a] * g.flux[a][b] / n;
            for (int j = 0; j < n; j++) k[i][j] += flux * across[q][b][j];
          }
        }
      }
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        const size_t place = coefficient_at(&block, node + block.corners[i], neighbour[i][j]);
        if (mass) mass[place] += m[i][j];
        if (stiffness) stiffness[place] += k[i][j];
      }
    }
  }
}

void rb_block_integrate(int32_t dimension, int32_t cells, const double *corners, int32_t affine,
                        const double *tensors, int32_t varies, double *mass, double *stiffness) {
  IN_DIMENSION(dimension, integrate, cells, corners, affine, tensors, varies, mass, stiffness);
}

void rb_block_measure(int32_t d, int32_t cells, const double *corners, int32_t affine,
                      const double *tensors, int32_t varies, double largest, double *shape) {
  const double middle[4] = {0.5, 0.5, 0.5, 0.5}, corner[4] = {0};
  const int centre[4] = {cells / 2, cells / 2, cells / 2, cells / 2};
  const int own = varies || !affine ? d * d : 0;
  const Geometry g = geometry_at(d, cells, corners, centre, corner, tensors);
  Block block = {0};
  int at[4] = {0};
  block_resize(&block, d, cells);
  shape[0] = own;
  for (int a = 0; a < d; a++) {
    /* A cable's facets are points, and take the element's length. */
    double squared = 0;
    for (int b = 0; b < d; b++) {
      squared += b != a || d == 1 ? g.metric[b][b] : 0;
      shape[5 + 4 * a + b] = g.measure * g.inverse[a][b];
    }
    shape[1 + a] = sqrt(squared / g.inverse[a][a]) / g.measure / largest;
  }
  for (int e = 0; e < (own ? block.elements : 1); e++, next_element(d, &block, at, 0)) {
    const Geometry here = geometry_at(d, cells, corners, at, middle, tensors + 16 * e * varies);
    for (int k = 0; k < d * d; k++) shape[RB_SHAPE_HEAD + own * e + k] = here.flux[k / d][k % d];
  }
}
