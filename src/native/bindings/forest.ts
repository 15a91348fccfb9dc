// Generated from ffi/include/forest.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_RUN = 8;
export const RB_SHAPE_HEAD = 21;

export interface ForestLibrary {
  /** Adds to two stencils, either of which may be null: ∫ u v to `mass`, and ∫ ∇u · T ∇v to
   * `stiffness`. `corners` has four coordinates for each. `tensors` has a 4 × 4 matrix T for each
   * element, or with `varies` 0 just one. With `affine`, all elements have one shape. */
  blockIntegrate(
    dimension: number,
    cells: number,
    corners: Float64Array,
    affine: number,
    tensors: Float64Array,
    varies: number,
    mass: Float64Array,
    stiffness: Float64Array,
  ): void;
  /** Stores what the error indicators need of the same block. shape[0] is how many numbers each
   * element has of its own. For the middle element there follow, for each of four axes, a facet's
   * diameter over its area and `largest`; and a 4 × 4 matrix that gives ∫|∇u|² from the changes
   * along the axes. From RB_SHAPE_HEAD come the matrices that give the facets' fluxes from those. */
  blockMeasure(
    dimension: number,
    cells: number,
    corners: Float64Array,
    affine: number,
    tensors: Float64Array,
    varies: number,
    largest: number,
    shape: Float64Array,
  ): void;
  /** out = keep out + scale A x, where A has a stencil for each block. `out` must not be `x`. */
  blocksApply(
    dimension: number,
    count: number,
    cells: Int32Array,
    firsts: Int32Array,
    addresses: ArrayBufferView,
    scale: number,
    x: Float64Array,
    keep: number,
    out: Float64Array,
    threads: number,
  ): void;
  /** out = A x, for compressed rows. */
  rowsApply(
    rows: number,
    starts: Int32Array,
    columns: Int32Array,
    weights: Float64Array,
    x: Float64Array,
    out: Float64Array,
    threads: number,
  ): void;
  /** The compressed rows of QᵀAQ, from those of Q and of its transpose, which has `rows` rows.
   * Returns 0 if they have more than `room` entries. */
  blocksAssemble(
    dimension: number,
    count: number,
    cells: Int32Array,
    firsts: Int32Array,
    addresses: ArrayBufferView,
    qStarts: Int32Array,
    qColumns: Int32Array,
    qWeights: Float64Array,
    rows: number,
    tStarts: Int32Array,
    tColumns: Int32Array,
    tWeights: Float64Array,
    room: number,
    starts: Int32Array,
    columns: Int32Array,
    values: Float64Array,
  ): number;
  /** Takes `steps` of Jacobi's conjugate gradients from zero on each block's part of QᵀAQ z = r.
   * Block b has the unknowns from `frees[b]`, which lie at the nodes `homes`, and the ties from
   * `ties[b]`. A tie is a row of Q over the block's own nodes, which gives the value in its slot:
   * a node of the block, or past those a neighbour's. The same row of `far` has A among such slots.
   */
  blocksRelax(
    dimension: number,
    count: number,
    cells: Int32Array,
    firsts: Int32Array,
    addresses: ArrayBufferView,
    frees: Int32Array,
    homes: Int32Array,
    ties: Int32Array,
    slots: Int32Array,
    starts: Int32Array,
    columns: Int32Array,
    weights: Float64Array,
    farStarts: Int32Array,
    farColumns: Int32Array,
    farWeights: Float64Array,
    scales: Float64Array,
    steps: number,
    r: Float64Array,
    z: Float64Array,
    threads: number,
  ): void;
  /** Σ x y. */
  vectorDot(count: number, x: Float64Array, y: Float64Array): number;
  /** Interpolates blocks of `field` at those nodes of blocks of `points` that lie in them. With
   * `back`, adds the transpose's product to `field` instead. Each pair has nine numbers: the first
   * node and the cells of each block, the field's before the points'; the points' spacing; and their
   * lowest corner. The last two are in the field's cells. */
  blocksSample(
    dimension: number,
    count: number,
    pairs: Float64Array,
    back: number,
    field: Float64Array,
    points: Float64Array,
  ): void;
  /** Adds `weight` ∫|∇u|² to each block's sum, by the midpoint rule. */
  blocksGradient(
    dimension: number,
    count: number,
    cells: Int32Array,
    firsts: Int32Array,
    addresses: ArrayBufferView,
    weight: number,
    u: Float64Array,
    sums: Float64Array,
    threads: number,
  ): void;
  /** Adds `weight` times the squared jumps in the flux of u to each block's sum. On a block's faces
   * the jump is to the multiplier, which follows from the `residual` b − A u there. */
  blocksResidual(
    dimension: number,
    count: number,
    cells: Int32Array,
    firsts: Int32Array,
    addresses: ArrayBufferView,
    weight: number,
    u: Float64Array,
    residual: Float64Array,
    sums: Float64Array,
    threads: number,
  ): void;
}

