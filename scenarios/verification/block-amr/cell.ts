/** Check 1: the stiff solver on one cell. */
import { loadModel } from "../../../src/cells/load.ts";
import { CellStepper } from "../../../src/cells/stepper.ts";
import { StiffCells, type StiffFields } from "../../../src/cells/stiff.ts";
import { Comm } from "../../../src/native/comm.ts";
import { type CheckResult, near, observedOrder } from "../../../src/simulation/verification.ts";

const ONLY = Int32Array.of(0), TIGHT = { newton: 1e-6, error: 1e-6 };

export function* loneCell(): Generator<CheckResult> {
  const model = loadModel("trangenstein-kim-2004");
  const solver = Comm.world().rootFirst(() => new StiffCells(new CellStepper(model)));
  const [rest, ...others] = model.states.map(({ initial }) => initial);
  const cell = {
    voltage: Float64Array.of(rest),
    states: Float64Array.from(others),
    stimulus: Float64Array.of(0),
  };
  let peak = rest, back: number | null = null, plateau: StiffFields | undefined;
  for (let n = 0, step = 0.01; back === null && n < 50_000; n++) {
    const [before] = cell.voltage;
    cell.stimulus[0] = n < 100 ? 50 : 0;
    solver.react(ONLY, cell, n * step, step, TIGHT);
    const [now] = cell.voltage;
    peak = Math.max(peak, now);
    if (n === 500) plateau = structuredClone(cell);
    if (before > -70 && now <= -70) back = step * (n + (before + 70) / (before - now));
  }
  const [coarse, middle, fine] = [20, 40, 80].map((steps) => {
    const own = structuredClone(plateau!);
    for (let n = 0; n < steps; n++) {
      solver.react(ONLY, own, 0, 10 / steps, { newton: 1e-12, error: Infinity });
    }
    return own.voltage[0];
  });
  yield near(
    1,
    "order of SDIRK2 on the early plateau",
    observedOrder(coarse, middle, fine),
    2,
    0.2,
  );
  yield near(1, "the peak after 50 µA/cm² for 1 ms (mV)", peak, 34.4, 0.5);
  yield near(1, "the return to −70 mV (ms)", back, 259.7, 2);
}
