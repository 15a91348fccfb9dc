/* The numbering of a block's nodes, and the product with its stencil. */
#pragma once
#include "forest.h"
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
/* Has the compiler unroll a function's loops over axes and corners, for each dimension. */
#define IN_DIMENSION(dimension, function, ...)                                                     \
  (dimension == 1   ? function(1, __VA_ARGS__)                                                     \
   : dimension == 2 ? function(2, __VA_ARGS__)                                                     \
   : dimension == 3 ? function(3, __VA_ARGS__)                                                     \
                    : function(4, __VA_ARGS__))

typedef const double *const *Addresses;

typedef struct {
  int cells, nodes, elements;
  int strides[4];
  int corners[16]; /* From an element's first node to each. */
  int neighbours, offsets[81];
  int reach; /* The largest offset. */
} Block;

/* Does nothing if the block, which starts as zeros, has that size already. */
static inline void block_resize(Block *block, int dimension, int cells) {
  if (block->cells == cells) return;
  *block = (Block){.cells = cells, .nodes = 1, .elements = 1, .neighbours = 1};
  for (int axis = 0; axis < dimension; axis++) {
    const int stride = block->strides[axis] = block->nodes, n = block->neighbours;
    for (int c = 0; c < 1 << axis; c++)
      block->corners[c + (1 << axis)] = block->corners[c] + stride;
    for (int s = 3 * n - 1; s >= 0; s--) {
      block->offsets[s] = block->offsets[s % n] + (s / n - 1) * stride;
    }
    block->nodes *= cells + 1, block->elements *= cells, block->neighbours *= 3;
    block->reach += stride;
  }
}

static inline Block largest_block(int dimension, int count, const int32_t *cells) {
  Block block = {0};
  int most = 2;
  for (int b = 0; b < count; b++) most = cells[b] > most ? cells[b] : most;
  block_resize(&block, dimension, most);
  return block;
}

/* Moves `at` to the next element, and returns that one's first node. */
INLINE int next_element(int dimension, const Block *block, int *at, int node) {
  for (int axis = 0; axis < dimension; axis++) {
    if (++at[axis] < block->cells) return node + block->strides[axis];
    at[axis] = 0;
    node -= (block->cells - 1) * block->strides[axis];
  }
  return node;
}

INLINE size_t coefficient_at(const Block *block, int node, int neighbour) {
  return ((size_t)(node / RB_RUN) * block->neighbours + neighbour) * RB_RUN + node % RB_RUN;
}

/* Neighbours beyond the block have zero coefficients, so x must be readable and finite for
 * `reach` + RB_RUN entries on either side. */
static inline void block_apply(const Block *block, const double *stencil, double scale,
                               const double *x, double keep, double *out) {
  enum { LANES = 4, PARTS = RB_RUN / LANES };
  typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
  for (int first = 0; first < block->nodes; first += RB_RUN) {
    Lanes sums[3][PARTS] = {0}, total[PARTS];
    for (int s = 0; s < block->neighbours; s += 3, stencil += 3 * RB_RUN) {
      const double *row = x + first + block->offsets[s];
      for (int k = 0; k < 3; k++) {
        for (int p = 0; p < PARTS; p++) {
          sums[k][p] += ((const Lanes *)(stencil + k * RB_RUN))[p] * ((const Lanes *)(row + k))[p];
        }
      }
    }
    for (int p = 0; p < PARTS; p++) total[p] = scale * (sums[0][p] + sums[1][p] + sums[2][p]);
    if (first + RB_RUN <= block->nodes) {
      Lanes *target = (Lanes *)(out + first);
      for (int p = 0; keep && p < PARTS; p++) total[p] += keep * target[p];
      for (int p = 0; p < PARTS; p++) target[p] = total[p];
      continue;
    }
    for (int i = first; i < block->nodes; i++) {
      out[i] = (keep ? keep * out[i] : 0) + total[(i - first) / LANES][i % LANES];
    }
  }
}
