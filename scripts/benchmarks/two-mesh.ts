/** Two meshes against one, on the full square of 40,401 nodes, with the same steps and kernels. */
import { type Changes, type ScenarioData, Simulation, type Summary } from "rheobase";
import half from "../../scenarios/two-mesh-square.ts";
import { type Figure, runScenario } from "../measure.ts";

const square = half.with({
  mesh: { box: "20 20 mm" },
  probes: { centre: "10 10 mm", along: "20 10 mm", across: "10 20 mm" },
  activation: { threshold: "-20 mV" },
  measures: null,
});
const STAGGERED = { scheme: null, interpolate: null, cells: null, solve: null };

async function run(changes: object): Promise<Summary> {
  using sim = await Simulation.open(square.with(changes as Changes<ScenarioData>), { quiet: true });
  return sim.run();
}

const reaction = ({ phases }: Summary): number => phases.reaction.seconds;

/** The worst probe's, in percent. */
function gap(a: Summary, b: Summary, key: "activationMs" | "apd90Ms"): number {
  const gaps = Object.keys(a.probes).map((name) => a.probes[name][key]! / b.probes[name][key]! - 1);
  return 100 * Math.max(...gaps.map(Math.abs));
}

/** The paper's scheme, whose steps cost the same at any time in the beat. */
async function* paper(): AsyncGenerator<Figure> {
  const of = (twoMesh: object | null) => run({ method: { twoMesh }, time: { end: "15 ms" } });
  const one = await of(null), { steps, seconds } = one;
  const cost = 1e9 * reaction(one) / steps / 40_401;
  yield { what: "the paper's scheme on one mesh: reaction", value: cost, unit: "ns a node-step" };
  for (const slowStep of ["0.1 ms", "1 ms"]) {
    const two = await of({ slowStep }), name = `two meshes, slow step ${slowStep}`;
    yield {
      what: `${name}: reaction`,
      value: reaction(one) / reaction(two),
      unit: "times faster",
      least: 5,
    };
    yield {
      what: `${name}: stepping`,
      value: seconds.stepping / two.seconds.stepping,
      unit: "times faster",
    };
  }
}

/**
 * A whole beat of the monodomain with second-order steps, the fastest that there are. Errors
 * are against short steps on the fine mesh, and a coarser single mesh trades as much accuracy.
 */
async function* tuned(cell: string, step: number, end: number): AsyncGenerator<Figure> {
  const of = (method: object, length = step, spacing = 0.1) =>
    run({
      physics: "monodomain",
      mesh: { spacing: `${spacing} mm` },
      method: { ...STAGGERED, ...method },
      tissue: { cell },
      time: { end: `${end} ms`, step: `${length} ms` },
    });
  const exact = await of({ twoMesh: null, longStep: "0.2 ms" }, 0.025),
    one = await of({ twoMesh: null });
  const cases: [string, Summary, number?][] = [
    ["one mesh", one],
    ["one mesh of 0.111 mm", await of({ twoMesh: null }, step, 1 / 9)],
    ["one mesh with long steps", await of({ twoMesh: null, longStep: "0.5 ms" })],
    ["two meshes, no slow step", await of({ twoMesh: { slowStep: null } })],
    ["two meshes, slow step 1 ms", await of({}), 5],
  ];
  for (const [name, own, least] of cases) {
    const [early, long] = [gap(own, exact, "activationMs"), gap(own, exact, "apd90Ms")];
    const what = `${cell}, ${name} (activation ${early.toFixed(1)}% off, APD90 ${
      long.toFixed(1)
    }%)`;
    yield { what: `${what}: reaction`, value: reaction(own), unit: "s" };
    yield { what: "  stepping", value: own.seconds.stepping, unit: "s" };
    if (own !== one) {
      yield {
        what: "  reaction",
        value: reaction(one) / reaction(own),
        unit: "times faster",
        least,
      };
    }
  }
  const value = reaction(cases[1][1]) / reaction(cases.at(-1)![1]);
  yield { what: "  against the single mesh of equal error", value, unit: "times faster", least: 5 };
}

/** The peak of a monodomain with 640,000 nodes, above that of one with few. */
export function* memory(): Generator<Figure> {
  const of = (...settings: string[]): Summary =>
    runScenario("two-mesh-square.ts", [
      ...[
        "physics=monodomain",
        "method={}",
        "measures=[]",
        "time={ end: 0.1 ms }",
        "output={ report: false }",
      ],
      "checkpoint.atEnd=false",
      ...settings,
    ]);
  const idle = of().peakMemoryMb;
  for (
    const [name, settings] of [["one mesh", []], ["two meshes", [
      "method.twoMesh.ratio=5",
    ]]] as const
  ) {
    const { peakMemoryMb, unknowns } = of("mesh.box=80 80 mm", ...settings);
    yield {
      what: `memory with ${name}`,
      value: 2 ** 20 * (peakMemoryMb - idle) / unknowns,
      unit: "bytes a node",
    };
  }
}

export default async function* (): AsyncGenerator<Figure> {
  yield* memory();
  yield* paper();
  yield* tuned("noble-1998", 0.0625, 380);
}
