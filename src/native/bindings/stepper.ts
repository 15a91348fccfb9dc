// Generated from ffi/include/stepper.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_BLOCK = 64;
export const RB_AWAKE = 0;
export const RB_ASLEEP = 1;
export const RB_WAKING = 2;

export interface StepperLibrary {
  /** How many doubles the model's tables take. */
  cellsTableSize(): number;
  /** Fills the tables, which hold whole gate updates and so depend on the gates' step. */
  cellsTabulate(tables: Float64Array, gateStep: number): void;
  /** Advances the gates by `gate_step` at `voltage`, then the other states by `step` at `midpoint`,
   * and stores dV/dt in `rate`. Cell c takes entry `points[c]` of those arrays and of `stimulus`,
   * which may be null; `points` ascends. `states` is padded to whole blocks and, like `tables`,
   * aligned to 64 bytes. The `count` cells are the first, or else those of the whole `blocks` that
   * are listed. Returns the first cell with a value that is not finite, or -1. */
  cellsStep(
    count: number,
    blocks: Int32Array,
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
  /** Tries one long step, as `rb_cells_step` would take it without a stimulus, on each cell that has
   * the RbPace `pace`, is not `urgent` (which may be null), and whose `total_rate`, the dV/dt of its
   * point, is at most `calm`. The step is kept if it changes the cell's own `rate` by at most
   * `most_change` and each state by at most its `most_moved`, and the cell is then RB_ASLEEP. All
   * other cells are left as they were. */
  cellsAttempt(
    count: number,
    points: Int32Array,
    states: Float64Array,
    tables: Float64Array,
    voltage: Float64Array,
    totalRate: Float64Array,
    urgent: Uint8Array,
    rate: Float64Array,
    paces: Uint8Array,
    pace: number,
    calm: number,
    mostChange: number,
    mostMoved: Float64Array,
    time: number,
    gateStep: number,
    step: number,
    threads: number,
  ): void;
  /** Lists the `blocks` whose cells all have `pace`, then the other `cells` that have it and their
   * points. `found` receives the lengths of the first list and of the other two. */
  cellsList(
    count: number,
    points: Int32Array,
    paces: Uint8Array,
    pace: number,
    blocks: Int32Array,
    cells: Int32Array,
    theirPoints: Int32Array,
    found: Int32Array,
  ): void;
  /** Makes every RB_ASLEEP into RB_WAKING. */
  cellsWake(count: number, paces: Uint8Array): void;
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
        "buffer",
        "f64",
        "f64",
        "f64",
        "i32",
      ],
      result: "i32",
    },
    rb_cells_attempt: {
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
        "i32",
        "f64",
        "f64",
        "buffer",
        "f64",
        "f64",
        "f64",
        "i32",
      ],
      result: "void",
    },
    rb_cells_list: {
      parameters: ["i32", "buffer", "buffer", "i32", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
    rb_cells_wake: { parameters: ["i32", "buffer"], result: "void" },
  });
  return {
    cellsTableSize: () => symbols.rb_cells_table_size(),
    cellsTabulate: (tables, gateStep) => symbols.rb_cells_tabulate(lent(tables), gateStep),
    cellsStep: (
      count,
      blocks,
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
        lent(blocks),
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
    cellsAttempt: (
      count,
      points,
      states,
      tables,
      voltage,
      totalRate,
      urgent,
      rate,
      paces,
      pace,
      calm,
      mostChange,
      mostMoved,
      time,
      gateStep,
      step,
      threads,
    ) =>
      symbols.rb_cells_attempt(
        count,
        lent(points),
        lent(states),
        lent(tables),
        lent(voltage),
        lent(totalRate),
        lent(urgent),
        lent(rate),
        lent(paces),
        pace,
        calm,
        mostChange,
        lent(mostMoved),
        time,
        gateStep,
        step,
        threads,
      ),
    cellsList: (count, points, paces, pace, blocks, cells, theirPoints, found) =>
      symbols.rb_cells_list(
        count,
        lent(points),
        lent(paces),
        pace,
        lent(blocks),
        lent(cells),
        lent(theirPoints),
        lent(found),
      ),
    cellsWake: (count, paces) => symbols.rb_cells_wake(count, lent(paces)),
  };
}
