/* The matrix-free product, by sum factorisation: an element's matrix is never formed, but applied
 * as small matrices along each axis in turn (Kronbichler and Kormann 2012, Comput Fluids 63:135).
 */
#include "element.h"

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX2__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

typedef double Lanes __attribute__((vector_size(8 * LANES)));
typedef double Unaligned __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

#define ONE ((Lanes){0} + 1)

INLINE Lanes load(const double *from) { return *(const Unaligned *)from; }

enum { HALF = N / 2, SET = 0, ADD = 1 };

/* The nodes are symmetric about the middle, so a matrix takes even and odd parts to even and odd
 * parts, or with a `parity` of −1 crosswise. That halves the products. Meanwhile a row for each
 * node is fetched from `ahead`, unless that is null. */
INLINE void sweep(const double *restrict m, int parity, int axis, const Lanes *in, Lanes *out,
                  int add, Lanes factor, const double *ahead) {
  const int stride = stride_of(axis);
  EACH_LINE(first, stride) {
    UNROLLED for (int j = 0; j < N; j++) {
      if (ahead) __builtin_prefetch(ahead + j * RB_BATCH, 0, 2);
    }
    if (ahead) ahead += N * RB_BATCH;
    Lanes even[HALF + 1], odd[HALF];
    UNROLLED for (int j = 0; j < HALF; j++) {
      const Lanes a = in[first + j * stride], b = in[first + (N - 1 - j) * stride];
      even[j] = a + b, odd[j] = a - b;
    }
    even[HALF] = in[first + HALF * stride];
    UNROLLED for (int i = 0; i < N - HALF; i++) {
      Lanes e = m[i * N] * even[0], o = m[i * N + N - 1] * odd[0];
      UNROLLED for (int j = 1; j < N - HALF; j++) e += m[i * N + j] * even[j];
      UNROLLED for (int j = 1; j < HALF; j++) o += m[i * N + N - 1 - j] * odd[j];
      Lanes *low = out + first + i * stride, *high = out + first + (N - 1 - i) * stride;
      const Lanes below = i < HALF ? e + o : parity > 0 ? e : o, above = parity > 0 ? e - o : o - e;
      *low = add ? *low + factor * below : factor * below;
      if (i < HALF) *high = add ? *high + factor * above : factor * above;
    }
  }
}

typedef struct {
  const double *tables, *factors;
  RbGeometry geometry;
  RbForm form;
  double mass, stiffness;
} Batch;

INLINE const double *table(const Batch *batch, RbTable which) {
  return batch->tables + which * N * N;
}

INLINE Lanes factor(const Batch *batch, int row) { return load(batch->factors + row * RB_BATCH); }

static void along_all(const double *matrix, Lanes *u) {
  UNROLLED for (int axis = 0; axis < D; axis++) sweep(matrix, 1, axis, u, u, SET, ONE, NULL);
}

/* With a diagonal metric the axes do not mix, and each takes one sweep in place of two. This is the
 * product divided by the unit cube's mass matrix. */
static void aligned(const Batch *batch, const Lanes *restrict u, Lanes *restrict v) {
  const double *second = table(batch, RB_MASS_INVERSE_STIFFNESS);
  sweep(second, 1, 0, u, v, SET, batch->stiffness * factor(batch, 1), NULL);
  UNROLLED for (int axis = 1; axis < D; axis++) {
    sweep(second, 1, axis, u, v, ADD, batch->stiffness * factor(batch, 1 + axis), NULL);
  }
  const Lanes mass = batch->mass * factor(batch, 0);
  for (int q = 0; batch->mass != 0 && q < NODES; q++) v[q] += mass * u[q];
}

static void oblique(const Batch *batch, const Lanes *restrict u, Lanes *restrict v) {
  const double *weights = table(batch, RB_WEIGHTS);
  const int curved = batch->geometry == RB_CURVED;
  Lanes flux[D][NODES];
  /* The metrics come from memory at an even pace: half of them now, and half of the next batch's,
   * which usually follow, in the sweeps back. */
  const double *metrics = batch->factors + (1 + NODES) * RB_BATCH;
  UNROLLED for (int a = 0; a < D; a++) {
    sweep(table(batch, RB_SLOPE), -1, a, u, flux[a], SET, ONE,
          curved ? metrics + (METRIC - D + a) * NODES * RB_BATCH : NULL);
  }
  for (int q = 0; q < NODES; q++) {
    const int row = curved ? 1 + NODES + METRIC * q : 1;
    Lanes slope[D];
    UNROLLED for (int a = 0; a < D; a++) slope[a] = batch->stiffness * weights[q] * flux[a][q];
    UNROLLED for (int a = 0; a < D; a++) {
      Lanes sum = factor(batch, row + metric_entry(a, 0)) * slope[0];
      UNROLLED for (int b = 1; b < D; b++) sum +=
          factor(batch, row + metric_entry(a, b)) * slope[b];
      flux[a][q] = sum;
    }
  }
  UNROLLED for (int a = 0; a < D; a++) {
    sweep(table(batch, RB_SLOPE_T), -1, a, flux[a], v, a > 0, ONE,
          curved ? metrics + (1 + (METRIC + 1 + a) * NODES) * RB_BATCH : NULL);
  }
  for (int q = 0; batch->mass != 0 && q < NODES; q++) {
    v[q] += batch->mass * weights[q] * factor(batch, curved ? 1 + q : 0) * u[q];
  }
}

static void reciprocal(const Batch *batch, const Lanes *restrict u, Lanes *restrict v) {
  const double *matrix = table(batch, RB_RECIPROCAL_MASS),
               *lumped = table(batch, RB_WEIGHTS) + NODES;
  const Lanes mass = batch->mass * factor(batch, 0);
  UNROLLED for (int axis = 0; axis < D; axis++)
      sweep(matrix, 1, axis, axis ? v : u, v, SET, ONE, NULL);
  for (int q = 0; q < NODES; q++) v[q] = mass * (v[q] - lumped[q] * u[q]);
}

