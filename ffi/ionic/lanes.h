/* As many doubles as the processor computes on at once. Truth values are the numbers 0 and 1. */
#pragma once

/* A step is one long loop body, whose chains of divisions overlap only if they are interleaved.
 * And GCC would copy columns with `rep movs`, which takes longer to start than a loop to finish. */
#if !defined(__clang__)
#pragma GCC optimize("schedule-insns", "sched-pressure", "no-tree-loop-distribute-patterns")
#endif

#include "model.h"
#include <math.h>

#if defined(__AVX512F__)
enum { RB_LANES = 8 };
#elif defined(__AVX2__)
enum { RB_LANES = 4 };
#else
enum { RB_LANES = 2 };
#endif

typedef double Lanes __attribute__((vector_size(8 * RB_LANES), may_alias));
typedef uint64_t LaneBits __attribute__((vector_size(8 * RB_LANES), may_alias));

#define RB_EACH_CELL(i) for (int i = 0; i < RB_BLOCK; i += RB_LANES)
#define RB_AT(column, i) (*(Lanes *)&(column)[i])

static inline Lanes rb_all(double x) { return x - (Lanes){0}; }

static inline Lanes rb_blend(LaneBits mask, Lanes a, Lanes b) {
  return (Lanes)((mask & (LaneBits)a) | (~mask & (LaneBits)b));
}

static inline Lanes rb_truth(LaneBits mask) { return (Lanes)(mask & (LaneBits)rb_all(1)); }
static inline Lanes rb_less(Lanes a, Lanes b) { return rb_truth((LaneBits)(a < b)); }
static inline Lanes rb_atMost(Lanes a, Lanes b) { return rb_truth((LaneBits)(a <= b)); }
static inline Lanes rb_equal(Lanes a, Lanes b) { return rb_truth((LaneBits)(a == b)); }
static inline Lanes rb_and(Lanes a, Lanes b) { return rb_truth((LaneBits)((a != 0) & (b != 0))); }
static inline Lanes rb_or(Lanes a, Lanes b) { return rb_truth((LaneBits)((a != 0) | (b != 0))); }
static inline Lanes rb_not(Lanes a) { return rb_truth((LaneBits)(a == 0)); }
static inline Lanes rb_choose(Lanes c, Lanes a, Lanes b) {
  return rb_blend((LaneBits)(c != 0), a, b);
}

/* The compiler turns abs, floor and sqrt back into single instructions. */
#define RB_LANE_BY_LANE(name, function)                                                            \
  static inline Lanes rb_##name(Lanes x) {                                                         \
    for (int lane = 0; lane < RB_LANES; lane++) x[lane] = function(x[lane]);                       \
    return x;                                                                                      \
  }
RB_LANE_BY_LANE(abs, fabs)
RB_LANE_BY_LANE(floor, floor)
RB_LANE_BY_LANE(sqrt, sqrt)
RB_LANE_BY_LANE(sin, sin)
RB_LANE_BY_LANE(cos, cos)
RB_LANE_BY_LANE(tan, tan)
RB_LANE_BY_LANE(asin, asin)
RB_LANE_BY_LANE(acos, acos)
RB_LANE_BY_LANE(atan, atan)

static inline Lanes rb_power(Lanes x, Lanes y) {
  for (int lane = 0; lane < RB_LANES; lane++) x[lane] = pow(x[lane], y[lane]);
  return x;
}

/** Over a loop on cells, fetches the next block, in an order that the processor cannot guess. */
static inline void rb_prefetch_next(const RbColumn *states, int count, int i) {
  const double *next = (const double *)(states + count) + i * count;
  for (int k = 0; k < count * RB_LANES; k += 8) __builtin_prefetch(next + k, 1);
}

/** Whether every value of a column is finite. */
static inline int rb_column_finite(const double *column) {
  Lanes zeros = {0};
  RB_EACH_CELL (i) zeros += 0 * RB_AT(column, i);
  double zero = 0;
  for (int lane = 0; lane < RB_LANES; lane++) zero += zeros[lane];
  return zero == 0;
}
