/** The cable and the sheet, run as any scenario is. */
import type { Scenario } from "rheobase";
import { Comm } from "../../../src/native/comm.ts";
import { planOf, setUp } from "../../../src/simulation/setup.ts";
import sheet from "../../space-time-sheet.ts";

const [PULSE] = sheet.data.stimuli!;

/** The thesis's (−1, 1) cm, moved to start at 0. It is uniform, with slabs of 0.25 ms. */
export const CABLE = sheet.with({
  mesh: { box: "20 mm" },
  method: { adapt: false, stabilisation: 0, tolerance: "1e-6 mV", outputLevel: 0 },
  tissue: { fibre: null, conductivity: "2 mS/cm" },
  stimuli: [{ ...PULSE, box: { from: "5 mm", to: "15 mm" } }],
  time: { end: "6 ms", step: "0.015625 ms" },
  probes: { centre: null, across: null, along: null, near: "16.25 mm", far: "18.75 mm" },
});

/** A corner of the sheet, for eight slabs. */
export const CORNER = sheet.with({
  mesh: { box: "2.5 2.5 mm" },
  stimuli: [{ ...PULSE, box: { from: "0 0 mm", to: "1.25 1.25 mm" } }],
  time: { end: "1 ms" },
  probes: null,
});

export interface Outcome {
  /** By the number of a node of the results' mesh. Activation is NaN where there was none. */
  voltage: Float64Array;
  activation: Float64Array;
  /** Each probe's activation, and its voltage after every step. */
  arrivals: number[];
  traces: number[][];
  /** A row of `adaptivity.csv` for each slab's length of time. */
  slabs: Record<string, number>[];
  seconds: Record<string, number>;
}

/** Collective. */
export function outcomeOf(scenario: Scenario, comm = Comm.world()): Outcome {
  const plan = planOf(scenario, 1, true),
    [opened, recorder] = setUp({ ...plan, context: { ...plan.context, comm } });
  using physics = opened;
  const { clock, logs, space: { mesh: { ids, total } } } = physics,
    { columns, read } = logs!.adaptivity!;
  const { names } = recorder.probes,
    rows = new Set<ArrayLike<number>>(),
    traces = names.map((): number[] => []);
  while (!clock.reached(plan.settings.time.end)) {
    physics.advance(clock.ahead(1), recorder.afterStep);
    recorder.catchUp();
    rows.add(read());
    names.forEach((name, k) => traces[k].push(recorder.probe(name).finalMv));
  }
  const [voltage, activation] = [physics.voltage, recorder.beats.mapsOf(0).activation].map(
    (own) => {
      const all = new Float64Array(total.nodes);
      own.forEach((value, k) => all[ids[k]] = value);
      return comm.reduce("sum", all);
    },
  );
  return {
    voltage,
    activation,
    arrivals: names.map((name) => recorder.probe(name).activationMs ?? NaN),
    traces,
    slabs: Array.from(rows, (row) => Object.fromEntries(columns.map((name, k) => [name, row[k]]))),
    seconds: physics.phases.seconds,
  };
}
