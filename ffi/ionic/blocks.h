/* What the loops over blocks share. */
#pragma once
#include "lanes.h"
#include <stddef.h>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

/* Closed gates decay into subnormal numbers, on which some processors are a hundred times slower.
 */
static inline unsigned flush_subnormals(void) {
#if defined(__SSE2__)
  const unsigned before = _mm_getcsr();
  _mm_setcsr(before | 0x8040);
  return before;
#else
  return 0;
#endif
}

static inline void restore_subnormals(unsigned before) {
#if defined(__SSE2__)
  _mm_setcsr(before);
#endif
  (void)before;
}

static inline int adjacent(int cells, const int32_t *points) {
  return cells == RB_BLOCK && points[RB_BLOCK - 1] - points[0] == RB_BLOCK - 1;
}

/* The padding of the last block repeats its last cell. */
static inline void gather(int cells, const int32_t *points, const double *values, double *column) {
  if (adjacent(cells, points)) {
    for (int i = 0; i < RB_BLOCK; i++) column[i] = values[points[0] + i];
  } else {
    for (int i = 0; i < RB_BLOCK; i++) column[i] = values[points[i < cells ? i : cells - 1]];
  }
}
