/* Loops that run over every unknown at every step. scripts/bindgen.ts reads this file.
 *
 * They need neither PETSc nor MPI. Arrays belong to the caller and are borrowed for the call. */
#pragma once
#include <stdint.h>

enum { RB_SLICE_ROWS = 8 };
typedef enum { RB_RESTING, RB_EXCITED, RB_RECOVERING } RbPhase;
typedef enum { RB_ACTIVATED, RB_REPOLARISED } RbEvent;

/** out = a x + b y. `out` may be `x` or `y`. */
void rb_vector_combine(int32_t count, double *out, double a, const double *x, double b,
                       const double *y, int32_t threads);

/** out = a x + b y + c z. `out` may be any of the three. */
void rb_vector_combine3(int32_t count, double *out, double a, const double *x, double b,
                        const double *y, double c, const double *z, int32_t threads);

/** Σ x y, or Σ (x y)² with `squared`. */
double rb_vectors_dot(int32_t count, const double *x, const double *y, int32_t squared,
                      int32_t threads);

/** out = keep out + scale x y, entry by entry. With `keep` 0, `out` is not read. */
void rb_vectors_multiply(int32_t count, double *out, double keep, double scale, const double *x,
                         const double *y, int32_t threads);

/** The largest magnitude, or infinity if an entry is not finite. */
double rb_vector_largest(int32_t count, const double *x, int32_t threads);

/** Σ weights[k] x[points[k]]. */
double rb_vector_sample(int32_t count, const int32_t *points, const double *weights,
                        const double *x);

/** out[i] = keep base[i] + scale Σ weights[k] (x[columns[k]] − x[i]), over the entries of row i.
 * Rows come in slices of RB_SLICE_ROWS, padded to one length and stored entry by entry; slice s
 * begins at entry `starts[s] * RB_SLICE_ROWS`. `out` may be `base` but not `x`. */
void rb_differences_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                          const double *weights, double scale, const double *x, double keep,
                          const double *base, double *out, int32_t threads);

/** Follows `count` voltages over one step that ends at `time`, in which each changed by
 * `step * rate`. Returns the number of events, at most one a point, each stored as its point
 * times two plus its RbEvent, and its time. `peak` is the highest voltage of the current beat,
 * `baseline` the lowest before it, and `trough` the lowest since it recovered. */
int32_t rb_beats_follow(int32_t count, const double *voltage, const double *rate, double time,
                        double step, double threshold, uint8_t *phase, double *peak,
                        double *baseline, double *trough, int32_t *events, double *event_times,
                        int32_t threads);

/** Copies the `width` states of the listed cells to `packed`, or with `back` from it. Both are in
 * blocks of `block` cells, and the last cell pads the last packed block. */
void rb_states_pack(int32_t count, const int32_t *cells, int32_t width, int32_t block,
                    double *states, double *packed, int32_t back, int32_t threads);

/** Stores one `column` of such states in `field`, at each cell's point. */
void rb_states_read(int32_t count, const int32_t *points, int32_t width, int32_t block,
                    const double *states, int32_t column, double *field, int32_t threads);
