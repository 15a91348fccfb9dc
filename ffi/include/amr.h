/* The loops over rectangular patches. scripts/bindgen.ts reads this file.
 *
 * A library is compiled for one RB_DIMENSION. A patch has RB_PATCH numbers: its nodes along three
 * axes, where they begin in vectors, and where its cells begin in `cells`. Those have a material,
 * or 0 for none, and a border of zeros. Each material has an element matrix in `matrices`.
 * Nothing is summed over patches. Arrays are borrowed for the call. */
#pragma once
#include <stdint.h>

enum { RB_PATCH = 5 };

/** A node is in one patch only; in several; or has no equation on this level. */
typedef enum { RB_INNER, RB_SHARED, RB_HELD } RbKind;

/** out = base + scale A x, where a null `base` is zero. With `kinds`, only at shared nodes. */
void rb_patches_apply(int32_t count, const int32_t *patches, const int32_t *cells,
                      const double *matrices, const uint8_t *kinds, const double *base,
                      double scale, const double *x, double *out, int32_t threads);

/** Improves `x` in A x = b at the inner nodes: by a sweep of Gauss-Seidel, or in 1D exactly. */
void rb_patches_sweep(int32_t count, const int32_t *patches, const int32_t *cells,
                      const double *matrices, const uint8_t *kinds, const double *b, double *x,
                      int32_t backward, int32_t threads);

/** At shared nodes, a diagonal with which Jacobi's method among them converges. */
void rb_patches_diagonal(int32_t count, const int32_t *patches, const int32_t *cells,
                         const double *matrices, const uint8_t *kinds, double *out);

/** Interpolates from `shadows`, which are the patches with cells `ratio` times as long. It stores
 * the values or will `add` them. With `kinds`, it does so only at held nodes. */
void rb_patches_prolong(int32_t count, const int32_t *patches, const int32_t *shadows,
                        int32_t ratio, const uint8_t *kinds, int32_t add, const double *coarse,
                        double *fine, int32_t threads);

/** Stores the product with the transpose of that interpolation. */
void rb_patches_restrict(int32_t count, const int32_t *patches, const int32_t *shadows,
                         int32_t ratio, const double *fine, double *coarse, int32_t threads);
