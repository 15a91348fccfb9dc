// Generated from ffi/include/stepper.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_BLOCK = 64;

export interface StepperLibrary {
  /** How many doubles the model's tables take. */
  cellsTableSize(): number;
  /** Fills the tables, which hold whole gate updates and so depend on the gates' step. */
  cellsTabulate(tables: Float64Array, gateStep: number): void;
  /** Advances the gates by `gate_step` at `voltage`, then the other states by `step` at `midpoint`,
   * and stores dV/dt in `rate`. Cell c takes entry `points[c]` of those arrays and of `stimulus`,
   * which may be null; `points` ascends. `states` is padded to whole blocks and, like `tables`,
   * aligned to 64 bytes. Returns the first cell with a value that is not finite, or -1. */
  cellsStep(
    count: number,
    points: Int32Array,
    states: Float64Array,
    tables: Float64Array,
    voltage: Float64Array,
    midpoint: Float64Array,
    stimulus: Float64Array,
    rate: Float64Array,
    time: number,
    gateStep: number,
    step: number,
    threads: number,
  ): number;
}

export function openStepper(path: string): StepperLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_cells_table_size: { parameters: [], result: "i32" },
    rb_cells_tabulate: { parameters: ["buffer", "f64"], result: "void" },
    rb_cells_step: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "f64",
        "f64",
        "i32",
      ],
      result: "i32",
    },
  });
  return {
    cellsTableSize: () => symbols.rb_cells_table_size(),
    cellsTabulate: (tables, gateStep) => symbols.rb_cells_tabulate(lent(tables), gateStep),
    cellsStep: (
      count,
      points,
      states,
      tables,
      voltage,
      midpoint,
      stimulus,
      rate,
      time,
      gateStep,
      step,
      threads,
    ) =>
      symbols.rb_cells_step(
        count,
        lent(points),
        lent(states),
        lent(tables),
        lent(voltage),
        lent(midpoint),
        lent(stimulus),
        lent(rate),
        time,
        gateStep,
        step,
        threads,
      ),
  };
}
