/** A lap's start as lists for a checkpoint, which any number of ranks can take up. */
import { InputError } from "../../input/error.ts";
import { finenessOf } from "../../mesh/forest/leaf.ts";
import { RemoteRows, Route } from "../../native/route.ts";
import type { Lists } from "../physics.ts";
import type { Laps, Start } from "./laps.ts";
import type { Problem } from "./problem.ts";

/** Each leaf says where its unknowns begin among those of all ranks, and how many it has. */
export function listsOf(
  { stage: { forest, space: { frees, offsets } }, fields, calm }: Start,
): Lists {
  const { comm, leaves } = forest;
  const column = (valueOf: (k: number) => number) => Float64Array.from(leaves.keys(), valueOf);
  return {
    leaves: {
      key: column((k) => leaves[k].key),
      level: column((k) => leaves[k].level),
      cells: column((k) => leaves[k].cells),
      calm: column((k) => calm[k]),
      first: column((k) => offsets[comm.rank] + frees[k]),
      count: column((k) => frees[k + 1] - frees[k]),
    },
    fields,
  };
}

/** `names` are the fields that are needed. Collective. */
export function startFrom(
  { leaves, fields = {} }: Lists,
  first: number,
  names: string[],
  problem: Problem,
  laps: Laps,
): Start {
  const { context: { comm }, patches, scheme } = problem;
  const refuse = (fault: boolean, what: string): void => {
    if (comm.max(+fault)) throw new InputError(`The checkpoint is from another scenario: ${what}.`);
  };
  const missing = names.filter((name) => !(name in fields));
  refuse(missing.length > 0, `it has no ${missing.join(", ")}`);
  const buds = Array.from(
    leaves.key,
    (key, k) => ({ key, level: leaves.level[k], cells: leaves.cells[k] }),
  );
  refuse(
    buds.some((bud) => scheme.sides[scheme.levelOf(bud)] !== finenessOf(bud)),
    "it has other blocks",
  );
  const stage = laps.stageOn(scheme.forestOf(patches, buds.sort((a, b) => a.key - b.key)));
  const { forest, space: { frees, halo } } = stage;
  const route = new Route(comm, Int32Array.from(leaves.key, (key) => forest.partition.rankAt(key)));
  const [keys, calms, firsts, counts] = [leaves.key, leaves.calm, leaves.first, leaves.count].map((
    all,
  ) => route.send(all));
  const calm = new Uint8Array(keys.length), rows = new Int32Array(halo.owned);
  const places = Int32Array.from(keys, (key) => forest.indexAt(key));
  refuse(
    places.some((leaf, k) => frees[leaf + 1] - frees[leaf] !== counts[k]),
    "its blocks are joined otherwise",
  );
  places.forEach((leaf, k) => {
    calm[leaf] = calms[k];
    for (let n = 0; n < counts[k]; n++) rows[frees[leaf] + n] = firsts[k] + n;
  });
  const remote = new RemoteRows(comm, comm.offsets(fields.voltage.length), rows);
  return {
    first,
    stage,
    calm,
    fields: Object.fromEntries(names.map((name) => [name, remote.read(fields[name])])),
  };
}
