// Generated from ffi/include/slab.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export interface SlabLibrary {
  /** out = keep out + A x − B y. Either matrix may be null. */
  slabProduct(
    rows: number,
    starts: Int32Array,
    columns: Int32Array,
    a: Float64Array,
    x: Float64Array,
    b: Float64Array,
    y: Float64Array,
    keep: number,
    out: Float64Array,
    threads: number,
  ): void;
  /** The product with each node's own Jacobian. Field 0 is in `v`, and the next `states` in `s`.
   * A node has `stride` slopes, and the first `count` are used: `entries` has their rows and columns.
   * `v` may be null, for zeros, and so may `s_out`. */
  slabReact(
    rows: number,
    states: number,
    count: number,
    stride: number,
    entries: Int32Array,
    slopes: Float64Array,
    v: Float64Array,
    s: Float64Array,
    vOut: Float64Array,
    sOut: Float64Array,
    threads: number,
  ): void;
  /** out = x · weights, or with `inverse` x / weights, entry by entry. */
  slabWeigh(
    count: number,
    x: Float64Array,
    weights: Float64Array,
    inverse: number,
    out: Float64Array,
  ): void;
  /** Σ |a| for each row. */
  slabSizes(rows: number, starts: Int32Array, a: Float64Array, sizes: Float64Array): void;
  /** Adds other rows to the values `a`. Their column k is our `ours[k]`, one of `width`. */
  slabAlign(
    rows: number,
    width: number,
    starts: Int32Array,
    columns: Int32Array,
    otherStarts: Int32Array,
    otherColumns: Int32Array,
    values: Float64Array,
    ours: Int32Array,
    a: Float64Array,
  ): void;
  /** The pattern of triangular factors, without the ghosts. Node `order[p]` is eliminated p-th, and
   * `turns` is the inverse of that. Rows and columns go by turn: first those of L, ascending, and
   * then those of U, each after its diagonal. `bounds` has 2 rows + 1 entries. */
  slabSplit(
    rows: number,
    starts: Int32Array,
    columns: Int32Array,
    order: Int32Array,
    turns: Int32Array,
    bounds: Int32Array,
    indices: Int32Array,
  ): void;
  /** For each field, the incomplete factors of A + B diag(damping), with no pivot below its node's
   * `floors`. B may be null. */
  slabFactor(
    rows: number,
    starts: Int32Array,
    columns: Int32Array,
    a: Float64Array,
    b: Float64Array,
    damping: Float64Array,
    floors: Float64Array,
    order: Int32Array,
    turns: Int32Array,
    bounds: Int32Array,
    indices: Int32Array,
    factors: Float32Array,
  ): void;
  /** z = U⁻¹ L⁻¹ r. `z` may be `r`, and `work` is as long. */
  slabSweep(
    rows: number,
    order: Int32Array,
    bounds: Int32Array,
    indices: Int32Array,
    factors: Float32Array,
    r: Float64Array,
    work: Float64Array,
    z: Float64Array,
  ): void;
}

export function openSlab(path: string): SlabLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_slab_product: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_slab_react: {
      parameters: [
        "i32",
        "i32",
        "i32",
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
    rb_slab_weigh: { parameters: ["i32", "buffer", "buffer", "i32", "buffer"], result: "void" },
    rb_slab_sizes: { parameters: ["i32", "buffer", "buffer", "buffer"], result: "void" },
    rb_slab_align: {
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
      ],
      result: "void",
    },
    rb_slab_split: {
      parameters: ["i32", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
    rb_slab_factor: {
      parameters: [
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
      ],
      result: "void",
    },
    rb_slab_sweep: {
      parameters: ["i32", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
  });
  return {
    slabProduct: (rows, starts, columns, a, x, b, y, keep, out, threads) =>
      symbols.rb_slab_product(
        rows,
        lent(starts),
        lent(columns),
        lent(a),
        lent(x),
        lent(b),
        lent(y),
        keep,
        lent(out),
        threads,
      ),
    slabReact: (rows, states, count, stride, entries, slopes, v, s, vOut, sOut, threads) =>
      symbols.rb_slab_react(
        rows,
        states,
        count,
        stride,
        lent(entries),
        lent(slopes),
        lent(v),
        lent(s),
        lent(vOut),
        lent(sOut),
        threads,
      ),
    slabWeigh: (count, x, weights, inverse, out) =>
      symbols.rb_slab_weigh(count, lent(x), lent(weights), inverse, lent(out)),
    slabSizes: (rows, starts, a, sizes) =>
      symbols.rb_slab_sizes(rows, lent(starts), lent(a), lent(sizes)),
    slabAlign: (rows, width, starts, columns, otherStarts, otherColumns, values, ours, a) =>
      symbols.rb_slab_align(
        rows,
        width,
        lent(starts),
        lent(columns),
        lent(otherStarts),
        lent(otherColumns),
        lent(values),
        lent(ours),
        lent(a),
      ),
    slabSplit: (rows, starts, columns, order, turns, bounds, indices) =>
      symbols.rb_slab_split(
        rows,
        lent(starts),
        lent(columns),
        lent(order),
        lent(turns),
        lent(bounds),
        lent(indices),
      ),
    slabFactor: (
      rows,
      starts,
      columns,
      a,
      b,
      damping,
      floors,
      order,
      turns,
      bounds,
      indices,
      factors,
    ) =>
      symbols.rb_slab_factor(
        rows,
        lent(starts),
        lent(columns),
        lent(a),
        lent(b),
        lent(damping),
        lent(floors),
        lent(order),
        lent(turns),
        lent(bounds),
        lent(indices),
        lent(factors),
      ),
    slabSweep: (rows, order, bounds, indices, factors, r, work, z) =>
      symbols.rb_slab_sweep(
        rows,
        lent(order),
        lent(bounds),
        lent(indices),
        lent(factors),
        lent(r),
        lent(work),
        lent(z),
      ),
  };
}
