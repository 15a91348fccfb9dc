/** Checks 1 and 4: Model A against its authors' program, and through two spikes. */
import { type Changes, type ScenarioData, Simulation } from "rheobase";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import modelA from "../../knp-emi-a.ts";
import { greatest, physicsOf, square, takeSteps } from "./models.ts";

const DIRECT: Changes<ScenarioData> = { method: { solver: "direct" } };
const VOLTAGE = 36.667096;
/** In mM: the greatest of each species inside and outside. */
const GREATEST = [[12.378972, 99.899564], [124.722112, 4.073319], [137.090261, 103.965765]];

export async function* referenceRun(): AsyncGenerator<CheckResult> {
  using physics = physicsOf(modelA.with(DIRECT));
  takeSteps(physics, 50);
  const voltages = physics.voltage.map((v, point) =>
    physics.carriesMembrane(point) ? v : -Infinity
  );
  const voltage = physics.space.team.comm.max(voltages.reduce((a, b) => Math.max(a, b), -Infinity));
  yield near(1, "voltage at 1 ms, direct solver (mV)", voltage, VOLTAGE, 1e-3);
  for (const [k, { name }] of physics.settings.electrolyte.species.entries()) {
    for (const [side, where] of ["inside", "outside"].entries()) {
      const measured = greatest(physics, physics.concentrations[k], side === 0);
      yield near(1, `greatest ${name} ${where} (mM)`, measured, GREATEST[k][side], 1e-5);
    }
  }
  using sim = await Simulation.open(modelA, { quiet: true });
  yield near(1, "voltage at 1 ms, GMRES (mV)", sim.run().probes.membrane.finalMv, VOLTAGE, 0.05);
}

function spikes(changes: Changes<ScenarioData>) {
  using physics = physicsOf(square(16, 300, 0.05, changes));
  const { space, voltage, clock, logs } = physics, [probe] = space.sample([[0.25e-3, 0.5e-3, 0]]);
  const trace: { steps: number; voltage: number; iterations: number }[] = [];
  takeSteps(physics, 300, () => {
    const part = probe!.weights.reduce(
      (sum, weight, k) => sum + weight * voltage[probe!.points[k]],
      0,
    );
    trace.push({
      steps: clock.steps,
      voltage: space.team.comm.sum(part),
      iterations: physics.iterations,
    });
  });
  const values = logs!.concentrations!.read();
  return { trace, last: (column: string) => values[logs!.concentrations!.columns.indexOf(column)] };
}

export function* twoSpikes(): Generator<CheckResult> {
  const { trace, last } = spikes(DIRECT);
  const peakOf = (part: typeof trace) => part.reduce((a, b) => b.voltage > a.voltage ? b : a);
  const first = peakOf(trace.slice(0, 150)), second = peakOf(trace.slice(150));
  yield near(4, "first peak (mV)", first.voltage, 48.28, 0.05);
  yield near(4, "its time, in steps", first.steps, 12, 1);
  yield near(4, "second peak (mV)", second.voltage, 38.2, 0.5);
  yield near(4, "its time, in steps", second.steps, 214, 1);
  yield near(4, "least voltage (mV)", Math.min(...trace.map((at) => at.voltage)), -74.83, 0.1);
  const means = {
    Na_neuron: 15.43,
    K_neuron: 121.57,
    Na_extracellular: 98.86,
    K_extracellular: 5.14,
  };
  for (const [name, mean] of Object.entries(means)) {
    yield near(4, `mean ${name} at 15 ms (mM)`, last(`${name}_mM`), mean, 0.05);
  }
  const iterated = spikes({}).trace;
  yield atMost(4, "most iterations in a step", Math.max(...iterated.map((at) => at.iterations)), 6);
  yield near(4, "second peak with GMRES (mV)", peakOf(iterated.slice(150)).voltage, 38.2, 0.5);
}
