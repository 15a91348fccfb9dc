/** Cells by themselves over any span of time, voltage included, by SDIRK2 with error control. */
import { openStiff, type StiffLibrary } from "../native/bindings/stiff.ts";
import { loader, vectorFlags } from "../native/compiler.ts";
import { aligned } from "../native/memory.ts";
import { stiffSource } from "./codegen/stiff.ts";
import type { CellStepper } from "./stepper.ts";

/** Intervals of 1 mV. Those on which a cubic errs by more than the tolerance are not used. */
const USUAL_SPLINES = { intervals: 200, tolerance: 1e-4 };
/** The voltage's scale is this share of its span in a beat, so about 1 mV. */
const VOLTAGE_SCALE = 0.01;
/** A state that is no gate may err by this many times the tolerance, of its span. */
const LEEWAY = 10;

const load = loader(openStiff);

/** Relative. With an infinite `error`, a span is one step and is not extrapolated. */
export interface StiffTolerance {
  newton: number;
  error: number;
}

/** State k + 1 of node n is `states[k * voltage.length + n]`. */
export interface StiffFields {
  voltage: Float64Array;
  states: Float64Array;
  /** In µA/µF, or empty while nothing is stimulated. */
  stimulus: Float64Array;
}

export class StiffCells {
  readonly #library: StiffLibrary;
  readonly #intervals: number;
  readonly #splines: Float64Array;
  readonly #scales: Float64Array;
  readonly #leeway: Float64Array;

  /** With `intervals`, the splines have so many from −100 to 100 mV, whatever their error. */
  constructor({ model, scheme, spans }: CellStepper, intervals?: number) {
    const flags = [...vectorFlags(), "-Wl,-Bsymbolic"], source = stiffSource(model);
    this.#library = load({ name: "cell-stiff", folder: "stiff", borrows: "ionic", source, flags });
    this.#intervals = intervals ?? USUAL_SPLINES.intervals;
    this.#splines = aligned(this.#intervals * this.#library.splinesWidth());
    const tolerance = intervals === undefined ? USUAL_SPLINES.tolerance : Infinity;
    this.#library.splinesFit(this.#intervals, tolerance, this.#splines);
    // A state that is zero throughout the beat has no span.
    this.#scales = Float64Array.from(spans, (span, k) => (k ? 1 : VOLTAGE_SCALE) * (span || 1));
    this.#leeway = this.#scales.map((scale, k) =>
      scheme.updates[k - 1]?.integrator === "Rush-Larsen" ? Infinity : LEEWAY * scale
    );
  }

  /** Returns the first of `nodes` whose cell breaks down, or -1. */
  react(
    nodes: Int32Array,
    { voltage, states, stimulus }: StiffFields,
    time: number,
    span: number,
    { newton, error }: StiffTolerance,
    threads = 1,
  ): number {
    return this.#library.cellsReact(
      nodes.length,
      nodes,
      voltage.length,
      voltage,
      states,
      stimulus,
      this.#intervals,
      this.#splines,
      this.#scales,
      this.#leeway,
      newton,
      error,
      time,
      span,
      threads,
    );
  }
}
