/* The layout that voxels.h describes. */
#pragma once
#include "voxels.h"
#include <stddef.h>

/* The neighbours before a node, of which the last is the one on its own line. */
enum { LOWER = RB_STENCIL - 1, BESIDE = LOWER - 1, DIAGONAL = LOWER };

/* Below this many lines, starting threads costs more than it saves. */
enum { FEW_LINES = 256 };

typedef struct {
  ptrdiff_t row, plane, size;
  /* The owned nodes along each axis, and the position of the first. */
  int nx, ny, nz, y, z;
} Box;

static inline Box box_of(const int32_t *shape) {
  const ptrdiff_t plane = (ptrdiff_t)shape[0] * shape[1];
  return (Box){.row = shape[0],
               .plane = plane,
               .size = plane * shape[2],
               .nx = shape[0] - 2 * RB_PAD,
               .ny = shape[1] - 2 * RB_PAD,
               .nz = shape[2] - 2 * RB_PAD,
               .y = shape[3],
               .z = shape[4]};
}

/* The index of the node (0, y, z). */
static inline ptrdiff_t line_at(Box box, int y, int z) {
  return RB_PAD + box.row * (y - box.y + RB_PAD) + box.plane * (z - box.z + RB_PAD);
}

/* How far away each of the 27 neighbours is stored. */
static inline ptrdiff_t offset_of(Box box, int entry) {
  return entry % 3 - 1 + box.row * (entry / 3 % 3 - 1) + box.plane * (entry / 9 - 1);
}
