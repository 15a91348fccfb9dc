/* Products and smoothers with element matrices, a node at a time. */
#include "patch.h"
#include <math.h>
#include <stddef.h>

/* Jacobi's method converges while no eigenvalue of D⁻¹A reaches 2. */
static const double JACOBI_REACH = 1.8;

/* Bit k of a corner is a step along axis k. */
typedef struct {
  int32_t nodes[CORNERS], cells[CORNERS];
} Shifts;

static inline Shifts shifts_of(Patch p) {
  Shifts s;
  for (int c = 0; c < CORNERS; c++) {
    s.nodes[c] = (c & 1) + p.nx * ((c >> 1 & 1) + p.ny * (c >> 2));
    s.cells[c] = (c & 1) + (p.nx + 1) * ((c >> 1 & 1) + (p.ny + 1) * (c >> 2));
  }
  return s;
}

/* The lowest of the cells around the first node of a row. */
static inline int32_t cell_at(Patch p, int j, int k) {
  return p.cells + (p.nx + 1) * (j + (p.ny + 1) * k);
}

/* The node's row in the matrix of cell `c` around it, where it is the opposite corner. */
static inline const double *row_in(const double *matrices, int32_t material, int c) {
  return matrices + ((size_t)material * CORNERS + (CORNERS - 1 - c)) * CORNERS;
}

/* `x` and `cells` begin at the node and at its lowest cell. */
static inline double product(const Shifts *s, const int32_t *cells, const double *matrices,
                             const double *x, double *diagonal) {
  double total = 0, own = 0;
  UNROLLED for (int c = CORNERS - 1; c >= 0; c--) {
    const int32_t material = cells[s->cells[c]];
    if (!material) continue;
    const double *row = row_in(matrices, material, c), *corners = x - s->nodes[CORNERS - 1 - c];
    double sum = 0;
    UNROLLED for (int b = CORNERS - 1; b >= 0; b--) sum += row[b] * corners[s->nodes[b]];
    total += sum;
    own += row[CORNERS - 1 - c];
  }
  *diagonal = own;
  return total;
}

void rb_patches_apply(int32_t count, const int32_t *patches, const int32_t *cells,
                      const double *matrices, const uint8_t *kinds, const double *base,
                      double scale, const double *x, double *out, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (count > 1)
  for (int32_t which = 0; which < count; which++) {
    const Patch p = patch_at(patches, which);
    const Shifts s = shifts_of(p);
    for (int line = 0; line < p.ny * p.nz; line++) {
      const int32_t *around = cells + cell_at(p, line % p.ny, line / p.ny);
      for (int32_t i = 0, node = p.nodes + line * p.nx; i < p.nx; i++, node++) {
        if (kinds && kinds[node] != RB_SHARED) continue;
        double diagonal;
        const double sum = product(&s, around + i, matrices, x + node, &diagonal);
        out[node] = (base ? base[node] : 0) + scale * sum;
      }
    }
  }
}

/* Thomas's algorithm for the change of `x`, which is zero at all but the inner nodes. */
static void solve_line(Patch p, const int32_t *cells, const double *matrices, const uint8_t *kinds,
                       const double *b, double *x) {
  const Shifts s = shifts_of(p);
  double upper[p.nx + 1], change[p.nx + 1];
  upper[0] = change[0] = 0;
  for (int i = 0; i < p.nx; i++) {
    upper[i + 1] = change[i + 1] = 0;
    if (kinds[i] != RB_INNER) continue;
    double diagonal;
    const double residual = b[i] - product(&s, cells + i, matrices, x + i, &diagonal);
    const double lower = row_in(matrices, cells[i], 0)[0];
    const double inverse = 1 / (diagonal - lower * upper[i]);
    upper[i + 1] = row_in(matrices, cells[i + 1], 1)[1] * inverse;
    change[i + 1] = (residual - lower * change[i]) * inverse;
  }
  double next = 0;
  for (int i = p.nx - 1; i >= 0; i--) x[i] += next = change[i + 1] - upper[i + 1] * next;
}

void rb_patches_sweep(int32_t count, const int32_t *patches, const int32_t *cells,
                      const double *matrices, const uint8_t *kinds, const double *b, double *x,
                      int32_t backward, int32_t threads) {
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (count > 1)
  for (int32_t which = 0; which < count; which++) {
    const Patch p = patch_at(patches, which);
    if (D == 1) {
      solve_line(p, cells + p.cells, matrices, kinds + p.nodes, b + p.nodes, x + p.nodes);
      continue;
    }
    const Shifts s = shifts_of(p);
    for (int done = 0; done < p.ny * p.nz; done++) {
      const int line = backward ? p.ny * p.nz - 1 - done : done;
      const int32_t *around = cells + cell_at(p, line % p.ny, line / p.ny);
      for (int along = 0; along < p.nx; along++) {
        const int32_t i = backward ? p.nx - 1 - along : along, node = p.nodes + line * p.nx + i;
        if (kinds[node] != RB_INNER) continue;
        double diagonal;
        const double residual = b[node] - product(&s, around + i, matrices, x + node, &diagonal);
        x[node] += residual * (1 / diagonal);
      }
    }
  }
}

void rb_patches_diagonal(int32_t count, const int32_t *patches, const int32_t *cells,
                         const double *matrices, const uint8_t *kinds, double *out) {
  for (int32_t which = 0; which < count; which++) {
    const Patch p = patch_at(patches, which);
    const Shifts s = shifts_of(p);
    for (int line = 0; line < p.ny * p.nz; line++) {
      const int32_t *around = cells + cell_at(p, line % p.ny, line / p.ny);
      for (int32_t i = 0, node = p.nodes + line * p.nx; i < p.nx; i++, node++) {
        if (kinds[node] != RB_SHARED) continue;
        double diagonal = 0, sizes = 0;
        for (int c = 0; c < CORNERS; c++) {
          const int32_t material = around[i + s.cells[c]];
          if (!material) continue;
          const double *row = row_in(matrices, material, c);
          const uint8_t *corners = kinds + node - s.nodes[CORNERS - 1 - c];
          diagonal += row[CORNERS - 1 - c];
          for (int b = 0; b < CORNERS; b++) {
            sizes += corners[s.nodes[b]] == RB_SHARED ? fabs(row[b]) : 0;
          }
        }
        out[node] = fmax(diagonal, sizes / JACOBI_REACH);
      }
    }
  }
}
