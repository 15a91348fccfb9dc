/** Traces that no slab has made: the tissue at rest, and what a checkpoint holds. */
import { InputError } from "../../input/error.ts";
import { Forest } from "../../mesh/forest/forest.ts";
import { nodesOf } from "../../mesh/forest/leaf.ts";
import { RemoteRows } from "../../native/route.ts";
import type { Lists } from "../physics.ts";
import { fieldNames, type Problem, type Trace } from "./problem.ts";

/** On the roots. Collective. */
export function traceAtRest(problem: Problem): Trace {
  const { base, kinetics, settings } = problem, forest = Forest.uniform(base, settings.block);
  const fields = fieldNames(problem).map(() => new Float64Array(forest.nodes));
  for (const leaf of forest.leaves) {
    const values = kinetics!.initialIn(forest.patchOf(leaf).tag).toSpliced(
      1,
      0,
      ...settings.form ? [0] : [],
    );
    values.forEach((value, k) =>
      fields[k].fill(value, leaf.first, leaf.first + nodesOf(base.dimension, leaf))
    );
  }
  return { forest, fields };
}

/** Ranks hold their leaves in the order of the curve, so the rows are the same for any number. */
export function listsOf(problem: Problem, { fields, forest: { leaves } }: Trace): Lists {
  const column = (name: "key" | "level" | "cells") =>
    Float64Array.from(leaves, (leaf) => leaf[name]);
  return {
    trace: { key: column("key"), level: column("level"), cells: column("cells") },
    blocks: Object.fromEntries(fieldNames(problem).map((name, k) => [name, fields[k]])),
  };
}

/** Collective. */
export function traceFrom(problem: Problem, { blocks = {}, trace }: Lists): Trace {
  const { base, settings: { block } } = problem, { comm } = base, names = fieldNames(problem);
  const refuse = (fault: boolean, what: string): void => {
    if (comm.max(+fault)) throw new InputError(`The checkpoint is from another scenario: ${what}.`);
  };
  const missing = names.filter((name) => !(name in blocks));
  refuse(missing.length > 0, `it has no ${missing.join(", ")}`);
  refuse(trace.cells.some((cells) => cells !== block), "it has other blocks");
  const forest = Forest.of(
    base,
    Array.from(trace.key, (key, k) => ({ key, level: trace.level[k], cells: block })),
  );
  const first = comm.offsets(forest.nodes)[comm.rank],
    rows = new Int32Array(forest.nodes).map((_, k) => first + k);
  const remote = new RemoteRows(comm, comm.offsets(blocks.voltage.length), rows);
  return { forest, fields: names.map((name) => remote.read(blocks[name])) };
}
