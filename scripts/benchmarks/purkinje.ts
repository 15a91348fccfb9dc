/** The first 10 ms of the fractal tree at each density, and its two solvers and two ranks. */
import { fileURLToPath } from "node:url";
import { DENSITIES } from "../../src/mesh/network/settings.ts";
import { output } from "../../src/native/compiler.ts";
import type { Summary } from "../../src/results/summary.ts";
import type { Figure } from "../measure.ts";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function runTree(density: string, settings: string[] = [], ranks = 1): Summary {
  const all = [`purkinje.network.tree.density=${density}`, "time.end=10 ms", ...settings];
  const out = Deno.makeTempDirSync();
  try {
    output([
      ...[here("../rheobase"), "run", here("../../scenarios/purkinje-tree.ts"), "--out", out],
      ...["--ranks", `${ranks}`, ...all.flatMap((setting) => ["--set", setting])],
    ]);
    return JSON.parse(Deno.readTextFileSync(`${out}/summary.json`));
  } finally {
    Deno.removeSync(out, { recursive: true });
  }
}

export default function* (): Generator<Figure> {
  for (const density of DENSITIES) {
    const { seconds, phases, unknowns, steps } = runTree(density);
    yield { what: `${density}, ${unknowns} unknowns: set-up`, value: seconds.setup, unit: "s" };
    for (const [name, { slowest }] of Object.entries(phases)) {
      const value = 1e9 * slowest / (unknowns * steps);
      yield { what: `${density}: ${name}`, value, unit: "ns an unknown and step" };
    }
  }
  const [direct, gmres] = ["direct", "gmres"].map((solver) =>
    runTree("dense", [`purkinje.solver=${solver}`]).phases.diffusion.slowest
  );
  yield {
    what: "diffusion, ILU-GMRES over direct",
    value: gmres / direct,
    unit: "times",
    least: 1,
  };
  const rounds = [0, 1, 2].map(() => [1, 2].map((ranks) => runTree("dense", [], ranks)));
  const speedUp = (secondsOf: (summary: Summary) => number): number => {
    const [one, two] = [0, 1].map((k) => Math.min(...rounds.map((round) => secondsOf(round[k]))));
    return one / two;
  };
  const reaction = speedUp(({ phases }) => phases.reaction.slowest);
  yield { what: "speed-up of the reaction on 2 ranks", value: reaction, unit: "times", least: 1.6 };
  const whole = speedUp(({ seconds }) => seconds.stepping);
  yield { what: "speed-up of whole steps on 2 ranks", value: whole, unit: "times" };
}
