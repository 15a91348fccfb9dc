/** A run's state on its way into a checkpoint, and out of one. */
import { join } from "node:path";
import * as z from "zod";
import { brief, InputError } from "../input/error.ts";
import { exists, readText } from "../input/files.ts";
import { stimulate } from "../physics/area.ts";
import { nodeRows, type Physics, type StateTable } from "../physics/physics.ts";
import type { Checkpoint } from "../results/checkpoint/checkpoint.ts";
import { latestCheckpoint } from "../results/checkpoint/shelf.ts";
import type { RecorderState } from "../results/recorder.ts";
import type { Context } from "../scenario/context.ts";
import { nextSwitch, type StimulusData, stimulusSchema } from "../scenario/stimulus.ts";
import { differences, meshDigest } from "./identity.ts";
import type { Settings } from "./settings.ts";

export interface SavedRun {
  timeMs: number;
  steps: number;
  /** As it was opened, and portable. */
  scenario: unknown;
  /** The stimuli that a script has added since. */
  added: StimulusData[];
  mesh: string;
  numbers: Record<string, number>;
  recorder: RecorderState;
  warnings: string[];
}

const NODES = "physics/nodes";

/** A physics' state as the numbers and tables of a checkpoint. Collective. */
export function stateOf(physics: Physics): [Record<string, number>, Record<string, StateTable>] {
  const { numbers, arrays, deferred, tables = {}, lists = {} } = physics.save(true);
  const { comm } = physics.space.team;
  const own = Object.entries(tables).map(([name, table]) => [`physics/tables/${name}`, table]);
  for (const [name, arrays] of Object.entries(lists)) {
    const [{ length }] = Object.values(arrays), offsets = comm.offsets(length);
    const ids = new Int32Array(length).map((_, row) => offsets[comm.rank] + row);
    own.push([`physics/lists/${name}`, { ids, total: offsets[comm.size], arrays }]);
  }
  return [numbers, {
    [NODES]: { ...nodeRows(physics.space.mesh), arrays, deferred },
    ...Object.fromEntries(own),
  }];
}

function refusal(folder: string, lines: string[]): InputError {
  const shown = lines.length > 8 ? [...lines.slice(0, 8), `and ${lines.length - 8} more`] : lines;
  return new InputError(["is from another scenario:", ...shown].join("\n  "), { file: folder });
}

/** Collective. */
function restorePhysics(physics: Physics, from: Checkpoint<SavedRun>): void {
  const mesh = meshDigest(physics.space.mesh);
  if (mesh !== from.data.mesh) {
    throw refusal(from.folder, [`its mesh has ${from.data.mesh}, and this one ${mesh}`]);
  }
  const form = physics.save();
  const read = (name: string, table: StateTable): StateTable => {
    const stored = from.arraysIn(name, table.total) ?? [];
    const missing = Object.keys(table.arrays)
      .filter((array) => !stored.includes(array) && !form.optional?.includes(array));
    if (missing.length) throw refusal(from.folder, missing.map((array) => `it has no ${array}`));
    const arrays = from.read(name, table);
    const hole = Object.entries(table.arrays).find(([array, fresh]) =>
      array in arrays && physics.space.team.comm.max(
        +fresh.some((value, row) => Number.isFinite(value) && Number.isNaN(arrays[array][row])),
      )
    );
    if (hole) throw refusal(from.folder, [`it has ${hole[0]} in other regions`]);
    return { ...table, arrays };
  };
  physics.restore({
    numbers: { ...form.numbers, ...from.data.numbers },
    arrays: read(NODES, { ...nodeRows(physics.space.mesh), arrays: form.arrays }).arrays,
    tables: Object.fromEntries(
      Object.entries(form.tables ?? {}).map((
        [name, table],
      ) => [name, read(`physics/tables/${name}`, table)]),
    ),
    lists: Object.fromEntries(
      Object.keys(form.lists ?? {}).flatMap((name) => {
        const share = from.readShare(`physics/lists/${name}`);
        return share ? [[name, share]] : [];
      }),
    ),
  });
}

/** The scenario with its list of stimuli cut to `count`. */
function withStimuli(scenario: unknown, count: number): unknown {
  return { ...scenario as object, stimuli: (scenario as Settings).stimuli?.slice(0, count) };
}

/**
 * Takes the physics to the last whole checkpoint in `out`, if there is one. `scenario` is the
 * resolved one, with its paths and `portable`. Collective.
 */
export function resume(
  physics: Physics,
  settings: Settings,
  scenario: { resolved: unknown; portable: unknown },
  out: string,
  { comm, warn }: Context,
): Checkpoint<SavedRun> | undefined {
  const from = latestCheckpoint<SavedRun>(comm, out, warn);
  if (!from) {
    comm.onRoot(() => refuseOther(out, scenario.resolved, settings.stimuli.length));
    return undefined;
  }
  const { added, timeMs, warnings } = from.data;
  // The folder's own scenario.json lists the added stimuli too.
  const count = (from.data.scenario as Settings).stimuli.length;
  const listed = settings.stimuli.slice(count).map((stimulus) =>
    z.encode(stimulusSchema, stimulus)
  );
  const lines = [
    ...differences(from.data.scenario, withStimuli(scenario.portable, count)),
    ...differences(added.slice(0, listed.length), listed, ["further stimuli"]),
  ];
  if (lines.length) throw refusal(from.folder, lines);
  if (settings.time.end < timeMs && added.length === 0) {
    warn(`The checkpoint at ${brief(timeMs, 10)} ms is already past time.end.`);
  }
  for (const stimulus of added.slice(listed.length)) {
    settings.stimuli.push(stimulate(physics, stimulusSchema.parse(stimulus), ["stimuli"]));
  }
  restorePhysics(physics, from);
  warnings.forEach(warn);
  return from;
}

/** A run that ended before its first checkpoint starts again, but only as the same scenario. */
function refuseOther(out: string, resolved: unknown, stimuli: number): void {
  const path = join(out, "scenario.json"), text = exists(path) ? readText(path) : "";
  let before: unknown;
  try {
    before = text ? JSON.parse(text) : resolved;
  } catch {
    throw new InputError("is damaged. To start again, pass --overwrite.", { file: path });
  }
  const lines = differences(withStimuli(before, stimuli), resolved);
  if (lines.length) throw refusal(out, lines);
}

/** Takes the physics to the last checkpoint of the run that `startFrom` names. Collective. */
export function startFrom(physics: Physics, settings: Settings, { comm, warn }: Context): void {
  const from = latestCheckpoint<SavedRun>(comm, settings.startFrom!, warn), key = ["startFrom"];
  if (!from) throw new InputError(`names ${settings.startFrom}, which has no checkpoint.`, { key });
  const { timeMs } = from.data, start = `${brief(timeMs, 10)} ms, where the run starts`;
  if (settings.time.end <= timeMs) {
    throw new InputError(`should be after ${start}.`, { key: ["time", "end"] });
  }
  restorePhysics(physics, from);
  if (
    settings.stimuli.length && settings.stimuli.every((s) => nextSwitch(s, timeMs) === Infinity)
  ) {
    warn(`Every stimulus is over by ${start}. Their times count from the earlier run's time 0.`);
  }
  // This brings the fields that follow from the state up to its time.
  physics.snapshot();
}