/* Leaves the product in `v`, and says whether it is still to be multiplied by the weights. */
static int element(const Batch *batch, Lanes *restrict u, Lanes *restrict v) {
  const int gauss = batch->form == RB_GAUSS;
  if (batch->form == RB_RECIPROCAL) {
    reciprocal(batch, u, v);
  } else if (batch->geometry == RB_ALIGNED) {
    aligned(batch, u, v);
    if (!gauss) return 1;
    along_all(table(batch, RB_MASS), v);
  } else {
    if (gauss) along_all(table(batch, RB_VALUE), u);
    oblique(batch, u, v);
    if (gauss) along_all(table(batch, RB_VALUE_T), v);
  }
  return 0;
}

static void diagonal(const Batch *batch, Lanes *restrict u, Lanes *restrict v) {
  Lanes column[NODES];
  for (int node = 0; node < NODES; node++) {
    for (int q = 0; q < NODES; q++) u[q] = (Lanes){0} + (double)(q == node);
    const int unweighted = element(batch, u, column);
    v[node] = column[node] * (unweighted ? table(batch, RB_WEIGHTS)[node] : 1);
  }
}

/* Plain loads beat the gather instruction on AMD, and on Intel since the Downfall patch. */
INLINE Lanes picked(const double *x, const int32_t *at) {
#if defined(__AVX512F__)
  return (Lanes){x[at[0]], x[at[1]], x[at[2]], x[at[3]], x[at[4]], x[at[5]], x[at[6]], x[at[7]]};
#elif defined(__AVX2__)
  return (Lanes){x[at[0]], x[at[1]], x[at[2]], x[at[3]]};
#else
  return (Lanes){x[at[0]], x[at[1]]};
#endif
}

#if defined(__clang__)
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t Choices __attribute__((vector_size(8 * LANES)));
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Choices){__VA_ARGS__})
#endif

/* Each lane moves up or down by one, and the other vector fills the gap. */
#if defined(__AVX512F__)
#define UP 8, 0, 1, 2, 3, 4, 5, 6
#define DOWN 1, 2, 3, 4, 5, 6, 7, 8
#elif defined(__AVX2__)
#define UP 4, 0, 1, 2
#define DOWN 1, 2, 3, 4
#else
#define UP 2, 0
#define DOWN 1, 2
#endif

/* It also sends for what `scatter` will need, which then arrives during the sweeps. */
static void gather(const int32_t *rows, const int32_t *lists, int lane, const double *x, Lanes *u,
                   const double *scales, const double *out) {
  for (int q = 0; q < NODES; q++) {
    if (rows[q] >= 0) {
      __builtin_prefetch(out + rows[q], 1);
      if (scales) __builtin_prefetch(scales + rows[q]);
      u[q] = load(x + rows[q] + lane);
      continue;
    }
    const int32_t *at = lists + (~rows[q] & ~RB_SHIFTED) + lane;
    u[q] = ~rows[q] & RB_SHIFTED ? SHUFFLE(load(x + at[1]), x[at[0]] * ONE, UP) : picked(x, at);
  }
}

INLINE void add_run(int32_t at, Lanes value, const double *scales, double *out) {
  *(Unaligned *)(out + at) += scales ? load(scales + at) * value : value;
}

INLINE void add_one(int32_t at, double value, const double *scales, double *out) {
  out[at] += scales ? scales[at] * value : value;
}

INLINE void scatter(const int32_t *rows, const int32_t *lists, int lane, const Lanes *v,
                    const double *weights, const double *scales, double *out) {
  for (int q = 0; q < NODES; q++) {
    const Lanes value = weights ? weights[q] * v[q] : v[q];
    if (rows[q] >= 0) {
      add_run(rows[q] + lane, value, scales, out);
      continue;
    }
    const int32_t *at = lists + (~rows[q] & ~RB_SHIFTED) + lane;
    if (~rows[q] & RB_SHIFTED) {
      add_one(at[0], value[0], scales, out);
      add_run(at[1], SHUFFLE(value, (Lanes){0}, DOWN), scales, out);
    } else {
      UNROLLED for (int l = 0; l < LANES; l++) add_one(at[l], value[l], scales, out);
    }
  }
}

void rb_elements_apply(int32_t rounds, int32_t threads, const int32_t *starts, const int32_t *order,
                       const int32_t *rows, const int32_t *lists, const int32_t *shapes,
                       const double *factors, const double *tables, RbForm form, double mass,
                       double stiffness, const double *x, const double *scales, double *out) {
#pragma omp parallel num_threads(threads)
  for (int round = 0; round < rounds; round++) {
    Lanes u[NODES], v[NODES];
#pragma omp for schedule(static)
    for (int share = round * threads; share < (round + 1) * threads; share++) {
      for (int32_t k = starts[share]; k < starts[share + 1]; k++) {
        const int32_t *own = rows + (size_t)order[k] * NODES, *shape = shapes + 2 * order[k];
        for (int lane = 0; lane < RB_BATCH; lane += LANES) {
          const double *first = factors + (size_t)shape[1] * RB_BATCH + lane, *weights = NULL;
          const Batch batch = {tables, first, shape[0], form, mass, stiffness};
          if (x) {
            gather(own, lists, lane, x, u, scales, out);
            if (element(&batch, u, v)) weights = table(&batch, RB_WEIGHTS);
          } else
            diagonal(&batch, u, v);
          scatter(own, lists, lane, v, weights, scales, out);
        }
      }
    }
  }
}
