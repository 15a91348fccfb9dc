/* A patch, as `amr.h` describes it. */
#pragma once
#include "amr.h"

enum { D = RB_DIMENSION, CORNERS = 1 << D };

#define UNROLLED _Pragma("GCC unroll 8")

typedef struct {
  int32_t nx, ny, nz, nodes, cells;
} Patch;

_Static_assert(sizeof(Patch) == RB_PATCH * sizeof(int32_t), "a patch is a row of the table");

static inline Patch patch_at(const int32_t *patches, int32_t p) {
  const int32_t *row = patches + RB_PATCH * p;
  return (Patch){row[0], row[1], row[2], row[3], row[4]};
}

static inline int32_t node_at(Patch p, int j, int k) { return p.nodes + p.nx * (j + p.ny * k); }
