/** What a slab's mesh takes, so that one which would not fit is never made. */
import { brief, RunError } from "../../input/error.ts";
import type { Problem } from "./problem.ts";
import { finestOf, type SlabSettings } from "./settings.ts";

export interface Load {
  /** Of space. */
  dimension: number;
  /** Besides the voltage. */
  states: number;
  /** Of a cell's Jacobian. */
  entries: number;
}

/** For a slab of that many leaves, over all ranks. */
export function bytesOf(
  leaves: number,
  settings: SlabSettings,
  { dimension, entries, states }: Load,
): number {
  const { block, continuity, form, inTime, solver } = settings, potentials = form ? 2 : 1;
  const axes = dimension + +(inTime === "galerkin"), row = 3 ** axes, fields = potentials + states;
  const nodes = (block + 1) ** axes,
    free = continuity === "mortar" ? nodes : (block + 0.25) ** axes;
  const matrices = row * (20 + 24 * potentials), vectors = 8 * (entries + 10 * fields);
  // Complete factors fill in as nested dissection has it.
  const fill = 150 * fields ** 2 * Math.max(5, (leaves * free) ** (1 - 2 / axes));
  const solving = solver === "march"
    ? 4 * row * fields + 8 * 31 * fields
    : 36 * row * (entries + fields) + fill;
  const history = 8 * (inTime === "euler" ? potentials * finestOf(settings) : 3 * fields);
  return leaves * (free * (matrices + vectors + solving) + nodes * (200 + history));
}

/** Throws unless that many leaves fit, when the ranks share them evenly. */
export function refuseLeaves(
  { base, kinetics, memoryMb, settings }: Problem,
  leaves: number,
): void {
  const { comm, dimension } = base, { entries = [], states = 0 } = kinetics ?? {};
  const bytes = bytesOf(leaves, settings, { dimension, states, entries: entries.length / 2 });
  const needed = bytes / comm.size / 2 ** 20;
  if (needed <= memoryMb) return;
  throw new RunError(
    `A slab of ${leaves} leaves would take about ${
      brief(needed, 3)
    } MB on a rank, and the limit is ` +
      `${
        brief(memoryMb, 3)
      } MB.\n  Use more machines, fewer levels or a smaller block, or raise method.memoryMb.`,
  );
}
