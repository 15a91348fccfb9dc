/* Picks out the cells that need shorter steps, so that they too are stepped in whole vectors. */
#include "box.h"
#include <math.h>

int32_t rb_busy_find(int32_t count, const int32_t *points, const double *rate, const double *drive,
                     const double *stimulus, double limit, int32_t *cells, int32_t *busy_points) {
  int32_t found = 0;
  for (int32_t cell = 0; cell < count; cell++) {
    const int32_t point = points[cell];
    const double pushed = drive[point] + (stimulus ? stimulus[point] : 0);
    if (fabs(rate[point]) <= limit && fabs(pushed) <= limit) continue;
    cells[found] = cell;
    busy_points[found++] = point;
  }
  return found;
}

static ptrdiff_t first_state(int32_t cell, int32_t width, int32_t block) {
  return (ptrdiff_t)(cell - cell % block) * width + cell % block;
}

void rb_busy_move(int32_t count, const int32_t *cells, int32_t width, int32_t block, double *states,
                  double *packed, int32_t back) {
  const int32_t padded = back ? count : (count + block - 1) / block * block;
  for (int32_t k = 0; k < padded; k++) {
    double *home = states + first_state(cells[k < count ? k : count - 1], width, block);
    double *away = packed + first_state(k, width, block);
    double *to = back ? home : away;
    const double *from = back ? away : home;
    for (ptrdiff_t state = 0; state < width; state++) to[state * block] = from[state * block];
  }
}
