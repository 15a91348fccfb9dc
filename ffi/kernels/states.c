/* Packs the states of some cells together, so that they can be stepped in whole vectors. */
#include "kernels.h"
#include <stddef.h>
#include <string.h>

enum { RUN = 8 };

static int adjacent(const int32_t *cells) {
  int all = 1;
  for (int k = 1; k < RUN; k++) all &= cells[k] == cells[0] + k;
  return all;
}

static ptrdiff_t first_state(int32_t cell, int32_t width, int32_t block) {
  return (ptrdiff_t)(cell - cell % block) * width + cell % block;
}

void rb_states_pack(int32_t count, const int32_t *cells, int32_t width, int32_t block,
                    double *states, double *packed, int32_t back, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t first = 0; first < count; first += block) {
    const int32_t end = first + block < count ? first + block : count;
    for (int32_t k = first, run; k < (back ? end : first + block); k += run) {
      const int32_t cell = cells[k < count ? k : count - 1];
      double *home = states + first_state(cell, width, block);
      double *away = packed + (ptrdiff_t)first * width + (k - first);
      double *to = back ? home : away;
      const double *from = back ? away : home;
      /* Neighbours are mostly awake together, and then move a cache line at a time. */
      const int whole = k + RUN <= end && cell % block + RUN <= block && adjacent(cells + k);
      run = whole ? RUN : 1;
      for (ptrdiff_t at = 0; at < width * block; at += block) {
        if (whole)
          memcpy(to + at, from + at, RUN * sizeof *to);
        else
          to[at] = from[at];
      }
    }
  }
}

void rb_states_read(int32_t count, const int32_t *points, int32_t width, int32_t block,
                    const double *states, int32_t column, double *field, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t first = 0; first < count; first += block) {
    const double *own = states + first_state(first, width, block) + column * block;
    for (int32_t k = 0; k < block && first + k < count; k++) field[points[first + k]] = own[k];
  }
}
