/** The cost of the monolayer's weights, steps and electrograms. */
import { Simulation } from "rheobase";
import example from "../../scenarios/monolayer-atria.ts";
import { distribute } from "../../src/mesh/distribute.ts";
import { geodesic } from "../../src/mesh/generators/geodesic.ts";
import { Comm } from "../../src/native/comm.ts";
import { Monolayer } from "../../src/spaces/monolayer/space.ts";
import { BARE, type Figure, FIXED_STEP, growthFigures, median, runScenario } from "../measure.ts";

/** For a sphere of 10 `parts`² nodes, with the largest eigenvalue. */
function secondsForWeights(parts: number): number {
  const comm = Comm.world(), mesh = distribute(comm, geodesic(comm, 30, parts));
  return Math.min(...[0, 1, 2].map(() => {
    using space = new Monolayer(mesh, true, { comm, threads: 1 });
    const start = performance.now();
    space.diffusion([{
      tags: [0],
      capacity: 1,
      conductivity: [1, 0.3, 0.3],
      fibre: [1, 2, 3],
      key: [],
    }]).explicit();
    return (performance.now() - start) / 1000;
  }));
}

/** In percent. The two runs take turns, so that both meet the same noise. */
async function electrodeOverhead(): Promise<number> {
  const electrodes = Object.fromEntries(
    [0, 1, 2, 3, 4, 5, 6].map((k) => [`e${k}`, `${k} 16 0 mm` as const]),
  );
  const fixed = example.with({ mesh: { spacing: "0.17 mm" }, time: { step: "0.02 ms" } });
  using plain = await Simulation.open(fixed.with({ ecg: null }), { quiet: true });
  using watched = await Simulation.open(fixed.with({ ecg: { electrodes } }), { quiet: true });
  return median(Array.from({ length: 9 }, () => {
    const [without, within] = [plain, watched].map((sim) => {
      const start = performance.now();
      sim.advance("1 ms");
      return performance.now() - start;
    });
    return 100 * (within / without - 1);
  }));
}

export default async function* (): AsyncGenerator<Figure> {
  const [few, many] = [100, 200].map(secondsForWeights);
  yield { what: "weights and the step limit for 400,000 nodes", value: many, unit: "s", most: 24 };
  yield { what: "  over those for 100,000", value: many / few, unit: "times", most: 5 };
  const [small, large] = [0.17, 0.085].map((spacing) =>
    runScenario("monolayer-atria.ts", [
      ...[...BARE, FIXED_STEP, "ecg=null", "time.end=3 ms", "method.integrator=euler"],
      ...[`mesh.spacing=${spacing} mm`, "tissue.conductivity=0.03 S/m"],
    ])
  );
  yield* growthFigures("forward Euler on two atria", small, large);
  yield {
    what: "10 electrodes, read every 0.1 ms, add",
    value: await electrodeOverhead(),
    unit: "%",
    most: 10,
  };
}
