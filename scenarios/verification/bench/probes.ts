/** Probes at computed places, and when they activate. */
import { type Lengths } from "rheobase";
import type { Watched } from "./watched.ts";

export const at = (point: number[]): Lengths => `${point.join(" ")} mm` as Lengths;

/** Probes that are named by their position in the list. */
export function probesAt(points: number[][]): Record<string, Lengths> {
  return Object.fromEntries(points.map((point, k) => [`p${k}`, at(point)]));
}

/** Steps until every probe is activated, or to `end`. NaN is for one that was not. Collective. */
export function activations(run: Watched, end: number): number[] {
  const { probes } = run.recorder;
  const times = (): number[] =>
    probes.names.map((name) => probes.summary(name).activationMs ?? NaN);
  let steps = 0;
  run.until(end, () => ++steps % 20 === 0 && !times().includes(NaN));
  return times();
}
