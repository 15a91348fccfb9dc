/* From the cells at the nodes to cells at the quadrature points. */
#include "quadrature.h"
#include "stepper.h"
#include <stddef.h>

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));

void rb_quadrature_pack(int32_t count, const int32_t *points, const double *voltage, int32_t width,
                        const double *states, int32_t fields, const int32_t *picked, int32_t stride,
                        double *rows, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t cell = 0; cell < count; cell++) {
    const double *own = states + (size_t)(cell - cell % RB_BLOCK) * width + cell % RB_BLOCK;
    double *row = rows + (size_t)points[cell] * stride;
    row[0] = voltage[points[cell]];
    for (int k = 0; k < fields; k++) row[k + 1] = own[picked[k] * RB_BLOCK];
  }
}

/* Four fields of four elements at a time, so that rows are read and columns written as vectors. */
static inline void interpolate_block(const int width, double far, const int32_t *corners,
                                     int stride, const double *rows, int fields, int held,
                                     double *voltage, double *states) {
  const double excess = 1 - width * far;
  for (int e = 0; e < RB_BLOCK; e += 4, corners += 4 * width) {
    for (int from = 0; from <= fields; from += 4) {
      Quad at[4][4];
      for (int i = 0; i < 4; i++) {
        Quad sum = {0};
        for (int c = 0; c < width; c++) {
          sum += at[c][i] = *(const Quad *)(rows + (size_t)corners[i * width + c] * stride + from);
        }
        for (int c = 0; c < width; c++) at[c][i] = far * sum + excess * at[c][i];
      }
      for (int q = 0; q < width; q++) {
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) {
          if (from + k > fields) break;
          double *column =
              from + k ? states + (q * held + from + k - 1) * RB_BLOCK : voltage + q * RB_BLOCK;
          *(Quad *)(column + e) = (Quad){at[q][0][k], at[q][1][k], at[q][2][k], at[q][3][k]};
        }
      }
    }
  }
}

void rb_quadrature_interpolate(int32_t first, int32_t blocks, int32_t width, double far,
                               const int32_t *corners, int32_t stride, const double *rows,
                               int32_t fields, int32_t held, double *voltage, double *states,
                               int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t block = 0; block < blocks; block++) {
    const size_t point = (size_t)block * RB_BLOCK * width;
    const int32_t *own = corners + (size_t)first * width + point;
    double *v = voltage + point, *s = states + point * held;
    /* With a constant width the loops over corners unroll. */
    if (width == 4) interpolate_block(4, far, own, stride, rows, fields, held, v, s);
    if (width == 3) interpolate_block(3, far, own, stride, rows, fields, held, v, s);
    if (width == 2) interpolate_block(2, far, own, stride, rows, fields, held, v, s);
    if (width == 1) interpolate_block(1, far, own, stride, rows, fields, held, v, s);
  }
}
