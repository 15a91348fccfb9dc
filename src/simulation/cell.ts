/** A lone cell, as scripts and the command line reach it. It needs a C compiler, but no PETSc. */
import * as z from "zod";
import type { CellModel } from "../cells/model.ts";
import {
  cellSchema,
  changedModel,
  prepacedModel,
  prepaceSchema,
  pulseCurrent,
  pulseKeys,
} from "../cells/settings.ts";
import { SingleCell } from "../cells/single/cell.ts";
import { advanceUnder, type Pulses } from "../cells/single/pacing.ts";
import { trace } from "../cells/single/trace.ts";
import { duration, instant } from "../scenario/quantities.ts";
import { validate } from "../scenario/validate.ts";
import { dynamic, type RestitutionPoint, s1s2 } from "./restitution.ts";

export type { RestitutionPoint };

const amounts = z.record(z.string(), z.union([z.number(), z.string()])).optional();
const schema = z.strictObject({
  cell: cellSchema,
  parameters: amounts,
  factors: amounts,
  prepace: prepaceSchema.optional(),
});

/** The keys of a tissue that are about its cell. Paths are relative to the working folder. */
export type CellData = z.input<typeof schema>;

const traceSchema = z.strictObject({
  end: duration.optional(),
  every: duration.default(1),
  pacing: z.strictObject({
    start: instant.default(0),
    period: duration.optional(),
    beats: z.int().positive().optional(),
    s2: duration.optional(),
    ...pulseKeys,
  }).refine(({ period, beats = 1 }) => beats === 1 || period, {
    message: "needs a period.",
    path: ["beats"],
  })
    .refine(({ period = Infinity, duration }) => period > duration, {
      message: "is shorter than the pulse.",
      path: ["period"],
    })
    .refine(({ period, beats, s2 }) => !(s2 && period && !beats), {
      message: "needs the number of beats before it.",
      path: ["s2"],
    })
    .optional(),
});

const restitutionSchema = z.strictObject({
  protocol: z.enum(["s1s2", "dynamic"]).default("s1s2"),
  period: duration.default(1000),
  beats: z.int().positive().default(20),
  intervals: z.array(duration).min(1).optional(),
  ...pulseKeys,
});

/** A trace without an end goes on for this many ms after its last pulse, or in all. */
const USUAL_LENGTH = 1000;

/**
 * One cell, integrated with error control.
 *
 * ```ts
 * import { Cell } from "rheobase";
 * import { ok } from "node:assert/strict";
 *
 * const apd = (IKr: number) =>
 *   new Cell({ cell: "tentusscher-2006-epi", factors: { IKr } })
 *     .restitution({ beats: 2, intervals: ["1 s"] })[0].apd90Ms;
 * ok(apd(0.5) > apd(1) + 10);
 * ```
 */
export class Cell {
  /** The equations, with the changes made and the state that pre-pacing left. */
  readonly model: CellModel;

  constructor(
    data: CellData | string,
    warn = (message: string) => console.error(`warning: ${message}`),
  ) {
    const settings = validate(schema, typeof data === "string" ? { cell: data } : data);
    const [model] = changedModel(settings, []), { prepace } = settings;
    this.model = prepace ? prepacedModel(model, prepace, ["prepace"], warn)[0] : model;
  }

  /** The states' names. The first is the voltage. */
  get states(): string[] {
    return this.model.states.map(({ name }) => name);
  }

  /** The states at equal intervals from time 0, under `pacing` or else the model's own stimulus. */
  *trace(
    options: z.input<typeof traceSchema> = {},
  ): Generator<{ timeMs: number; values: number[] }> {
    const { model } = this, { end: given, every, pacing } = validate(traceSchema, options);
    const sample = ({ time, values }: SingleCell) => ({
      timeMs: time,
      values: [...values.subarray(0, -1)],
    });
    if (!pacing) return yield* trace(model, given ?? USUAL_LENGTH, every).map(sample);
    const { start, period, beats, s2, duration } = pacing;
    const pulse = { duration, current: pulseCurrent(model, pacing, ["pacing"]) };
    const lastS1 = start + (period ?? 0) * ((beats ?? 1) - 1);
    const trains: Pulses[] = [{ ...pulse, start, period, count: beats }];
    if (s2) trains.push({ ...pulse, start: lastS1 + s2 });
    const cell = new SingleCell(model), end = given ?? lastS1 + (s2 ?? 0) + USUAL_LENGTH;
    yield sample(cell);
    for (let n = 1; cell.time < end; n++) {
      advanceUnder(cell, trains, n * every < end - 1e-9 ? n * every : end);
      yield sample(cell);
    }
  }

  /** APD90 against the rest before the beat. Intervals at which the cell does not fire are left out. */
  restitution(options: z.input<typeof restitutionSchema> = {}): RestitutionPoint[] {
    const { protocol, intervals, ...pacing } = validate(restitutionSchema, options);
    const current = pulseCurrent(this.model, pacing, []);
    return (protocol === "s1s2" ? s1s2 : dynamic)(this.model, { ...pacing, current }, intervals);
  }
}
