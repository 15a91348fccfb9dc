/* The sizes of an element. */
#pragma once
#include "spectral.h"
#include <stddef.h>

enum {
  D = RB_DIMENSION,
  N = RB_POINTS,
  NODES = N * (D > 1 ? N : 1) * (D > 2 ? N : 1),
  METRIC = D * (D + 1) / 2,
};

#define UNROLLED _Pragma("GCC unroll 16")
#define INLINE static inline __attribute__((always_inline))

INLINE int stride_of(int axis) { return axis == 0 ? 1 : axis == 1 ? N : N * N; }

/* The first node of each line along an axis. */
#define EACH_LINE(first, stride)                                                                   \
  for (int outer = 0; outer < NODES; outer += N * (stride))                                        \
    for (int first = outer; first < outer + (stride); first++)

/* Where entry (a, b) of the metric is stored: the diagonal comes first. */
INLINE int metric_entry(int a, int b) { return a == b ? a : D + a + b - 1; }
