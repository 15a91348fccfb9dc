/* Loops over boxes of nodes, for multigrid on voxels. scripts/bindgen.ts reads this file.
 *
 * A rank holds whole lines along x, with RB_PAD more nodes on every side. `shape` is the padded
 * size along x, y and z, and then the y and z of the first line that the rank owns. `spans` are
 * ascending pairs of a first index and one past the last, at most one pair for a line.
 *
 * A symmetric matrix is RB_STENCIL arrays end to end. Array (dx + 1) + 3 (dy + 1) + 9 (dz + 1)
 * couples each node to its neighbour at (dx, dy, dz), so the last is the diagonal. */
#pragma once
#include <stdint.h>

enum { RB_PAD = 2, RB_STENCIL = 14 };

/** Assembles the owned rows. `tensors` is six arrays, which hold each voxel's conductivity at its
 * lowest node, and `element` is the 8 by 8 matrix that goes with each. */
void rb_stencil_assemble(const int32_t *shape, const double *tensors, const double *element,
                         double *matrix, int32_t threads);

/** The owned rows of (S I)ᵀ K (S I), where I is trilinear and S is the diagonal `scale`. */
void rb_stencil_coarsen(const int32_t *shape, const double *matrix, const double *scale,
                        const int32_t *coarse_shape, double *coarse, int32_t threads);

/** out = K x within the spans. */
void rb_stencil_apply(const int32_t *shape, int32_t lines, const int32_t *spans,
                      const double *matrix, const double *x, double *out, int32_t threads);

/** out = mask (b − K x) within the spans. A null `x` is zero. */
void rb_stencil_residual(const int32_t *shape, int32_t lines, const int32_t *spans,
                         const float *matrix, const float *mask, const double *b, const double *x,
                         double *out, int32_t threads);

/** Incomplete Cholesky without fill, L D Lᵀ, of the nodes in the spans whose mask is not zero.
 * `factor` starts as zeros, and gets 1/D in place of the diagonal. */
void rb_smoother_factor(const int32_t *shape, int32_t lines, const int32_t *spans,
                        const double *matrix, const float *mask, float *factor);

/** Replaces `residual` by (L D Lᵀ)⁻¹ residual, and adds that to `x`. */
void rb_smoother_correct(const int32_t *shape, int32_t lines, const int32_t *spans,
                         const float *factor, double *residual, double *x);

/** coarse = Iᵀ fine, at the owned nodes. */
void rb_grid_restrict(const int32_t *shape, const double *fine, const int32_t *coarse_shape,
                      double *coarse, int32_t threads);

/** fine += mask I coarse, at the owned nodes. A null `mask` is ones. */
void rb_grid_prolong(const int32_t *shape, double *fine, const float *mask,
                     const int32_t *coarse_shape, const double *coarse, int32_t threads);

/** to[targets[k]] = from[sources[k]]. Null `targets` count from 0, and a null `from` is zeros. */
void rb_links_copy(int32_t count, const int32_t *sources, const int32_t *targets,
                   const double *from, double *to);

/** to[targets[k]] += scale weights[k] from[sources[k]]. Null `weights` are ones. */
void rb_links_add(int32_t count, const int32_t *sources, const int32_t *targets,
                  const double *weights, double scale, const double *from, double *to);

/** The products of `x` with each of `count` vectors of its length, which lie end to end. */
void rb_basis_dots(int32_t length, int32_t count, const double *basis, const double *x,
                   double *dots, int32_t threads);

/** x += Σ factors[k] basis[k]. */
void rb_basis_add(int32_t length, int32_t count, const double *basis, const double *factors,
                  double *x, int32_t threads);

/** x += amount. */
void rb_vector_shift(int32_t length, double amount, double *x);

/** Lists the cells that are changing faster than `limit`, by the last step's `rate` or by the
 * `drive` and the `stimulus` (which may be null) of this one. Returns their number. */
int32_t rb_busy_find(int32_t count, const int32_t *points, const double *rate, const double *drive,
                     const double *stimulus, double limit, int32_t *cells, int32_t *busy_points);
