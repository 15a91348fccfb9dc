import { remembered } from "../../native/cache.ts";
import { formulaSource } from "../codegen/formula.ts";
import type { CellModel } from "../model.ts";
import { SingleCell, systemOf } from "./cell.ts";

/** What one beat of a lone cell shows about its model. */
export interface Survey {
  /** For each state, the fastest rate at which it relaxes, per ms. */
  stiffness: number[];
}

/** A pulse that lifts a cell by 60 mV, which is past the threshold of any that is excitable. */
const BEAT = { current: 60, duration: 1, end: 600, tolerance: 1e-4 };

/** Surveys a model, unless the cache remembers it. */
export function survey(model: CellModel): Survey {
  const initial = model.states.map((state) => state.initial);
  const ingredients = [formulaSource(...systemOf(model)), JSON.stringify([initial, BEAT])];
  return remembered("survey", ingredients, () => {
    const cell = new SingleCell(model, BEAT.tolerance);
    cell.advance(BEAT.duration, BEAT.current);
    cell.advance(BEAT.end);
    // Rounded, so that processors whose last digits differ make the same choices.
    return { stiffness: [...cell.stiffness].map((rate) => Number(rate.toPrecision(2))) };
  });
}
