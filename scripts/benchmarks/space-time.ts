/** Adaptive slabs in 2+1 dimensions, against uniform implicit Euler that is no more accurate. */
import { fileURLToPath } from "node:url";
import { output } from "../../src/native/compiler.ts";
import type { Summary } from "../../src/results/summary.ts";
import type { Cost } from "../circling-heat.ts";
import { type Figure, runScenario } from "../measure.ts";

const script = (name: string): string => fileURLToPath(new URL(`../${name}`, import.meta.url));

function heat(...words: (string | number)[]): Cost {
  return JSON.parse(
    output([
      "env",
      `CASE=${words.join(" ")}`,
      script("rheobase"),
      "run",
      script("circling-heat.ts"),
    ]),
  );
}

function* costs(what: string, cost: Omit<Cost, "solving">, unit: string): Generator<Figure> {
  yield { what: `${what}: error`, value: cost.error, unit };
  yield { what: `${what}: unknowns`, value: cost.unknowns, unit: "" };
  yield { what: `${what}: time`, value: cost.seconds, unit: "s" };
  yield { what: `${what}: memory above a small run`, value: cost.memoryMb, unit: "MB" };
}

/** Depth 4 is the thesis's finest. Slabs may go one deeper, and refine until their error is Euler's. */
export function* circling(depth: number): Generator<Figure> {
  const [euler] = ["boomeramg", "block-icc"].map((name) => heat("euler", depth, name))
    .sort((a, b) => a.seconds - b.seconds);
  const slabs = heat("slabs", depth + 1, euler.error), name = `heat, depth ${depth}`;
  yield* costs(`${name}, implicit Euler`, euler, "");
  yield* costs(`${name}, slabs`, slabs, "");
  yield {
    what: `${name}: slabs' time over Euler's`,
    value: slabs.seconds / euler.seconds,
    unit: "times",
    most: 2,
  };
  yield {
    what: `${name}: the same in the solver`,
    value: slabs.solving / euler.solving,
    unit: "times",
    most: 2,
  };
}

/** A quarter of the sheet. The error is that in activation, against uniform slabs with short steps. */
export function* front(): Generator<Figure> {
  const run = (stepsPerMs: number, ...settings: string[]): Summary =>
    runScenario("space-time-sheet.ts", [
      ...["mesh.box=5 5 mm", "stimuli.0.box.from=0 0 mm", "stimuli.0.box.to=1.25 1.25 mm"],
      ...["centre=1.7 1.7", "along=2.2 2.2", "across=0 1.65"].map((probe) => `probes.${probe} mm`),
      ...["time.end=3 ms", `time.step=${1 / stepsPerMs} ms`, "method.outputLevel=0"],
      ...["output.every=1 s", "output.report=false", "checkpoint.atEnd=false", ...settings],
    ]);
  const idle = run(64, "mesh.spacing=0.3125 mm", "time.end=0.25 ms").peakMemoryMb;
  const exact = run(64, "method.adapt=false", "method.stabilisation=0");
  const euler = run(256, "method.adapt=false", "method.inTime=euler"), slabs = run(64);
  const errors: number[] = [];
  for (const [name, own] of Object.entries({ "implicit Euler": euler, slabs })) {
    const gaps = Object.entries(exact.probes).map(([probe, { activationMs }]) =>
      Math.abs((own.probes[probe].activationMs ?? NaN) - (activationMs ?? NaN))
    );
    errors.push(Math.max(...gaps));
    const { peakMemoryMb, seconds, steps } = own;
    // The summary has those of the largest slab, of 16 steps.
    const cost = {
      error: errors.at(-1)!,
      unknowns: own.unknowns * steps / 16,
      seconds: seconds.stepping,
    };
    yield* costs(`front, ${name}`, { ...cost, memoryMb: peakMemoryMb - idle }, "ms");
  }
  yield {
    what: "front: slabs' error over Euler's",
    value: errors[1] / errors[0],
    unit: "times",
    most: 1,
  };
  const ratio = slabs.seconds.stepping / euler.seconds.stepping;
  yield { what: "front: slabs' time over Euler's", value: ratio, unit: "times", most: 2 };
}

export default function* (): Generator<Figure> {
  yield* circling(4);
  yield* front();
}
