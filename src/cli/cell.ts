import { describeModel } from "../cells/describe.ts";
import { InputError, messageOf } from "../input/error.ts";
import { exists, writeAtomically } from "../input/files.ts";
import { csvHeader, csvRow } from "../results/csv.ts";
import type { Current, Time } from "../scenario/quantities.ts";
import { Cell, type CellData } from "../simulation/cell.ts";

interface Options
  extends
    Partial<Record<"end" | "every" | "prepace" | "period" | "start" | "s2" | "duration", Time>> {
  out?: string;
  overwrite?: boolean;
  describe?: boolean;
  parameter?: string[];
  factor?: string[];
  beats?: number;
  current?: Current;
  restitution?: "s1s2" | "dynamic";
  interval?: Time[];
  voltage?: string;
  stimulus?: string;
  capacitance?: string;
  offset?: string;
  scale?: string;
}

function assignments(flag: string, texts: string[] = []): Record<string, number | string> {
  return Object.fromEntries(texts.map((text) => {
    const [, name, value] = /^([^=]+)=(.*\S.*)$/.exec(text) ?? [];
    if (!name) throw new InputError(`${flag} ${text}: expected name=value.`);
    return [name.trim(), Number.isNaN(Number(value)) ? value : Number(value)];
  }));
}

function cellOf(model: string, options: Options): Cell {
  const { voltage, stimulus, capacitance, offset, scale, prepace, current, duration } = options;
  const millivolts = offset || scale
    ? { offset: offset ?? "0 mV", scale: scale ?? "1 mV" }
    : undefined;
  const hints = Object.entries({ voltage, stimulus, capacitance, millivolts });
  return new Cell({
    cell: { model, ...Object.fromEntries(hints.filter(([, value]) => value !== undefined)) },
    parameters: assignments("--parameter", options.parameter),
    factors: assignments("--factor", options.factor),
    prepace: prepace && { period: prepace, current, duration },
  } as CellData);
}

function* lines(cell: Cell, options: Options): Generator<string> {
  const { end, every, prepace, period = prepace, start, beats, s2, current, duration } = options;
  const { restitution: protocol, interval: intervals } = options;
  if (protocol || intervals) {
    const points = cell.restitution({ protocol, intervals, period, beats, current, duration });
    yield csvHeader(["interval_ms", "diastolic_ms", "apd90_ms"]);
    for (const point of points) yield csvRow(point.intervalMs, [point.diastolicMs, point.apd90Ms]);
    return;
  }
  const pacing = { start, period, beats, s2, current, duration };
  const paced = Object.values(pacing).some((value) => value !== undefined);
  let header = csvHeader(["time_ms", "V_mV", ...cell.states.slice(1)]);
  for (const { timeMs, values } of cell.trace({ end, every, pacing: paced ? pacing : undefined })) {
    yield header + csvRow(timeMs, values);
    header = "";
  }
}

export function runCell(model: string, options: Options): void {
  const { out, overwrite } = options;
  if (out !== undefined && !overwrite && exists(out)) {
    throw new InputError("exists. Choose another name, or pass --overwrite.", { file: out });
  }
  const cell = cellOf(model, options);
  if (options.describe) return console.log(describeModel(cell.model));
  if (out === undefined) return lines(cell, options).forEach((line) => console.log(line.trimEnd()));
  const text = [...lines(cell, options)].join("");
  try {
    writeAtomically(out, text);
  } catch (error) {
    throw new InputError(`cannot be written: ${messageOf(error)}`, { file: out });
  }
}
