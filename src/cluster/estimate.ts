/** What a job will need, from setting its scenario up here and timing a few steps. */
import { brief } from "../input/error.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { check } from "../simulation/check.ts";
import { formatSeconds } from "../simulation/progress.ts";

export interface Estimate {
  seconds: number;
  memoryMbPerRank: number;
  /** For the reader of a job script. */
  notes: string[];
}

/** The share of their speed that several cores are taken to keep. */
const EFFICIENCY = 0.7;
/** For a mesh too large to try here: the usual step in ms, and seconds for each node. */
const USUAL = { step: 0.02, nodeStep: 3e-7, setUp: 1e-5 };

export function estimate(scenario: Scenario, ranks: number, threads: number): Estimate {
  const { total: { nodes }, end, idleMb, memoryMb, stepping } = check(scenario, { timed: true });
  const steps = stepping?.steps ?? Math.ceil(end / USUAL.step), cores = ranks * threads;
  const alone = stepping?.seconds ?? nodes * (USUAL.setUp + steps * USUAL.nodeStep);
  const seconds = alone / (cores === 1 ? 1 : EFFICIENCY * cores);
  const memoryMbPerRank = idleMb + (memoryMb - idleMb) / ranks;
  const source = stepping
    ? "from a few steps on the machine that wrote this"
    : "from its size alone";
  const notes = [
    `Rheobase: ${nodes} nodes and ${steps} steps.`,
    `Estimated memory: ${brief(memoryMbPerRank, 2)} MB a rank.`,
    `Estimated time: ${formatSeconds(seconds)}, ${source}.`,
  ];
  return { seconds, memoryMbPerRank, notes };
}
