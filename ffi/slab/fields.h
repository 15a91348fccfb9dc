/* The WIDTH fields of a node, in vector registers as far as they fill them. */
#pragma once
#include "slab.h"
#include <stddef.h>
#include <stdlib.h>

#define INLINE static inline __attribute__((always_inline))

enum { QUADS = WIDTH / 4, SINGLES = WIDTH % 4 };

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));

typedef struct {
  Quad quads[QUADS];
  double singles[SINGLES];
} Fields;

INLINE const Fields *fields_at(const double *values, ptrdiff_t node) {
  return (const Fields *)(values + WIDTH * node);
}

/* sum += scale x */
INLINE void add_scaled(Fields *sum, double scale, const Fields *x) {
  for (int q = 0; q < QUADS; q++) sum->quads[q] += scale * x->quads[q];
  for (int s = 0; s < SINGLES; s++) sum->singles[s] += scale * x->singles[s];
}

/* sum += sign · factors · x, field by field. */
INLINE void add_product(Fields *sum, double sign, const float *factors, const Fields *x) {
  for (int q = 0; q < QUADS; q++, factors += 4) {
    sum->quads[q] += sign * (Quad){factors[0], factors[1], factors[2], factors[3]} * x->quads[q];
  }
  for (int s = 0; s < SINGLES; s++) sum->singles[s] += sign * factors[s] * x->singles[s];
}
