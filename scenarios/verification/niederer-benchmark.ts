/** The slab of Niederer et al. (2011). `docs/verification.md` gives the source of each number. */
import { type Changes, type Lengths, type ScenarioData, Simulation } from "rheobase";
import { type CheckResult, near, observedOrder } from "../../src/simulation/verification.ts";
import slab from "../niederer.ts";

const CONVERGED_P8 = 42.3;

/** Runs until the probe `last` activates, and gives each probe's activation time. */
async function activations(changes: Changes<ScenarioData>, last = "P8") {
  using sim = await Simulation.open(slab.with(changes), { quiet: true });
  while (sim.probe(last).activationMs === null && sim.time < 150) sim.advance("0.2 ms");
  const { probes } = sim.summary();
  return (name: string): number => probes[name].activationMs ?? NaN;
}

export default async function* ({ long }: { long: boolean }): AsyncGenerator<CheckResult> {
  const standard = await activations({}, "P1");
  yield near(1, "P1 at 0.2 mm (ms)", standard("P1"), 1.22, 0.03);

  // From P5 on, since codes differ in how they treat the edge of the stimulus.
  const peer = await activations({ mesh: { spacing: "0.5 mm" }, method: { mass: "consistent" } });
  for (const [name, published] of [["P6", 35.375], ["P8", 41.855]] as const) {
    const check = `P5 to ${name} at 0.5 mm, consistent mass, against fenicsx-beat (ms)`;
    yield near(2, check, peer(name) - peer("P5"), published, 0.01 * published);
  }

  const times: number[] = [];
  for (const step of [0.02, 0.01, 0.005]) {
    const run = await activations(
      { mesh: { spacing: "0.5 mm" }, time: { step: `${step} ms` } },
      "P3",
    );
    times.push(run("P3"));
  }
  yield near(
    3,
    "order in time of P3 at 0.5 mm",
    observedOrder(times[0], times[1], times[2]),
    2,
    0.3,
  );
  if (!long) return;

  const p8At = async (spacing: Lengths) => (await activations({ mesh: { spacing } }))("P8");
  let p8 = await p8At("0.2 mm");
  for (const spacing of ["0.1 mm", "0.1 0.05 0.05 mm"] as const) {
    const half = Math.abs(p8 - CONVERGED_P8) / 2;
    p8 = await p8At(spacing);
    yield near(4, `P8 at ${spacing}, under half as far off as before (ms)`, p8, CONVERGED_P8, half);
  }
  yield near(5, "P8 on the finest mesh, to 2% (ms)", p8, CONVERGED_P8, 0.02 * CONVERGED_P8);
}
