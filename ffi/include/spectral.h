/* The loops of spectral elements. scripts/bindgen.ts reads this file.
 *
 * A library is compiled for one RB_DIMENSION and for RB_POINTS nodes along each axis. Elements are
 * taken in batches, each lane of a vector holding one. Arrays are borrowed for the call. */
#pragma once
#include <stdint.h>

enum { RB_BATCH = 8, RB_SHIFTED = 1 };

/** How much of its geometry a batch stores, in rows with a number for each element: the mean mass,
 * and then the metric's diagonal; its upper triangle; or each point's mass and then its metric. */
typedef enum { RB_ALIGNED, RB_AFFINE, RB_CURVED } RbGeometry;

/** Integrals with quadrature at the nodes or at Gauss points; or, as the mass, the sum over
 * elements of L M⁻¹ L − L, where L is an element's lumped mass and M its consistent one. */
typedef enum { RB_LOBATTO, RB_GAUSS, RB_RECIPROCAL } RbForm;

/** The matrices along one axis, in the order of `tables`. Each is folded about its middle column,
 * with sums of mirrored entries on the left and differences on the right. The weights of an
 * element's quadrature points follow them, and then those of its nodes. */
typedef enum {
  RB_VALUE,
  RB_VALUE_T,
  RB_SLOPE,
  RB_SLOPE_T,
  RB_MASS,
  RB_MASS_INVERSE_STIFFNESS,
  RB_RECIPROCAL_MASS,
  RB_WEIGHTS
} RbTable;

/** out += scales (mass M + stiffness K) x; or with no `x`, the diagonal of that matrix. `scales`
 * may be null.
 *
 * A batch has an entry of `rows` for each of an element's nodes: the first of RB_BATCH adjacent
 * entries of the vectors, or −1 less the position of a list of them in `lists`. RB_SHIFTED is added
 * to that position if the list from its second entry on begins another of the batch's rows, as
 * where each element shares a face with the next. It has two entries of `shapes`: its RbGeometry
 * and its first row of `factors`. In each of `rounds` rounds, thread t takes the batches in `order`
 * from `starts[round * threads + t]`, and no two share a node. */
void rb_elements_apply(int32_t rounds, int32_t threads, const int32_t *starts, const int32_t *order,
                       const int32_t *rows, const int32_t *lists, const int32_t *shapes,
                       const double *factors, const double *tables, RbForm form, double mass,
                       double stiffness, const double *x, const double *scales, double *out);

/** The plain reference: one element's dense mass M + stiffness K. `values` and `slopes` have a row
 * for each quadrature point along an axis, and `factors` the weighted mass and metric at each
 * point. */
void rb_element_matrix(const double *values, const double *slopes, const double *factors,
                       double mass, double stiffness, double *matrix);

/** Adds to `fine` the parents' polynomials at their children's nodes; or with `back`, adds the
 * transpose to `coarse`. Bit k of a child's number picks one of the two matrices in `halves` for
 * axis k. A fine node counts only where `home` marks it. */
void rb_levels_transfer(int32_t children, const int32_t *numbers, const int32_t *parents,
                        const int32_t *fine_nodes, const uint8_t *home, const int32_t *coarse_nodes,
                        const double *halves, int32_t back, double *fine, double *coarse);
