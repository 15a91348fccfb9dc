/* Assembly with Lagrange elements, where it is needed at every step. scripts/bindgen.ts reads this.
 *
 * An element or facet has `size` entries of `points`. `slots` gives the entry of `matrix` that each
 * entry of a local matrix is added to, row by row, or -1. */
#pragma once
#include <stdint.h>

enum { RB_MOST_NODES = 10 };

/** Adds ∫ s c ∇Nᵢ·∇Nⱼ, where s is `scales[regions[e]]` in element e and c is `field`. Each element
 * has `edges` of the `weights`, and `tensor` is that of LagrangeElement.stiffness. */
void rb_lagrange_stiffness(int32_t elements, int32_t size, int32_t edges, const int32_t *points,
                           const int32_t *slots, const double *weights, const double *tensor,
                           const int32_t *regions, const double *scales, const double *field,
                           double *matrix);

/** The same, faster, for linear triangles and tetrahedra. */
void rb_lagrange_linear_stiffness(int32_t elements, int32_t size, const int32_t *points,
                                  const int32_t *slots, const double *weights,
                                  const int32_t *regions, const double *scales, const double *field,
                                  double *matrix);

/** out = A x, for compressed rows. */
void rb_lagrange_multiply(int32_t rows, const int32_t *starts, const int32_t *columns,
                          const double *matrix, const double *x, double *out);

/* The rest work on `count` facets from the facet `first`, and on one `column` of a `table`, which
 * has a row of `width` for each of their quadrature points. `shapes` has the shape functions at one
 * point after another, and `weights` the points' shares of a facet's measure. */

/** Fills the column with `field`. */
void rb_lagrange_interpolate(int32_t first, int32_t count, int32_t size, int32_t samples,
                             const double *shapes, const int32_t *points, const double *field,
                             int32_t width, int32_t column, double *table);

/** Adds ∫ g Nᵢ to `load`, where g is the column. */
void rb_lagrange_load(int32_t first, int32_t count, int32_t size, int32_t samples,
                      const double *shapes, const double *weights, const double *measures,
                      const int32_t *points, int32_t width, int32_t column, const double *table,
                      double *load);

/** Adds ∫ g Nᵢ (u − u′) to the rows of one `side`, 0 or 1, where u′ is on the other. A facet's
 * `slots` are those of the points of both sides. */
void rb_lagrange_jump(int32_t first, int32_t count, int32_t size, int32_t samples,
                      const double *shapes, const double *weights, const double *measures,
                      const int32_t *slots, int32_t side, int32_t width, int32_t column,
                      const double *table, double *matrix);
