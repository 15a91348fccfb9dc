/* Loops over the unknowns of a slab of space and time. scripts/bindgen.ts reads this file.
 *
 * The library is compiled for one WIDTH: that many fields lie side by side at each node, and share
 * each matrix entry. Matrices are values on one pattern of compressed rows, whose columns count the
 * `rows` owned nodes and then the ghosts. */
#pragma once
#include <stdint.h>

/** out = keep out + A x − B y. Either matrix may be null. */
void rb_slab_product(int32_t rows, const int32_t *starts, const int32_t *columns, const double *a,
                     const double *x, const double *b, const double *y, double keep, double *out,
                     int32_t threads);

/** The product with each node's own Jacobian. Field 0 is in `v`, and the next `states` in `s`.
 * A node has `stride` slopes, and the first `count` are used: `entries` has their rows and columns.
 * `v` may be null, for zeros, and so may `s_out`. */
void rb_slab_react(int32_t rows, int32_t states, int32_t count, int32_t stride,
                   const int32_t *entries, const double *slopes, const double *v, const double *s,
                   double *v_out, double *s_out, int32_t threads);

/** out = x · weights, or with `inverse` x / weights, entry by entry. */
void rb_slab_weigh(int32_t count, const double *x, const double *weights, int32_t inverse,
                   double *out);

/** Σ |a| for each row. */
void rb_slab_sizes(int32_t rows, const int32_t *starts, const double *a, double *sizes);

/** Adds other rows to the values `a`. Their column k is our `ours[k]`, one of `width`. */
void rb_slab_align(int32_t rows, int32_t width, const int32_t *starts, const int32_t *columns,
                   const int32_t *other_starts, const int32_t *other_columns, const double *values,
                   const int32_t *ours, double *a);

/** The pattern of triangular factors, without the ghosts. Node `order[p]` is eliminated p-th, and
 * `turns` is the inverse of that. Rows and columns go by turn: first those of L, ascending, and
 * then those of U, each after its diagonal. `bounds` has 2 rows + 1 entries. */
void rb_slab_split(int32_t rows, const int32_t *starts, const int32_t *columns,
                   const int32_t *order, const int32_t *turns, int32_t *bounds, int32_t *indices);

/** For each field, the incomplete factors of A + B diag(damping), with no pivot below its node's
 * `floors`. B may be null. */
void rb_slab_factor(int32_t rows, const int32_t *starts, const int32_t *columns, const double *a,
                    const double *b, const double *damping, const double *floors,
                    const int32_t *order, const int32_t *turns, const int32_t *bounds,
                    const int32_t *indices, float *factors);

/** z = U⁻¹ L⁻¹ r. `z` may be `r`, and `work` is as long. */
void rb_slab_sweep(int32_t rows, const int32_t *order, const int32_t *bounds,
                   const int32_t *indices, const float *factors, const double *r, double *work,
                   double *z);
