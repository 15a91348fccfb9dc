/* The product with the stencil, in differences, so that a uniform field is left exactly alone. */
#include "occupied.h"
#include <omp.h>
#include <stddef.h>

/* The product waits for memory. Eight lanes were no faster, and waste more at the end of a run. */
enum { LANES = 4 };

typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef int64_t Bits __attribute__((vector_size(8 * LANES)));
typedef int32_t Masks __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

#define AT(values) (*(Lanes *)(values))
#define INLINE static inline __attribute__((always_inline))

/* For each direction: the array of its weight, the direction to the node that stores it (-1 for
 * the node itself), and whether it is subtracted. */
static const struct {
  int part, keeper, falling;
} LINKS[RB_DIRECTIONS] = {
    {0, -1, 0}, {0, 1, 0}, {1, -1, 0}, {1, 3, 0},  {2, -1, 0}, {2, 5, 0},
    {3, -1, 0}, {3, 7, 0}, {3, 3, 1},  {3, 1, 1},  {4, -1, 0}, {4, 11, 0},
    {4, 5, 1},  {4, 1, 1}, {5, -1, 0}, {5, 15, 0}, {5, 5, 1},  {5, 3, 1},
};

typedef struct {
  ptrdiff_t count, origin;
  const int32_t *masks;
  const double *weights, *factors, *x, *base;
  double scale, keep, *out;
} Product;

INLINE const double *weight_of(const Product *p, const int32_t *run, int d, ptrdiff_t node) {
  const int keeper = LINKS[d].keeper;
  return p->weights + LINKS[d].part * p->count + node + (keeper < 0 ? 0 : run[keeper]);
}

INLINE void store_one(const Product *p, ptrdiff_t i, double sum) {
  p->out[i] = p->keep * p->base[i] + (p->factors ? p->scale * p->factors[i] : p->scale) * sum;
}

/* The plain reference, for where a whole vector would reach outside the arrays. */
static void one_node(const Product *p, const int32_t *run, int directions, ptrdiff_t node) {
  double sum = 0;
  for (int d = 0; d < directions; d++) {
    if (!(p->masks[node] >> d & 1)) continue;
    const double term = *weight_of(p, run, d, node) * (p->x[node + run[d]] - p->x[node]);
    sum += LINKS[d].falling ? -term : term;
  }
  store_one(p, node - p->origin, sum);
}

/* Where a neighbour is missing, some other node's values are read, and masked out. */
INLINE Lanes sums_at(const Product *p, const int32_t *run, int directions, ptrdiff_t node) {
  const Bits masks = __builtin_convertvector(*(const Masks *)(p->masks + node), Bits);
  const Lanes own = AT(p->x + node);
  Lanes sums[4] = {{0}};
#pragma GCC unroll 18
  for (int d = 0; d < directions; d++) {
    const Lanes weight = AT(weight_of(p, run, d, node)), other = AT(p->x + node + run[d]);
    const Lanes change = LINKS[d].falling ? own - other : other - own;
    sums[d % 4] += weight * (Lanes)((Bits)change & (masks << (63 - d) < 0));
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

INLINE void store(const Product *p, ptrdiff_t i, ptrdiff_t left, Lanes sums) {
  if (left >= LANES) {
    const Lanes scale = p->factors ? p->scale * AT(p->factors + i) : p->scale - (Lanes){0};
    AT(p->out + i) = p->keep * AT(p->base + i) + scale * sums;
  } else {
    for (int k = 0; k < left; k++) store_one(p, i + k, sums[k]);
  }
}

INLINE void sweep(const Product *p, const int32_t *run, const int32_t *last, int directions) {
  for (; run < last; run += RB_RUN_WIDTH) {
    const ptrdiff_t end = run[RB_RUN_END];
    const ptrdiff_t lowest = -run[RB_RUN_LEAST], highest = p->count - LANES - run[RB_RUN_MOST];
    for (ptrdiff_t node = run[RB_RUN_FIRST]; node < end;) {
      if (node < lowest || node > highest) {
        one_node(p, run, directions, node++);
        continue;
      }
      store(p, node - p->origin, end - node, sums_at(p, run, directions, node));
      node += LANES;
    }
  }
}

/* The first run of a thread, such that threads have the same nodes as in the other loops. */
static const int32_t *share_of(int32_t count, const int32_t *runs, int thread, int threads) {
  const int64_t first = runs[RB_RUN_FIRST];
  const int64_t end = runs[(size_t)(count - 1) * RB_RUN_WIDTH + RB_RUN_END];
  const int64_t node = first + (end - first) * thread / threads;
  size_t low = 0, high = count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (runs[middle * RB_RUN_WIDTH + RB_RUN_FIRST] < node)
      low = middle + 1;
    else
      high = middle;
  }
  return runs + low * RB_RUN_WIDTH;
}

void rb_occupied_apply(int32_t run_count, const int32_t *runs, int32_t count, const int32_t *masks,
                       const double *weights, int32_t oblique, const double *factors, double scale,
                       const double *x, double keep, const double *base, double *out,
                       int32_t threads) {
  if (run_count == 0) return;
#pragma omp parallel num_threads(threads)
  {
    const Product p = {count, runs[RB_RUN_FIRST], masks, weights, factors, x, base, scale, keep,
                       out};
    const int thread = omp_get_thread_num(), all = omp_get_num_threads();
    const int32_t *first = share_of(run_count, runs, thread, all);
    const int32_t *last = share_of(run_count, runs, thread + 1, all);
    if (oblique)
      sweep(&p, first, last, RB_DIRECTIONS);
    else
      sweep(&p, first, last, 6);
  }
}
