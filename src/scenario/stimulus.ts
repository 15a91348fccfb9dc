/** What a stimulus is, and when it is on. */
import * as z from "zod";
import { current, duration, instant } from "./quantities.ts";
import { shapeKeys, tags } from "./shapes.ts";
import { exactlyOne } from "./validate.ts";

/** Where something acts. */
export const placeKeys = {
  ...shapeKeys,
  region: tags.optional(),
  nodes: z.union([z.array(z.int().nonnegative()).min(1), z.string()]).optional(),
};

export type Placement = z.output<z.ZodObject<typeof placeKeys>>;

/** When it does. */
export const trainKeys = {
  start: instant.optional(),
  duration,
  period: duration.optional(),
  count: z.int().positive().optional(),
};

export function checkPlaceAndTrain(
  value: Placement & Partial<PulseTrain>,
  context: z.RefinementCtx<Placement>,
): void {
  const { period, count = 1, duration = 0 } = value;
  const fault = (key: string, message: string) =>
    context.addIssue({ code: "custom", message, path: [key] });
  exactlyOne<Placement>("box", "sphere", "region", "nodes")(value, context);
  if (count > 1 && period === undefined) fault("count", "needs a period.");
  if (period !== undefined && period < duration) fault("period", "is shorter than the duration.");
}

export const stimulusSchema = z.strictObject({ ...placeKeys, current, ...trainKeys }).superRefine(
  checkPlaceAndTrain,
);

export type Stimulus = z.output<typeof stimulusSchema>;

/** A stimulus as a scenario or `Simulation.stimulate` takes it. */
export type StimulusData = z.input<typeof stimulusSchema>;

export type PulseTrain = z.output<z.ZodObject<typeof trainKeys>>;

function timeOn({ start = 0, duration, period, count = Infinity }: PulseTrain, by: number): number {
  const since = Math.max(0, by - start);
  if (period === undefined) return Math.min(since, duration);
  const past = Math.min(Math.floor(since / period), count - 1);
  return past * duration + Math.min(since - past * period, duration);
}

/** The share of a step for which the pulses are on, so that any step delivers their charge. */
export function shareOn(train: PulseTrain, time: number, step: number): number {
  const share = (timeOn(train, time + step) - timeOn(train, time)) / step;
  return share < 1e-7 ? 0 : share > 1 - 1e-7 ? 1 : share;
}

/** The first time after `time` at which the pulses go on or off, or infinity. */
export function nextSwitch(train: PulseTrain, time: number): number {
  const { start = 0, duration, period, count = period === undefined ? 1 : Infinity } = train;
  const begun = period === undefined ? 0 : Math.max(0, Math.floor((time - start) / period));
  const onsets = [begun, begun + 1].filter((k) => k < count).map((k) => start + k * (period ?? 0));
  return onsets.flatMap((on) => [on, on + duration]).find((at) => at > time + 1e-9) ?? Infinity;
}
