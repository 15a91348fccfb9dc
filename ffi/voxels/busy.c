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
