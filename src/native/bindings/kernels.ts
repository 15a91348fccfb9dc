// Generated from ffi/include/kernels.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_SLICE_ROWS = 8;
export const RB_RESTING = 0;
export const RB_EXCITED = 1;
export const RB_RECOVERING = 2;
export const RB_ACTIVATED = 0;
export const RB_REPOLARISED = 1;

export interface KernelsLibrary {
  /** out = a x + b y. `out` may be `x` or `y`. */
  vectorCombine(
    count: number,
    out: Float64Array,
    a: number,
    x: Float64Array,
    b: number,
    y: Float64Array,
    threads: number,
  ): void;
  /** out = a x + b y + c z. `out` may be any of the three. */
  vectorCombine3(
    count: number,
    out: Float64Array,
    a: number,
    x: Float64Array,
    b: number,
    y: Float64Array,
    c: number,
    z: Float64Array,
    threads: number,
  ): void;
  /** Σ x y, or Σ (x y)² with `squared`. */
  vectorsDot(
    count: number,
    x: Float64Array,
    y: Float64Array,
    squared: number,
    threads: number,
  ): number;
  /** out = keep out + scale x y, entry by entry. With `keep` 0, `out` is not read. */
  vectorsMultiply(
    count: number,
    out: Float64Array,
    keep: number,
    scale: number,
    x: Float64Array,
    y: Float64Array,
    threads: number,
  ): void;
  /** The largest magnitude, or infinity if an entry is not finite. */
  vectorLargest(count: number, x: Float64Array, threads: number): number;
  /** Σ weights[k] x[points[k]]. */
  vectorSample(count: number, points: Int32Array, weights: Float64Array, x: Float64Array): number;
  /** out[i] = keep base[i] + scale Σ weights[k] (x[columns[k]] − x[i]), over the entries of row i.
   * Rows come in slices of RB_SLICE_ROWS, padded to one length and stored entry by entry; slice s
   * begins at entry `starts[s] * RB_SLICE_ROWS`. `out` may be `base` but not `x`. */
  differencesApply(
    rows: number,
    starts: Int32Array,
    columns: Int32Array,
    weights: Float64Array,
    scale: number,
    x: Float64Array,
    keep: number,
    base: Float64Array,
    out: Float64Array,
    threads: number,
  ): void;
  /** Follows `count` voltages over one step that ends at `time`, in which each changed by
   * `step * rate`. Returns the number of events, at most one a point, each stored as its point
   * times two plus its RbEvent, and its time. `peak` is the highest voltage of the current beat,
   * `baseline` the lowest before it, and `trough` the lowest since it recovered. */
  beatsFollow(
    count: number,
    voltage: Float64Array,
    rate: Float64Array,
    time: number,
    step: number,
    threshold: number,
    phase: Uint8Array,
    peak: Float64Array,
    baseline: Float64Array,
    trough: Float64Array,
    events: Int32Array,
    eventTimes: Float64Array,
    threads: number,
  ): number;
  /** Copies the `width` states of the listed cells to `packed`, or with `back` from it. Both are in
   * blocks of `block` cells, and the last cell pads the last packed block. */
  statesPack(
    count: number,
    cells: Int32Array,
    width: number,
    block: number,
    states: Float64Array,
    packed: Float64Array,
    back: number,
    threads: number,
  ): void;
  /** Stores one `column` of such states in `field`, at each cell's point. */
  statesRead(
    count: number,
    points: Int32Array,
    width: number,
    block: number,
    states: Float64Array,
    column: number,
    field: Float64Array,
    threads: number,
  ): void;
}

export function openKernels(path: string): KernelsLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_vector_combine: {
      parameters: ["i32", "buffer", "f64", "buffer", "f64", "buffer", "i32"],
      result: "void",
    },
    rb_vector_combine3: {
      parameters: ["i32", "buffer", "f64", "buffer", "f64", "buffer", "f64", "buffer", "i32"],
      result: "void",
    },
    rb_vectors_dot: { parameters: ["i32", "buffer", "buffer", "i32", "i32"], result: "f64" },
    rb_vectors_multiply: {
      parameters: ["i32", "buffer", "f64", "f64", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_vector_largest: { parameters: ["i32", "buffer", "i32"], result: "f64" },
    rb_vector_sample: { parameters: ["i32", "buffer", "buffer", "buffer"], result: "f64" },
    rb_differences_apply: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "buffer",
        "f64",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_beats_follow: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "f64",
        "f64",
        "f64",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "i32",
    },
    rb_states_pack: {
      parameters: ["i32", "buffer", "i32", "i32", "buffer", "buffer", "i32", "i32"],
      result: "void",
    },
    rb_states_read: {
      parameters: ["i32", "buffer", "i32", "i32", "buffer", "i32", "buffer", "i32"],
      result: "void",
    },
  });
  return {
    vectorCombine: (count, out, a, x, b, y, threads) =>
      symbols.rb_vector_combine(count, lent(out), a, lent(x), b, lent(y), threads),
    vectorCombine3: (count, out, a, x, b, y, c, z, threads) =>
      symbols.rb_vector_combine3(count, lent(out), a, lent(x), b, lent(y), c, lent(z), threads),
    vectorsDot: (count, x, y, squared, threads) =>
      symbols.rb_vectors_dot(count, lent(x), lent(y), squared, threads),
    vectorsMultiply: (count, out, keep, scale, x, y, threads) =>
      symbols.rb_vectors_multiply(count, lent(out), keep, scale, lent(x), lent(y), threads),
    vectorLargest: (count, x, threads) => symbols.rb_vector_largest(count, lent(x), threads),
    vectorSample: (count, points, weights, x) =>
      symbols.rb_vector_sample(count, lent(points), lent(weights), lent(x)),
    differencesApply: (rows, starts, columns, weights, scale, x, keep, base, out, threads) =>
      symbols.rb_differences_apply(
        rows,
        lent(starts),
        lent(columns),
        lent(weights),
        scale,
        lent(x),
        keep,
        lent(base),
        lent(out),
        threads,
      ),
    beatsFollow: (
      count,
      voltage,
      rate,
      time,
      step,
      threshold,
      phase,
      peak,
      baseline,
      trough,
      events,
      eventTimes,
      threads,
    ) =>
      symbols.rb_beats_follow(
        count,
        lent(voltage),
        lent(rate),
        time,
        step,
        threshold,
        lent(phase),
        lent(peak),
        lent(baseline),
        lent(trough),
        lent(events),
        lent(eventTimes),
        threads,
      ),
    statesPack: (count, cells, width, block, states, packed, back, threads) =>
      symbols.rb_states_pack(
        count,
        lent(cells),
        width,
        block,
        lent(states),
        lent(packed),
        back,
        threads,
      ),
    statesRead: (count, points, width, block, states, column, field, threads) =>
      symbols.rb_states_read(
        count,
        lent(points),
        width,
        block,
        lent(states),
        column,
        lent(field),
        threads,
      ),
  };
}
