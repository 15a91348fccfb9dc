/** The keys that say which cell to use and how to change it, in a tissue or for a lone cell. */
import * as z from "zod";
import { brief, formatKey, InputError } from "../input/error.ts";
import { current, type CurrentDensity, duration } from "../scenario/quantities.ts";
import { hintKeys } from "./hints.ts";
import { isModelFile, loadDefinition } from "./load.ts";
import { buildModel, type CellModel } from "./model.ts";
import { type Amount, applyChange } from "./parameters.ts";
import { prepace, startingFrom, STEADY, USUAL_BEATS, usualCurrent } from "./single/pacing.ts";

export const cellSchema = z.union([
  z.string().min(1),
  z.strictObject({ model: z.string().min(1), ...hintKeys }),
]);

/** How a lone cell is paced. */
export const pulseKeys = { current: current.optional(), duration: duration.default(1) };

export const prepaceSchema = z.strictObject({
  period: duration,
  beats: z.int().positive().optional(),
  ...pulseKeys,
}).refine(({ period, duration }) => period > duration, {
  message: "is shorter than the pulse.",
  path: ["period"],
});

export interface CellSettings {
  cell: z.output<typeof cellSchema>;
  parameters?: Record<string, Amount>;
  factors?: Record<string, Amount>;
  prepace?: z.output<typeof prepaceSchema>;
}

/** The same cell, with the path of its file passed through `path`. */
export function withPath(
  cell: CellSettings["cell"],
  path: (path: string) => string,
): CellSettings["cell"] {
  const resolve = (model: string): string => isModelFile(model) ? path(model) : model;
  return typeof cell === "string" ? resolve(cell) : { ...cell, model: resolve(cell.model) };
}

/**
 * The model's definition with its parameters and factors, which stand under `key`. `holders` names
 * the state that holds each amount that differs from cell to cell.
 */
export function changedDefinition(settings: CellSettings, key: PropertyKey[]) {
  const { model: name, ...hints } = typeof settings.cell === "string"
    ? { model: settings.cell }
    : settings.cell;
  const definition = loadDefinition(name, { key: [...key, "cell"] }),
    holders = new Map<Amount, string>();
  for (const kind of ["parameters", "factors"] as const) {
    for (const [name, amount] of Object.entries(settings[kind] ?? {})) {
      const holder = applyChange(definition, { kind, name, amount, key: [...key, kind, name] });
      if (typeof amount === "object") holders.set(amount, holder);
    }
  }
  return { definition, hints, holders };
}

/** The same as a model, with each holder's number among its states. */
export function changedModel(
  settings: CellSettings,
  key: PropertyKey[],
): [CellModel, Map<Amount, number>] {
  const { definition, hints, holders } = changedDefinition(settings, key);
  const model = buildModel(definition, hints), names = model.states.map((state) => state.name);
  return [model, new Map([...holders].map(([amount, holder]) => [amount, names.indexOf(holder)]))];
}

/** A lone cell's pulse in µA/µF: the one given, or twice the threshold. */
export function pulseCurrent(
  model: CellModel,
  pulse: { current?: CurrentDensity; duration: number },
  key: PropertyKey[],
): number {
  if (!pulse.current) return usualCurrent(model, pulse.duration);
  if (pulse.current.unit === "uA/uF") return pulse.current.value;
  const problem = 'should be per capacitance for a lone cell, such as "50 uA/uF".';
  throw new InputError(problem, { key: [...key, "current"] });
}

/** The model starting from the state that pacing leads to, and the pacing with nothing left open. */
export function prepacedModel(
  model: CellModel,
  settings: NonNullable<CellSettings["prepace"]>,
  key: PropertyKey[],
  warn: (message: string) => void,
): [CellModel, CellSettings["prepace"]] {
  const value = pulseCurrent(model, settings, key);
  const { values, drift, alternates } = prepace(model, { ...settings, current: value });
  if (alternates) warn(`Under ${formatKey(key)}, long and short beats alternate.`);
  if (drift >= STEADY) {
    warn(
      `${formatKey(key)} finds no steady state: a state keeps changing by ${
        brief(100 * drift, 2)
      }% ` +
        `in two beats, as when the stimulus carries no ion. The cell starts after ${USUAL_BEATS} beats.`,
    );
  }
  return [startingFrom(model, values), { ...settings, current: { value, unit: "uA/uF" } }];
}
