/* Interpolation between two blocks, of which one lies within the other. */
#include "block.h"
#include <math.h>

INLINE void sample(int d, const double *pair, const Block *from, int back, double *field,
                   double *points) {
  const int side = pair[3] + 1;
  const double spacing = pair[4], *corner = pair + 5;
  int low[4], high[4], at[4];
  for (int a = 0; a < d; a++) {
    at[a] = low[a] = fmax(0, ceil(-corner[a] / spacing));
    high[a] = fmin(side - 1, floor((from->cells - corner[a]) / spacing));
    if (low[a] > high[a]) return;
  }
  for (int axis = 0; axis < d;) {
    double share[4], values[16];
    int first = 0, point = 0, between = 0;
    for (int a = d - 1; a >= 0; a--) {
      const double place = corner[a] + spacing * at[a];
      const int cell = place;
      share[a] = place - cell;
      between |= (place > cell) << a;
      first += cell * from->strides[a];
      point = side * point + at[a];
    }
    if (back) {
      for (int c = 0; c < 1 << d; c++) {
        double load = points[point];
        for (int a = 0; a < d; a++) load *= c >> a & 1 ? share[a] : 1 - share[a];
        field[first + from->corners[c & between]] += load;
      }
    } else if (!between) {
      points[point] = field[first];
    } else {
      for (int c = 0; c < 1 << d; c++) values[c] = field[first + from->corners[c & between]];
      for (int a = 0; a < d; a++) {
        for (int c = 0; c < 1 << (d - 1 - a); c++) {
          values[c] = values[2 * c] + share[a] * (values[2 * c + 1] - values[2 * c]);
        }
      }
      points[point] = values[0];
    }
    for (axis = 0; axis < d && ++at[axis] > high[axis]; axis++) at[axis] = low[axis];
  }
}

void rb_blocks_sample(int32_t dimension, int32_t count, const double *pairs, int32_t back,
                      double *field, double *points) {
  Block from = {0};
  for (const double *pair = pairs; count > 0; count--, pair += 9) {
    block_resize(&from, dimension, pair[1]);
    double *own = field + (size_t)pair[0], *there = points + (size_t)pair[2];
    IN_DIMENSION(dimension, sample, pair, &from, back, own, there);
  }
}
