// Generated from ffi/include/spectral.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_BATCH = 8;
export const RB_SHIFTED = 1;
export const RB_ALIGNED = 0;
export const RB_AFFINE = 1;
export const RB_CURVED = 2;
export const RB_LOBATTO = 0;
export const RB_GAUSS = 1;
export const RB_RECIPROCAL = 2;
export const RB_VALUE = 0;
export const RB_VALUE_T = 1;
export const RB_SLOPE = 2;
export const RB_SLOPE_T = 3;
export const RB_MASS = 4;
export const RB_MASS_INVERSE_STIFFNESS = 5;
export const RB_RECIPROCAL_MASS = 6;
export const RB_WEIGHTS = 7;

export interface SpectralLibrary {
  /** out += scales (mass M + stiffness K) x; or with no `x`, the diagonal of that matrix. `scales`
   * may be null.
   *
   * A batch has an entry of `rows` for each of an element's nodes: the first of RB_BATCH adjacent
   * entries of the vectors, or −1 less the position of a list of them in `lists`. RB_SHIFTED is added
   * to that position if the list from its second entry on begins another of the batch's rows, as
   * where each element shares a face with the next. It has two entries of `shapes`: its RbGeometry
   * and its first row of `factors`. In each of `rounds` rounds, thread t takes the batches in `order`
   * from `starts[round * threads + t]`, and no two share a node. */
  elementsApply(
    rounds: number,
    threads: number,
    starts: Int32Array,
    order: Int32Array,
    rows: Int32Array,
    lists: Int32Array,
    shapes: Int32Array,
    factors: Float64Array,
    tables: Float64Array,
    form: number,
    mass: number,
    stiffness: number,
    x: Float64Array,
    scales: Float64Array,
    out: Float64Array,
  ): void;
  /** The plain reference: one element's dense mass M + stiffness K. `values` and `slopes` have a row
   * for each quadrature point along an axis, and `factors` the weighted mass and metric at each
   * point. */
  elementMatrix(
    values: Float64Array,
    slopes: Float64Array,
    factors: Float64Array,
    mass: number,
    stiffness: number,
    matrix: Float64Array,
  ): void;
  /** Adds to `fine` the parents' polynomials at their children's nodes; or with `back`, adds the
   * transpose to `coarse`. Bit k of a child's number picks one of the two matrices in `halves` for
   * axis k. A fine node counts only where `home` marks it. */
  levelsTransfer(
    children: number,
    numbers: Int32Array,
    parents: Int32Array,
    fineNodes: Int32Array,
    home: Uint8Array,
    coarseNodes: Int32Array,
    halves: Float64Array,
    back: number,
    fine: Float64Array,
    coarse: Float64Array,
  ): void;
}

export function openSpectral(path: string): SpectralLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_elements_apply: {
      parameters: [
        "i32",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "i32",
        "f64",
        "f64",
        "buffer",
        "buffer",
        "buffer",
      ],
      result: "void",
    },
    rb_element_matrix: {
      parameters: ["buffer", "buffer", "buffer", "f64", "f64", "buffer"],
      result: "void",
    },
    rb_levels_transfer: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "i32",
        "buffer",
        "buffer",
      ],
      result: "void",
    },
  });
  return {
    elementsApply: (
      rounds,
      threads,
      starts,
      order,
      rows,
      lists,
      shapes,
      factors,
      tables,
      form,
      mass,
      stiffness,
      x,
      scales,
      out,
    ) =>
      symbols.rb_elements_apply(
        rounds,
        threads,
        lent(starts),
        lent(order),
        lent(rows),
        lent(lists),
        lent(shapes),
        lent(factors),
        lent(tables),
        form,
        mass,
        stiffness,
        lent(x),
        lent(scales),
        lent(out),
      ),
    elementMatrix: (values, slopes, factors, mass, stiffness, matrix) =>
      symbols.rb_element_matrix(
        lent(values),
        lent(slopes),
        lent(factors),
        mass,
        stiffness,
        lent(matrix),
      ),
    levelsTransfer: (
      children,
      numbers,
      parents,
      fineNodes,
      home,
      coarseNodes,
      halves,
      back,
      fine,
      coarse,
    ) =>
      symbols.rb_levels_transfer(
        children,
        lent(numbers),
        lent(parents),
        lent(fineNodes),
        lent(home),
        lent(coarseNodes),
        lent(halves),
        back,
        lent(fine),
        lent(coarse),
      ),
  };
}
