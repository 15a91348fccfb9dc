import type { CellModel } from "../../cells/model.ts";
import { brief, formatKey, InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";

/** The capacitance per area of the cells under `key`: the `given` one, or else their model's. */
export function capacitanceOf(
  { capacitance, name }: CellModel,
  given: number | undefined,
  within: PropertyKey[],
  warn: Context["warn"],
): number {
  const key = [...within, "capacitance"];
  const own = capacitance?.unit === "uF/mm2" ? capacitance.value : undefined, chosen = given ?? own;
  if (chosen === undefined) {
    const problem = `is missing, and ${name} has none per area. It may be "1 uF/cm2".`;
    throw new InputError(problem, { key });
  }
  if (own && Math.abs(chosen / own - 1) > 1e-9) {
    warn(
      `${formatKey(key)} is ${
        brief(chosen / own)
      } times that of ${name}, and scales its currents ` +
        "with it. To change the capacitance alone, set the model's own under parameters.",
    );
  }
  return chosen;
}
