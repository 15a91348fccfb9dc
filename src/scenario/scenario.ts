import { dirname, resolve } from "node:path";
import { InputError } from "../input/error.ts";

type Key = readonly PropertyKey[];

/** Where a scenario came from. */
export interface Origin {
  file?: string;
  /** What its paths are relative to, if not that file's folder. */
  folder?: string;
  /** The line of the value at a key, or of the nearest one around it. */
  lineOf?: (key: Key) => number | undefined;
}

/** Any part of `Data`. Lists are replaced whole, and `null` removes a key. */
export type Changes<Data> = Data extends readonly unknown[] ? Data
  : Data extends object ? { [Name in keyof Data]?: Changes<Data[Name]> | null }
  : Data;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function merge(base: unknown, changes: unknown): unknown {
  if (!isRecord(changes)) return changes;
  const merged = new Map(Object.entries(isRecord(base) ? base : {}));
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) merged.delete(name);
    else if (value !== undefined) merged.set(name, merge(merged.get(name), value));
  }
  return Object.fromEntries(merged);
}

/**
 * A scenario's data, and the file that its paths are relative to. It is checked when opened.
 *
 * ```ts
 * import { Scenario } from "rheobase";
 * import { deepEqual } from "node:assert/strict";
 *
 * const long = new Scenario({ time: { end: "1 ms", step: "5 us" } }).with({ time: { end: "9 ms" } });
 * deepEqual(long.data, { time: { end: "9 ms", step: "5 us" } });
 * ```
 */
export class Scenario<Data = unknown> {
  constructor(readonly data: Data, readonly origin: Origin = {}) {}

  /** A copy with `changes` merged in. */
  with(changes: Changes<Data>): Scenario<Data> {
    return new Scenario(merge(this.data, changes) as Data, this.origin);
  }

  /** The absolute form of a path in this scenario. */
  path(path: string): string {
    const { file, folder = file ? dirname(file) : "." } = this.origin;
    return resolve(folder, path);
  }

  /** Gives an error about one of this scenario's keys its file and line. */
  locate(error: unknown): unknown {
    if (!(error instanceof InputError) || error.place.file !== undefined) return error;
    const { key } = error.place, { file, lineOf } = this.origin;
    return new InputError(error.problem, { file, key, line: key && lineOf?.(key) });
  }

  /** The data, so that a scenario can be saved as JSON. */
  toJSON(): Data {
    return this.data;
  }
}
