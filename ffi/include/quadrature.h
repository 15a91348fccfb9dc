/* Between the nodes of linear elements and their quadrature points. scripts/bindgen.ts reads this.
 *
 * An element has `width` corners and as many points. Point q has the barycentric coordinate `far`
 * for every corner but q. Elements come in whole blocks of RB_BLOCK, and each block gives `width`
 * blocks of points: those of all its elements with q = 0, then with q = 1, and so on. */
#pragma once
#include <stdint.h>

/** Copies `voltage` and the `fields` states numbered in `picked`, from 0, of `count` cells to the
 * `rows` of their `points`. Rows are `stride` apart, and a cell has `width` states in all. */
void rb_quadrature_pack(int32_t count, const int32_t *points, const double *voltage, int32_t width,
                        const double *states, int32_t fields, const int32_t *picked, int32_t stride,
                        double *rows, int32_t threads);

/** Interpolates `rows`, whose `stride` is a multiple of four, to the points of `blocks` blocks from
 * the element `first`. It fills `voltage` and the first `fields` of each point's `held` states. */
void rb_quadrature_interpolate(int32_t first, int32_t blocks, int32_t width, double far,
                               const int32_t *corners, int32_t stride, const double *rows,
                               int32_t fields, int32_t held, double *voltage, double *states,
                               int32_t threads);

/** Adds ∫ g φᵢ to `load` over `count` elements from `first`. g has `values` at the points, which
 * each stand for the element's `weights`. */
void rb_quadrature_load(int32_t first, int32_t count, int32_t width, double far,
                        const int32_t *corners, const double *weights, const double *values,
                        double *load);

/** Adds scale ∫ g φᵢ φⱼ to `matrix` likewise, where g is the last of the points' `held` states.
 * An element has `width` rows of `slots`, or of -1 for a ghost. Returns the greatest g. */
double rb_quadrature_matrix(int32_t first, int32_t count, int32_t width, double far,
                            const int32_t *slots, const double *weights, int32_t held,
                            const double *states, double scale, double *matrix);

/** Adds scale A diag(x) to `matrix`, where A has `values` in the same places. */
void rb_quadrature_add_scaled(int32_t entries, const int32_t *columns, const double *values,
                              const double *x, double scale, double *matrix);
