/* Loops over the blocks of a forest. scripts/bindgen.ts reads this file.
 *
 * A block has `cells` multilinear elements along each of its 1 to 4 axes. Its nodes are numbered
 * with the first axis fastest, and block b's begin at `firsts[b]`. A stencil couples each node to
 * the 3^dimension around it, the first axis again fastest; its coefficients are stored by runs of
 * RB_RUN nodes, then by neighbour, then by node. Arguments named `addresses` hold one array's
 * address for each block. */
#pragma once
#include <stdint.h>

enum { RB_RUN = 8, RB_SHAPE_HEAD = 21 };

/** Adds to two stencils, either of which may be null: ∫ u v to `mass`, and ∫ ∇u · T ∇v to
 * `stiffness`. `corners` has four coordinates for each. `tensors` has a 4 × 4 matrix T for each
 * element, or with `varies` 0 just one. With `affine`, all elements have one shape. */
void rb_block_integrate(int32_t dimension, int32_t cells, const double *corners, int32_t affine,
                        const double *tensors, int32_t varies, double *mass, double *stiffness);

/** Stores what the error indicators need of the same block. shape[0] is how many numbers each
 * element has of its own. For the middle element there follow, for each of four axes, a facet's
 * diameter over its area and `largest`; and a 4 × 4 matrix that gives ∫|∇u|² from the changes
 * along the axes. From RB_SHAPE_HEAD come the matrices that give the facets' fluxes from those. */
void rb_block_measure(int32_t dimension, int32_t cells, const double *corners, int32_t affine,
                      const double *tensors, int32_t varies, double largest, double *shape);

/** out = keep out + scale A x, where A has a stencil for each block. `out` must not be `x`. */
void rb_blocks_apply(int32_t dimension, int32_t count, const int32_t *cells, const int32_t *firsts,
                     const void *addresses, double scale, const double *x, double keep, double *out,
                     int32_t threads);

/** out = A x, for compressed rows. */
void rb_rows_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                   const double *weights, const double *x, double *out, int32_t threads);

/** The compressed rows of QᵀAQ, from those of Q and of its transpose, which has `rows` rows.
 * Returns 0 if they have more than `room` entries. */
int32_t rb_blocks_assemble(int32_t dimension, int32_t count, const int32_t *cells,
                           const int32_t *firsts, const void *addresses, const int32_t *q_starts,
                           const int32_t *q_columns, const double *q_weights, int32_t rows,
                           const int32_t *t_starts, const int32_t *t_columns,
                           const double *t_weights, int32_t room, int32_t *starts, int32_t *columns,
                           double *values);

/** Takes `steps` of Jacobi's conjugate gradients from zero on each block's part of QᵀAQ z = r.
 * Block b has the unknowns from `frees[b]`, which lie at the nodes `homes`, and the ties from
 * `ties[b]`. A tie is a row of Q over the block's own nodes, which gives the value in its slot:
 * a node of the block, or past those a neighbour's. The same row of `far` has A among such slots.
 */
void rb_blocks_relax(int32_t dimension, int32_t count, const int32_t *cells, const int32_t *firsts,
                     const void *addresses, const int32_t *frees, const int32_t *homes,
                     const int32_t *ties, const int32_t *slots, const int32_t *starts,
                     const int32_t *columns, const double *weights, const int32_t *far_starts,
                     const int32_t *far_columns, const double *far_weights, const double *scales,
                     int32_t steps, const double *r, double *z, int32_t threads);

/** Σ x y. */
double rb_vector_dot(int32_t count, const double *x, const double *y);

/** Interpolates blocks of `field` at those nodes of blocks of `points` that lie in them. With
 * `back`, adds the transpose's product to `field` instead. Each pair has nine numbers: the first
 * node and the cells of each block, the field's before the points'; the points' spacing; and their
 * lowest corner. The last two are in the field's cells. */
void rb_blocks_sample(int32_t dimension, int32_t count, const double *pairs, int32_t back,
                      double *field, double *points);

/** Adds `weight` ∫|∇u|² to each block's sum, by the midpoint rule. */
void rb_blocks_gradient(int32_t dimension, int32_t count, const int32_t *cells,
                        const int32_t *firsts, const void *addresses, double weight,
                        const double *u, double *sums, int32_t threads);

/** Adds `weight` times the squared jumps in the flux of u to each block's sum. On a block's faces
 * the jump is to the multiplier, which follows from the `residual` b − A u there. */
void rb_blocks_residual(int32_t dimension, int32_t count, const int32_t *cells,
                        const int32_t *firsts, const void *addresses, double weight,
                        const double *u, const double *residual, double *sums, int32_t threads);
