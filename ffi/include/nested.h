/* From a coarse mesh to the fine one that is nested in it. scripts/bindgen.ts reads this file. */
#pragma once
#include <stdint.h>

/** Interpolates `fields` values to each of `count` cells, and stores them as the last of its `held`
 * states. A coarse node has a row of `rows`, with an even `stride`. A cell has two `links`: to a
 * set of `width` coarse nodes in `parents`, and to as many `weights`. */
void rb_nested_interpolate(int32_t count, int32_t width, const int32_t *links,
                           const int32_t *parents, const double *weights, int32_t stride,
                           const double *rows, int32_t fields, int32_t held, double *states,
                           int32_t threads);
