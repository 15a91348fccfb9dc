/** The levels as plain tables, in an order that no rank count changes. */
import { InputError } from "../../input/error.ts";
import { allRows, RemoteRows } from "../../native/route.ts";
import type { Box } from "../../spaces/amr/box.ts";
import type { Lists } from "../physics.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { Problem } from "./problem.ts";
import { fieldNames } from "./tier.ts";

const NONE = new Float64Array(0);
/** A row for each patch. */
const COLUMNS = [
  "level",
  "ratio",
  "placedUntil",
  "low 0",
  "low 1",
  "low 2",
  "high 0",
  "high 1",
  "high 2",
];

/** Each level's nodes are those of its patches, one after another. */
export function listsOf(
  { rungs }: Hierarchy,
  { context: { comm }, muscles, settings }: Problem,
): Lists {
  const rows = rungs.flatMap(({ tier, placedUntil }, l) =>
    tier.level.layout.boxes.map((
      { low, high },
    ) => [l, settings.ratio, placedUntil, ...[low, high].flatMap(([x, y = 0, z = 0]) => [x, y, z])])
  );
  const columns = COLUMNS.map((
    name,
    c,
  ) => [name, Float64Array.from(comm.rank ? [] : rows, (row) => row[c])]);
  const lists: Lists = { patches: Object.fromEntries(columns) };
  for (let l = 0; l < settings.levels; l++) {
    const fields = rungs[l]?.tier.fields;
    lists[`level ${l}`] = Object.fromEntries(
      fieldNames(muscles).map((name, f) => [name, fields?.[f].slice() ?? NONE]),
    );
  }
  return lists;
}

function refusal(problem: string): InputError {
  return new InputError(`names a run that ${problem}.`, { key: ["startFrom"] });
}

/** Levels beyond the scenario's last are left out. Collective. */
export function restoreLevels(
  hierarchy: Hierarchy,
  { context: { comm }, ground, muscles, settings }: Problem,
  lists: Lists = {},
): void {
  if (!lists.patches) throw refusal("has no patches, as one with another method.space");
  const [levels, ratios, times, ...ends] = COLUMNS.map((name) =>
    allRows(comm, lists.patches[name])
  );
  if (ratios[0] !== settings.ratio) throw refusal(`has a method.ratio of ${ratios[0]}`);
  for (let l = 0; l < settings.levels && levels.includes(l); l++) {
    const boxes = [...levels.keys()].filter((row) => levels[row] === l).map((row): Box => {
      const [low, high] = [0, 3].map((first) =>
        ends.slice(first, first + ground.dimension).map((end) => end[row])
      );
      return { low, high };
    });
    const { fields, voltage } = hierarchy.place(l, boxes), stored = lists[`level ${l}`];
    const first = comm.offsets(voltage.length)[comm.rank];
    const rows = new RemoteRows(
      comm,
      comm.offsets(stored.voltage.length),
      new Int32Array(voltage.length).map((_, k) => first + k),
    );
    fieldNames(muscles).forEach((name, f) => {
      if (!stored[name]) throw refusal(`has no state "${name}"`);
      fields[f].set(rows.read(stored[name]));
    });
    hierarchy.rungs[l].placedUntil = times[levels.indexOf(l)];
  }
}
