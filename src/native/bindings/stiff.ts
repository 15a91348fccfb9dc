// Generated from ffi/include/stiff.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export interface StiffLibrary {
  /** How many doubles the splines take for each interval. */
  splinesWidth(): number;
  /** Fits cubics to the model's functions of the voltage, on equal `intervals` from -100 to 100 mV.
   * Beyond those, and where one errs by more than the relative `tolerance`, they stay exact. */
  splinesFit(intervals: number, tolerance: number, splines: Float64Array): void;
  /** Takes the cells at `nodes` through `span` from `time`, with the voltage as one of their states.
   * State k + 1 of node n is `states[k * stride + n]`. `stimulus` may be null.
   *
   * Newton's method ends when no state changes by more than `newton` times the sum of its `scales`
   * and its whole change in the stage. A step may err by `error` times the sum of |V| and its scale,
   * and in the other states by `error` times their `leeway`. With an infinite `error`, the span is
   * one plain step. Returns the first node at which no step succeeds, or -1. */
  cellsReact(
    count: number,
    nodes: Int32Array,
    stride: number,
    voltage: Float64Array,
    states: Float64Array,
    stimulus: Float64Array,
    intervals: number,
    splines: Float64Array,
    scales: Float64Array,
    leeway: Float64Array,
    newton: number,
    error: number,
    time: number,
    span: number,
    threads: number,
  ): number;
}

export function openStiff(path: string): StiffLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_splines_width: { parameters: [], result: "i32" },
    rb_splines_fit: { parameters: ["i32", "f64", "buffer"], result: "void" },
    rb_cells_react: {
      parameters: [
        "i32",
        "buffer",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "f64",
        "f64",
        "f64",
        "i32",
      ],
      result: "i32",
    },
  });
  return {
    splinesWidth: () => symbols.rb_splines_width(),
    splinesFit: (intervals, tolerance, splines) =>
      symbols.rb_splines_fit(intervals, tolerance, lent(splines)),
    cellsReact: (
      count,
      nodes,
      stride,
      voltage,
      states,
      stimulus,
      intervals,
      splines,
      scales,
      leeway,
      newton,
      error,
      time,
      span,
      threads,
    ) =>
      symbols.rb_cells_react(
        count,
        lent(nodes),
        stride,
        lent(voltage),
        lent(states),
        lent(stimulus),
        intervals,
        lent(splines),
        lent(scales),
        lent(leeway),
        newton,
        error,
        time,
        span,
        threads,
      ),
  };
}
