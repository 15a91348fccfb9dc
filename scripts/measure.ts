/** What the benchmarks measure with. */
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { loadModel } from "../src/cells/load.ts";
import { Population } from "../src/cells/population.ts";
import { CellStepper, type Kernel } from "../src/cells/stepper.ts";
import { output } from "../src/native/compiler.ts";
import type { Summary } from "../src/results/summary.ts";

/** A measurement, and its target if it has one. */
export interface Figure {
  what: string;
  value: number;
  unit: string;
  least?: number;
  most?: number;
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The setting that turns multirate stepping off. */
export const FIXED_STEP = "time.step=0.02 ms";

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Stepping on one rank over that on two, each at its best of `rounds`. Two ranks wait for the
 * slower core at every step, so a shared machine's noise hurts them more.
 */
export function bestSpeedUp(rounds: number, run: (ranks: number) => Summary): number {
  const pairs = Array.from({ length: rounds }, () => [run(1), run(2)]);
  const [one, two] = [0, 1].map((k) => Math.min(...pairs.map((pair) => pair[k].seconds.stepping)));
  return one / two;
}

/** A run's command line, and its results folder until it is disposed of. */
function prepare(name: string, settings: string[], ranks = 1, threads = 1) {
  const out = Deno.makeTempDirSync();
  return {
    command: [
      ...[here("rheobase"), "run", resolve(here("../scenarios"), name), "--out", out],
      ...["--ranks", `${ranks}`, "--threads", `${threads}`],
      ...settings.flatMap((setting) => ["--set", setting]),
    ],
    summary: (): Summary => JSON.parse(Deno.readTextFileSync(`${out}/summary.json`)),
    [Symbol.dispose]: (): void => Deno.removeSync(out, { recursive: true }),
  };
}

/** Runs one of `scenarios`, or any file, from the command line, with `key.path=value` settings. */
export function runScenario(name: string, settings: string[], ranks = 1, threads = 1): Summary {
  using run = prepare(name, settings, ranks, threads);
  output(run.command);
  return run.summary();
}

/** The stepping of the slower of two separate runs at once. Virtual cores may share a real one. */
export async function sideBySide(name: string): Promise<number> {
  using beside = prepare(name, []);
  const [command, ...args] = beside.command;
  const ended = new Deno.Command(command, { args }).output();
  const { seconds } = runScenario(name, []);
  await ended;
  return Math.max(seconds.stepping, beside.summary().seconds.stepping);
}

export function runSlab(settings: string[], ranks = 1): Summary {
  return runScenario("niederer.ts", settings, ranks);
}

/** Nanoseconds for one step of one cell, over a beat of cells that fire one after another. */
export function cellStepTime(model: string, kernel: Kernel, cells = 1024): number {
  const stepper = new CellStepper(loadModel(model), kernel), step = 0.01, steps = 2000;
  const population = new Population(stepper, Int32Array.from({ length: cells }, (_, i) => i));
  const [voltage, midpoint, stimulus, rate] = [0, 0, 0, 0].map(() => new Float64Array(cells));
  const fields = {
    voltage: voltage.fill(stepper.model.states[0].initial),
    midpoint,
    stimulus,
    rate,
  };
  stepper.tables(step);
  let milliseconds = 0;
  for (let n = 0; n < steps; n++) {
    for (let i = 0; i < cells; i++) {
      const since = n * step - 10 * i / cells;
      stimulus[i] = since >= 0 && since < 1 ? 60 : 0;
      voltage[i] += step * rate[i];
      midpoint[i] = voltage[i] + step / 2 * rate[i];
    }
    const start = performance.now();
    if (population.step(fields, n * step, step, step) >= 0) throw new Error(`${model} broke down.`);
    milliseconds += performance.now() - start;
  }
  return 1e6 * milliseconds / (steps * cells);
}

/** How a step's time and the peak memory grow from one run to another with 4 times the unknowns. */
export function* growthFigures(name: string, small: Summary, large: Summary): Generator<Figure> {
  const perStep = ({ seconds, steps }: Summary): number => seconds.stepping / steps;
  const sizes = `from ${small.unknowns} to ${large.unknowns} unknowns`;
  yield {
    what: `${name}: a step of one unknown`,
    value: 1e9 * perStep(large) / large.unknowns,
    unit: "ns",
  };
  yield {
    what: `  a step's time, ${sizes}`,
    value: perStep(large) / perStep(small),
    unit: "times",
    most: 5,
  };
  yield {
    what: "  the peak memory",
    value: large.peakMemoryMb / small.peakMemoryMb,
    unit: "times",
    most: 5,
  };
  const added = 2 ** 20 * (large.peakMemoryMb - small.peakMemoryMb);
  yield {
    what: "  each further unknown",
    value: added / (large.unknowns - small.unknowns),
    unit: "bytes",
  };
}

/** The settings that keep a run from writing more than it must. */
export const BARE = ["output.every=null", "output.report=false", "checkpoint.atEnd=false"];
