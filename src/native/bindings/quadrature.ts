// Generated from ffi/include/quadrature.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export interface QuadratureLibrary {
  /** Copies `voltage` and the `fields` states numbered in `picked`, from 0, of `count` cells to the
   * `rows` of their `points`. Rows are `stride` apart, and a cell has `width` states in all. */
  quadraturePack(
    count: number,
    points: Int32Array,
    voltage: Float64Array,
    width: number,
    states: Float64Array,
    fields: number,
    picked: Int32Array,
    stride: number,
    rows: Float64Array,
    threads: number,
  ): void;
  /** Interpolates `rows`, whose `stride` is a multiple of four, to the points of `blocks` blocks from
   * the element `first`. It fills `voltage` and the first `fields` of each point's `held` states. */
  quadratureInterpolate(
    first: number,
    blocks: number,
    width: number,
    far: number,
    corners: Int32Array,
    stride: number,
    rows: Float64Array,
    fields: number,
    held: number,
    voltage: Float64Array,
    states: Float64Array,
    threads: number,
  ): void;
  /** Adds ∫ g φᵢ to `load` over `count` elements from `first`. g has `values` at the points, which
   * each stand for the element's `weights`. */
  quadratureLoad(
    first: number,
    count: number,
    width: number,
    far: number,
    corners: Int32Array,
    weights: Float64Array,
    values: Float64Array,
    load: Float64Array,
  ): void;
  /** Adds scale ∫ g φᵢ φⱼ to `matrix` likewise, where g is the last of the points' `held` states.
   * An element has `width` rows of `slots`, or of -1 for a ghost. Returns the greatest g. */
  quadratureMatrix(
    first: number,
    count: number,
    width: number,
    far: number,
    slots: Int32Array,
    weights: Float64Array,
    held: number,
    states: Float64Array,
    scale: number,
    matrix: Float64Array,
  ): number;
  /** Adds scale A diag(x) to `matrix`, where A has `values` in the same places. */
  quadratureAddScaled(
    entries: number,
    columns: Int32Array,
    values: Float64Array,
    x: Float64Array,
    scale: number,
    matrix: Float64Array,
  ): void;
}

export function openQuadrature(path: string): QuadratureLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_quadrature_pack: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "i32",
        "buffer",
        "i32",
        "buffer",
        "i32",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_quadrature_interpolate: {
      parameters: [
        "i32",
        "i32",
        "i32",
        "f64",
        "buffer",
        "i32",
        "buffer",
        "i32",
        "i32",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_quadrature_load: {
      parameters: ["i32", "i32", "i32", "f64", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
    rb_quadrature_matrix: {
      parameters: [
        "i32",
        "i32",
        "i32",
        "f64",
        "buffer",
        "buffer",
        "i32",
        "buffer",
        "f64",
        "buffer",
      ],
      result: "f64",
    },
    rb_quadrature_add_scaled: {
      parameters: ["i32", "buffer", "buffer", "buffer", "f64", "buffer"],
      result: "void",
    },
  });
  return {
    quadraturePack: (
      count,
      points,
      voltage,
      width,
      states,
      fields,
      picked,
      stride,
      rows,
      threads,
    ) =>
      symbols.rb_quadrature_pack(
        count,
        lent(points),
        lent(voltage),
        width,
        lent(states),
        fields,
        lent(picked),
        stride,
        lent(rows),
        threads,
      ),
    quadratureInterpolate: (
      first,
      blocks,
      width,
      far,
      corners,
      stride,
      rows,
      fields,
      held,
      voltage,
      states,
      threads,
    ) =>
      symbols.rb_quadrature_interpolate(
        first,
        blocks,
        width,
        far,
        lent(corners),
        stride,
        lent(rows),
        fields,
        held,
        lent(voltage),
        lent(states),
        threads,
      ),
    quadratureLoad: (first, count, width, far, corners, weights, values, load) =>
      symbols.rb_quadrature_load(
        first,
        count,
        width,
        far,
        lent(corners),
        lent(weights),
        lent(values),
        lent(load),
      ),
    quadratureMatrix: (first, count, width, far, slots, weights, held, states, scale, matrix) =>
      symbols.rb_quadrature_matrix(
        first,
        count,
        width,
        far,
        lent(slots),
        lent(weights),
        held,
        lent(states),
        scale,
        lent(matrix),
      ),
    quadratureAddScaled: (entries, columns, values, x, scale, matrix) =>
      symbols.rb_quadrature_add_scaled(
        entries,
        lent(columns),
        lent(values),
        lent(x),
        scale,
        lent(matrix),
      ),
  };
}
