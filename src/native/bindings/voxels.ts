// Generated from ffi/include/voxels.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_PAD = 2;
export const RB_STENCIL = 14;

export interface VoxelsLibrary {
  /** Assembles the owned rows. `tensors` is six arrays, which hold each voxel's conductivity at its
   * lowest node, and `element` is the 8 by 8 matrix that goes with each. */
  stencilAssemble(
    shape: Int32Array,
    tensors: Float64Array,
    element: Float64Array,
    matrix: Float64Array,
    threads: number,
  ): void;
  /** The owned rows of (S I)ᵀ K (S I), where I is trilinear and S is the diagonal `scale`. */
  stencilCoarsen(
    shape: Int32Array,
    matrix: Float64Array,
    scale: Float64Array,
    coarseShape: Int32Array,
    coarse: Float64Array,
    threads: number,
  ): void;
  /** out = K x within the spans. */
  stencilApply(
    shape: Int32Array,
    lines: number,
    spans: Int32Array,
    matrix: Float64Array,
    x: Float64Array,
    out: Float64Array,
    threads: number,
  ): void;
  /** out = mask (b − K x) within the spans. A null `x` is zero. */
  stencilResidual(
    shape: Int32Array,
    lines: number,
    spans: Int32Array,
    matrix: Float32Array,
    mask: Float32Array,
    b: Float64Array,
    x: Float64Array,
    out: Float64Array,
    threads: number,
  ): void;
  /** Incomplete Cholesky without fill, L D Lᵀ, of the nodes in the spans whose mask is not zero.
   * `factor` starts as zeros, and gets 1/D in place of the diagonal. */
  smootherFactor(
    shape: Int32Array,
    lines: number,
    spans: Int32Array,
    matrix: Float64Array,
    mask: Float32Array,
    factor: Float32Array,
  ): void;
  /** Replaces `residual` by (L D Lᵀ)⁻¹ residual, and adds that to `x`. */
  smootherCorrect(
    shape: Int32Array,
    lines: number,
    spans: Int32Array,
    factor: Float32Array,
    residual: Float64Array,
    x: Float64Array,
  ): void;
  /** coarse = Iᵀ fine, at the owned nodes. */
  gridRestrict(
    shape: Int32Array,
    fine: Float64Array,
    coarseShape: Int32Array,
    coarse: Float64Array,
    threads: number,
  ): void;
  /** fine += mask I coarse, at the owned nodes. A null `mask` is ones. */
  gridProlong(
    shape: Int32Array,
    fine: Float64Array,
    mask: Float32Array,
    coarseShape: Int32Array,
    coarse: Float64Array,
    threads: number,
  ): void;
  /** to[targets[k]] = from[sources[k]]. Null `targets` count from 0, and a null `from` is zeros. */
  linksCopy(
    count: number,
    sources: Int32Array,
    targets: Int32Array,
    from: Float64Array,
    to: Float64Array,
  ): void;
  /** to[targets[k]] += scale weights[k] from[sources[k]]. Null `weights` are ones. */
  linksAdd(
    count: number,
    sources: Int32Array,
    targets: Int32Array,
    weights: Float64Array,
    scale: number,
    from: Float64Array,
    to: Float64Array,
  ): void;
  /** The products of `x` with each of `count` vectors of its length, which lie end to end. */
  basisDots(
    length: number,
    count: number,
    basis: Float64Array,
    x: Float64Array,
    dots: Float64Array,
    threads: number,
  ): void;
  /** x += Σ factors[k] basis[k]. */
  basisAdd(
    length: number,
    count: number,
    basis: Float64Array,
    factors: Float64Array,
    x: Float64Array,
    threads: number,
  ): void;
  /** x += amount. */
  vectorShift(length: number, amount: number, x: Float64Array): void;
  /** Lists the cells that are changing faster than `limit`, by the last step's `rate` or by the
   * `drive` and the `stimulus` (which may be null) of this one. Returns their number. */
  busyFind(
    count: number,
    points: Int32Array,
    rate: Float64Array,
    drive: Float64Array,
    stimulus: Float64Array,
    limit: number,
    cells: Int32Array,
    busyPoints: Int32Array,
  ): number;
}

