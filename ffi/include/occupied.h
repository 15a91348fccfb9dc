/* The 19-point stencil on the occupied voxels of an image. scripts/bindgen.ts reads this file.
 *
 * Nodes are in the order of their rows. Each stores six weights, in six arrays of `count`: those of
 * its edges along +x, +y and +z, and of its faces in the xy, xz and yz planes. A face's weight
 * joins the two nodes of its rising diagonal, and its negative those of the falling one.
 *
 * Directions 2p and 2p + 1 are up and down axis p. Those from 6 + 4f cross face f, with the steps
 * ++, --, +- and -+ along its two axes. A node's mask has a bit for each neighbour that exists.
 *
 * A run is a stretch of nodes whose neighbours lie at the same offsets, so it needs no gathers. Its
 * record is an offset for each direction, its first node, its end, and its least and greatest
 * offset. */
#pragma once
#include <stdint.h>

enum {
  RB_DIRECTIONS = 18,
  RB_RUN_FIRST = 18,
  RB_RUN_END = 19,
  RB_RUN_LEAST = 20,
  RB_RUN_MOST = 21,
  RB_RUN_WIDTH = 22
};

/** out[i] = keep base[i] + scale factors[i] Σ weight (x[neighbour] − x[node]), where i is a node of
 * the runs less the first of them. Without `oblique` the faces' weights are absent. `factors` may
 * be null. `out` may be `base` but not `x`. */
void rb_occupied_apply(int32_t run_count, const int32_t *runs, int32_t count, const int32_t *masks,
                       const double *weights, int32_t oblique, const double *factors, double scale,
                       const double *x, double keep, const double *base, double *out,
                       int32_t threads);