export function openForest(path: string): ForestLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_block_integrate: {
      parameters: ["i32", "i32", "buffer", "i32", "buffer", "i32", "buffer", "buffer"],
      result: "void",
    },
    rb_block_measure: {
      parameters: ["i32", "i32", "buffer", "i32", "buffer", "i32", "f64", "buffer"],
      result: "void",
    },
    rb_blocks_apply: {
      parameters: [
        "i32",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "buffer",
        "f64",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_rows_apply: {
      parameters: ["i32", "buffer", "buffer", "buffer", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_blocks_assemble: {
      parameters: [
        "i32",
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
        "buffer",
        "i32",
        "buffer",
        "buffer",
        "buffer",
      ],
      result: "i32",
    },
    rb_blocks_relax: {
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
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "i32",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_vector_dot: { parameters: ["i32", "buffer", "buffer"], result: "f64" },
    rb_blocks_sample: {
      parameters: ["i32", "i32", "buffer", "i32", "buffer", "buffer"],
      result: "void",
    },
    rb_blocks_gradient: {
      parameters: ["i32", "i32", "buffer", "buffer", "buffer", "f64", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_blocks_residual: {
      parameters: [
        "i32",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "buffer",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
  });
  return {
    blockIntegrate: (dimension, cells, corners, affine, tensors, varies, mass, stiffness) =>
      symbols.rb_block_integrate(
        dimension,
        cells,
        lent(corners),
        affine,
        lent(tensors),
        varies,
        lent(mass),
        lent(stiffness),
      ),
    blockMeasure: (dimension, cells, corners, affine, tensors, varies, largest, shape) =>
      symbols.rb_block_measure(
        dimension,
        cells,
        lent(corners),
        affine,
        lent(tensors),
        varies,
        largest,
        lent(shape),
      ),
    blocksApply: (dimension, count, cells, firsts, addresses, scale, x, keep, out, threads) =>
      symbols.rb_blocks_apply(
        dimension,
        count,
        lent(cells),
        lent(firsts),
        addresses,
        scale,
        lent(x),
        keep,
        lent(out),
        threads,
      ),
    rowsApply: (rows, starts, columns, weights, x, out, threads) =>
      symbols.rb_rows_apply(
        rows,
        lent(starts),
        lent(columns),
        lent(weights),
        lent(x),
        lent(out),
        threads,
      ),
    blocksAssemble: (
      dimension,
      count,
      cells,
      firsts,
      addresses,
      qStarts,
      qColumns,
      qWeights,
      rows,
      tStarts,
      tColumns,
      tWeights,
      room,
      starts,
      columns,
      values,
    ) =>
      symbols.rb_blocks_assemble(
        dimension,
        count,
        lent(cells),
        lent(firsts),
        addresses,
        lent(qStarts),
        lent(qColumns),
        lent(qWeights),
        rows,
        lent(tStarts),
        lent(tColumns),
        lent(tWeights),
        room,
        lent(starts),
        lent(columns),
        lent(values),
      ),
    blocksRelax: (
      dimension,
      count,
      cells,
      firsts,
      addresses,
      frees,
      homes,
      ties,
      slots,
      starts,
      columns,
      weights,
      farStarts,
      farColumns,
      farWeights,
      scales,
      steps,
      r,
      z,
      threads,
    ) =>
      symbols.rb_blocks_relax(
        dimension,
        count,
        lent(cells),
        lent(firsts),
        addresses,
        lent(frees),
        lent(homes),
        lent(ties),
        lent(slots),
        lent(starts),
        lent(columns),
        lent(weights),
        lent(farStarts),
        lent(farColumns),
        lent(farWeights),
        lent(scales),
        steps,
        lent(r),
        lent(z),
        threads,
      ),
    vectorDot: (count, x, y) => symbols.rb_vector_dot(count, lent(x), lent(y)),
    blocksSample: (dimension, count, pairs, back, field, points) =>
      symbols.rb_blocks_sample(dimension, count, lent(pairs), back, lent(field), lent(points)),
    blocksGradient: (dimension, count, cells, firsts, addresses, weight, u, sums, threads) =>
      symbols.rb_blocks_gradient(
        dimension,
        count,
        lent(cells),
        lent(firsts),
        addresses,
        weight,
        lent(u),
        lent(sums),
        threads,
      ),
    blocksResidual: (
      dimension,
      count,
      cells,
      firsts,
      addresses,
      weight,
      u,
      residual,
      sums,
      threads,
    ) =>
      symbols.rb_blocks_residual(
        dimension,
        count,
        lent(cells),
        lent(firsts),
        addresses,
        weight,
        lent(u),
        lent(residual),
        lent(sums),
        threads,
      ),
  };
}