export function openVoxels(path: string): VoxelsLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_stencil_assemble: {
      parameters: ["buffer", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_stencil_coarsen: {
      parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_stencil_apply: {
      parameters: ["buffer", "i32", "buffer", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_stencil_residual: {
      parameters: [
        "buffer",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_smoother_factor: {
      parameters: ["buffer", "i32", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
    rb_smoother_correct: {
      parameters: ["buffer", "i32", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
    rb_grid_restrict: {
      parameters: ["buffer", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_grid_prolong: {
      parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_links_copy: { parameters: ["i32", "buffer", "buffer", "buffer", "buffer"], result: "void" },
    rb_links_add: {
      parameters: ["i32", "buffer", "buffer", "buffer", "f64", "buffer", "buffer"],
      result: "void",
    },
    rb_basis_dots: {
      parameters: ["i32", "i32", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_basis_add: {
      parameters: ["i32", "i32", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_vector_shift: { parameters: ["i32", "f64", "buffer"], result: "void" },
    rb_busy_find: {
      parameters: ["i32", "buffer", "buffer", "buffer", "buffer", "f64", "buffer", "buffer"],
      result: "i32",
    },
  });
  return {
    stencilAssemble: (shape, tensors, element, matrix, threads) =>
      symbols.rb_stencil_assemble(lent(shape), lent(tensors), lent(element), lent(matrix), threads),
    stencilCoarsen: (shape, matrix, scale, coarseShape, coarse, threads) =>
      symbols.rb_stencil_coarsen(
        lent(shape),
        lent(matrix),
        lent(scale),
        lent(coarseShape),
        lent(coarse),
        threads,
      ),
    stencilApply: (shape, lines, spans, matrix, x, out, threads) =>
      symbols.rb_stencil_apply(
        lent(shape),
        lines,
        lent(spans),
        lent(matrix),
        lent(x),
        lent(out),
        threads,
      ),
    stencilResidual: (shape, lines, spans, matrix, mask, b, x, out, threads) =>
      symbols.rb_stencil_residual(
        lent(shape),
        lines,
        lent(spans),
        lent(matrix),
        lent(mask),
        lent(b),
        lent(x),
        lent(out),
        threads,
      ),
    smootherFactor: (shape, lines, spans, matrix, mask, factor) =>
      symbols.rb_smoother_factor(
        lent(shape),
        lines,
        lent(spans),
        lent(matrix),
        lent(mask),
        lent(factor),
      ),
    smootherCorrect: (shape, lines, spans, factor, residual, x) =>
      symbols.rb_smoother_correct(
        lent(shape),
        lines,
        lent(spans),
        lent(factor),
        lent(residual),
        lent(x),
      ),
    gridRestrict: (shape, fine, coarseShape, coarse, threads) =>
      symbols.rb_grid_restrict(lent(shape), lent(fine), lent(coarseShape), lent(coarse), threads),
    gridProlong: (shape, fine, mask, coarseShape, coarse, threads) =>
      symbols.rb_grid_prolong(
        lent(shape),
        lent(fine),
        lent(mask),
        lent(coarseShape),
        lent(coarse),
        threads,
      ),
    linksCopy: (count, sources, targets, from, to) =>
      symbols.rb_links_copy(count, lent(sources), lent(targets), lent(from), lent(to)),
    linksAdd: (count, sources, targets, weights, scale, from, to) =>
      symbols.rb_links_add(
        count,
        lent(sources),
        lent(targets),
        lent(weights),
        scale,
        lent(from),
        lent(to),
      ),
    basisDots: (length, count, basis, x, dots, threads) =>
      symbols.rb_basis_dots(length, count, lent(basis), lent(x), lent(dots), threads),
    basisAdd: (length, count, basis, factors, x, threads) =>
      symbols.rb_basis_add(length, count, lent(basis), lent(factors), lent(x), threads),
    vectorShift: (length, amount, x) => symbols.rb_vector_shift(length, amount, lent(x)),
    busyFind: (count, points, rate, drive, stimulus, limit, cells, busyPoints) =>
      symbols.rb_busy_find(
        count,
        lent(points),
        lent(rate),
        lent(drive),
        lent(stimulus),
        limit,
        lent(cells),
        lent(busyPoints),
      ),
  };
}
