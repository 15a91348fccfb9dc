/** Runs a scenario, and reads back what it wrote. */
import { type Scenario, Simulation } from "rheobase";
import { Comm } from "../../../src/native/comm.ts";
import { Hdf5Reader } from "../../../src/native/hdf5.ts";
import type { Summary } from "../../../src/results/summary.ts";

export interface Run {
  summary: Summary;
  /** The rows of `adaptivity.csv`. */
  laps: Record<"time" | "unknowns" | "leaves" | "passes" | "iterations", number>[];
  /** From `activation.vtu`: a time and three coordinates for each node. */
  map?: { times: Float32Array; points: Float32Array };
  /** The fields at the end, and the points that they are at. */
  final: Record<string, Float64Array>;
}

/** The first two arrays of `activation.vtu`. Each follows its length. */
export function readMap(path: string): NonNullable<Run["map"]> {
  const bytes = Deno.readFileSync(path), mark = 'encoding="raw">_';
  let at = new TextDecoder().decode(bytes.subarray(0, 2000)).indexOf(mark) + mark.length;
  const [times, points] = [0, 1].map(() => {
    const length = Number(new DataView(bytes.buffer).getBigUint64(at, true));
    return new Float32Array(bytes.slice(at + 8, at += 8 + length).buffer);
  });
  return { times, points };
}

/** Calls `work` with a temporary folder, the same on all ranks. Collective. */
export async function inFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const comm = Comm.world(), folder = comm.onRoot(() => Deno.makeTempDirSync());
  try {
    return await work(folder);
  } finally {
    comm.sum(0);
    comm.onRoot(() => Deno.removeSync(folder, { recursive: true }));
  }
}

export function readRun(out: string): Run {
  const read = (name: string): string => Deno.readTextFileSync(`${out}/${name}`);
  const { method, physics } = JSON.parse(read("scenario.json"));
  const laps = read("adaptivity.csv").trim().split("\n").slice(2).map((row) => {
    const [time, unknowns, leaves, passes, iterations] = row.split(",").map(Number);
    return { time, unknowns, leaves, passes, iterations };
  });
  using file = new Hdf5Reader(`${out}/fields.h5`);
  const whole = (name: string): Float64Array =>
    file.read(name, 0, file.shape(name).reduce((a, b) => a * b));
  const names = ["voltage", ...physics === "bidomain" ? ["extracellular"] : []];
  return {
    summary: JSON.parse(read("summary.json")),
    laps,
    map: method.activationMap && readMap(`${out}/activation.vtu`),
    final: {
      points: whole("mesh/points"),
      ...Object.fromEntries(names.map((name) => [name, whole(`final/${name}`)])),
    },
  };
}

/** For runs that are only read back. */
export const PLAIN = { output: { every: null, report: false }, checkpoint: { atEnd: false } };

/** Collective. */
export function run(scenario: Scenario): Promise<Run> {
  return inFolder(async (out) => {
    {
      using simulation = await Simulation.open(scenario.with(PLAIN), { out, quiet: true });
      simulation.run();
    }
    Comm.world().sum(0);
    return readRun(out);
  });
}
