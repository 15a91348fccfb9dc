/** Checks 5 and 6: fronts of the Bernus model, on the cable and the sheet. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { within } from "./tables.ts";
import { CABLE, CORNER, type Outcome, outcomeOf } from "./tissue.ts";

/** The thesis's marking alone. */
const THESIS = { floor: "0 mV", ceiling: "1000 mV", enough: 10 } as const;

const column = ({ slabs }: Outcome, name: string): number[] => slabs.map((row) => row[name]);
const most = (outcome: Outcome, name: string): number => Math.max(...column(outcome, name));
const sum = (values: number[]): number => values.reduce((a, b) => a + b);

export function* uniformCable(): Generator<CheckResult> {
  const usual = outcomeOf(CABLE),
    long = outcomeOf(CABLE.with({ method: { levels: 5, halvings: 0 } }));
  yield within(5, "uniform cable: arrival at 0.625 cm (ms)", usual.arrivals[0], 1.949, 0.02);
  yield within(5, "uniform cable: arrival at 0.875 cm (ms)", usual.arrivals[1], 4.711, 0.02);
  yield near(5, "uniform cable: unknowns at each node", most(usual, "unknowns") / (257 * 17), 6, 0);
  yield atMost(
    5,
    "uniform cable: Newton steps on slabs of 0.25 ms",
    most(usual, "newton_steps"),
    8,
  );
  yield atMost(5, "uniform cable: Newton steps on slabs of 1 ms", most(long, "newton_steps"), 15);
}

export function* adaptiveCable(): Generator<CheckResult> {
  const cable = CABLE.with({
    mesh: { spacing: "0.0390625 mm" },
    method: { ...THESIS, adapt: true, levels: 5, halvings: 0, stabilisation: null },
    time: { step: "0.00390625 ms" },
  });
  const [weighted, plain, euler] = [{}, { bottomWeight: 1 }, {
    inTime: "euler" as const,
    tolerance: null,
  }]
    .map((method) => outcomeOf(cable.with({ method })));
  const [own, without, stepped] = [weighted, plain, euler].map((outcome) =>
    column(outcome, "unknowns")
  );
  const [early, late] = weighted.arrivals,
    added = own.map((count, k) => 100 * (count / without[k] - 1));
  yield within(5, "adaptive cable: speed (cm/s)", 250 / (late - early), 89.8, 0.03);
  yield atLeast(
    5,
    "adaptive cable: implicit Euler's unknowns over its own",
    sum(stepped) / sum(own),
    1.5,
  );
  yield atMost(
    5,
    "adaptive cable: unknowns added by the bottom's weight, at most (%)",
    Math.max(...added),
    24,
  );
  yield near(5, "adaptive cable: the same on average (%)", sum(added) / added.length, 3, 3);
}

export function* sheet(): Generator<CheckResult> {
  const corner = CORNER.with({ method: { tolerance: "1e-5 mV", halvings: 0 } });
  const uniform = outcomeOf(corner.with({ method: { adapt: false } }));
  const cases = {
    "the thesis's marking": { ...THESIS, stabiliseStates: false },
    "the default marking": {},
  };
  for (const [name, method] of Object.entries(cases)) {
    const own = outcomeOf(corner.with({ method }));
    // A node that is not reached counts as reached at the end.
    const gaps = own.activation.map((time, node) =>
      Math.abs((time || 1) - (uniform.activation[node] || 1))
    );
    yield atMost(6, `sheet, ${name}: Newton steps`, most(own, "newton_steps"), 8);
    yield atMost(6, `sheet, ${name}: GMRES iterations`, most(own, "iterations"), 200);
    yield atMost(
      6,
      `sheet, ${name}: activation off the uniform mesh's (ms)`,
      Math.max(...gaps),
      0.05,
    );
  }
  const reached = uniform.activation.filter(Number.isFinite).length;
  yield atLeast(6, "sheet: nodes activated, over those stimulated", reached / 17 ** 2, 1.2);
}

export function* bidomains(): Generator<CheckResult> {
  const cable = CABLE.with({ method: { adapt: true, stabilisation: null }, time: { end: "3 ms" } });
  const single = outcomeOf(cable.with({ tissue: { conductivity: "2 mS/cm" } }));
  for (const form of ["parabolic-elliptic", "parabolic-parabolic"] as const) {
    const { traces, voltage } = outcomeOf(cable.with({
      physics: "bidomain",
      method: { form },
      tissue: { conductivity: null, intracellular: "3 mS/cm", extracellular: "6 mS/cm" },
    }));
    const [ours, theirs] = [[...voltage, ...traces.flat()], [
      ...single.voltage,
      ...single.traces.flat(),
    ]];
    const gap = Math.max(...ours.map((value, k) => Math.abs(value - theirs[k])));
    yield atMost(6, `${form} bidomain off the monodomain (mV)`, gap, 0.01);
  }
}
