/** A lone cell under pulses that the user chooses. Currents are in µA/µF. */
import { RunError } from "../../input/error.ts";
import { remembered } from "../../native/cache.ts";
import { nextSwitch, type PulseTrain, shareOn } from "../../scenario/stimulus.ts";
import { formulaSource } from "../codegen/formula.ts";
import type { CellModel } from "../model.ts";
import { Anderson } from "./anderson.ts";
import { SingleCell, systemOf } from "./cell.ts";

export type Pulses = PulseTrain & { current: number };

/** Advances to the time `end`, never stepping across the start or the end of a pulse. */
export function advanceUnder(cell: SingleCell, trains: Pulses[], end: number): void {
  while (cell.time < end) {
    const { time } = cell, until = Math.min(end, ...trains.map((train) => nextSwitch(train, time)));
    const current = trains.reduce((sum, t) => sum + t.current * shareOn(t, time, until - time), 0);
    cell.advance(until, current);
  }
}

/** The same model, starting from `values`. */
export function startingFrom(model: CellModel, values: ArrayLike<number>): CellModel {
  return { ...model, states: model.states.map((state, k) => ({ ...state, initial: values[k] })) };
}

function rememberedFor<Result>(
  name: string,
  model: CellModel,
  settings: unknown,
  compute: () => Result,
) {
  const initial = model.states.map((state) => state.initial);
  return remembered(
    name,
    [formulaSource(...systemOf(model)), JSON.stringify([initial, settings])],
    compute,
  );
}

/** The search begins with a lift of this many mV, and watches this many ms for a response. */
const WEAKEST = 0.01, WATCHED = 40, ROUGH = 1e-5;

/**
 * Twice the least current that fires the cell in `duration`, to two digits. A cell has fired when
 * it rises above an unstimulated one by twice what the pulse alone would lift it, whatever the
 * scale of its voltage.
 */
export function usualCurrent(model: CellModel, duration: number): number {
  const response = (lift: number): number[] => {
    const cell = new SingleCell(model, ROUGH), pulse = [{ current: lift / duration, duration }];
    return Array.from({ length: 4 * WATCHED }, (_, k) => {
      advanceUnder(cell, pulse, duration + k / 4);
      return cell.values[0];
    });
  };
  return rememberedFor("threshold", model, [duration, WEAKEST, WATCHED], () => {
    const resting = response(0);
    const fires = (lift: number): boolean =>
      response(lift).some((v, k) => v - resting[k] > 2 * lift);
    let enough = WEAKEST;
    while (!fires(enough)) {
      enough *= 1.3;
      if (enough > 100) {
        throw new RunError(`No pulse fires ${model.name}. Give the current yourself.`);
      }
    }
    while (enough > WEAKEST && fires(enough / 1.03)) enough /= 1.03;
    return Number((2 * enough / duration).toPrecision(2));
  });
}

export interface Prepacing {
  period: number;
  duration: number;
  current: number;
  /** Without it, until the state is steady. */
  beats?: number;
}

export interface Prepaced {
  /** Just before the next pulse. */
  values: number[];
  /** The largest change of a state over two beats, as a share of its size. */
  drift: number;
  /** Whether one beat changes the state far more than two do. */
  alternates: boolean;
}

/** Sodium relaxes over some hundred beats, so at this drift it is within about 0.1% of its limit. */
export const STEADY = 1e-5;
/** Plain beats let the fast states settle, before pairs of beats are extrapolated. */
const SETTLING = 20, MOST_PAIRS = 60;
/** A model that drifts for ever is given this many plain beats. */
export const USUAL_BEATS = 50;

function pace(model: CellModel, pacing: Prepacing): Prepaced {
  const cell = new SingleCell(model, 1e-6), count = model.states.length, { period, beats } = pacing;
  const peaks = model.states.map(({ initial }) => Math.abs(initial));
  let done = 0;
  const beat = (): number[] => {
    for (const share of [0.01, 0.1, 0.3, 1]) {
      advanceUnder(cell, [pacing], (done + share) * period);
      peaks.forEach((peak, k) => peaks[k] = Math.max(peak, Math.abs(cell.values[k])));
    }
    done++;
    return [...cell.values.subarray(0, count)];
  };
  let point: number[] = [];
  while (done < (beats ?? SETTLING)) point = beat();
  if (beats) return { values: point, drift: 0, alternates: false };

  // A state that has all but vanished at rest counts by the size that it has in a beat.
  const sizes = point.map((value, k) => Math.abs(value) + 1e-3 * peaks[k] + 1e-300);
  const distance = (to: number[]) =>
    Math.max(...to.map((x, k) => Math.abs(x - point[k]) / sizes[k]));
  const anderson = new Anderson(sizes);
  let best = { values: point, drift: Infinity, alternates: false };
  for (let pair = 0; pair < MOST_PAIRS && best.drift >= STEADY; pair++) {
    cell.values.set(point);
    const between = beat(), values = beat(), drift = distance(values);
    if (drift < best.drift) {
      best = { values, drift, alternates: distance(between) > 0.01 + 10 * drift };
    }
    point = anderson.next(point, values);
  }
  if (best.drift < STEADY) return best;
  return { ...pace(model, { ...pacing, beats: USUAL_BEATS }), drift: best.drift };
}

/** Paces from the initial state, unless the cache remembers the outcome. */
export function prepace(
  model: CellModel,
  { period, duration, current, beats }: Prepacing,
): Prepaced {
  const pacing = { period, duration, current, beats };
  return rememberedFor("prepaced", model, [pacing, STEADY], () => pace(model, pacing));
}
