import { remembered } from "../../native/cache.ts";
import { compileFormula, formulaSource } from "../codegen/formula.ts";
import { derivative } from "../graph/calculus.ts";
import type { CellModel } from "../model.ts";
import { SingleCell, systemOf } from "./cell.ts";
import { strongestPacing } from "./trace.ts";

/** What one beat of a lone cell shows about its model. */
export interface Survey {
  /** For each state, the fastest rate at which it relaxes, per ms. */
  stiffness: number[];
  /** For each state, how far it ranges in the beat, or a hundredth of its size if that is more. */
  spans: number[];
  /** The pairs of states that act quickly on each other, as calcium and its buffers do. */
  exchanges: [number, number][];
  /** Whether the cell rests below −20, as any does whose voltage is in physiological mV. */
  physiological: boolean;
  /** The stimulus during the first ms, in µA/µF. */
  pulse: number;
  /** The voltage at each ms, from 0. */
  voltages: number[];
}

/**
 * The pulse lifts a cell by 60 mV, which is past the threshold of any that is excitable. A voltage
 * on another scale gets its file's own pulse, or else half a unit. An exchange is √|Jᵢⱼ Jⱼᵢ|.
 */
const BEAT = { pulse: 60, scaledPulse: 0.5, end: 600, tolerance: 1e-6, exchange: 0.5, span: 0.01 };

/** A pacemaker may start anywhere in its cycle, so a high start alone proves nothing. */
function isPhysiological(model: CellModel): boolean {
  if (model.states[0].initial < -40) return true;
  const cell = new SingleCell(model, BEAT.tolerance);
  let below = 0;
  for (let time = 1; time <= BEAT.end; time++) {
    cell.advance(time);
    below += Number(cell.values[0] < -20);
  }
  return below > BEAT.end / 3;
}

function observe(model: CellModel): Survey {
  const n = model.states.length, physiological = isPhysiological(model);
  const pulse = physiological ? BEAT.pulse : strongestPacing(model, BEAT.end) || BEAT.scaledPulse;
  const stiffness = new Float64Array(n), products = new Float64Array(n * n);
  const cell = new SingleCell(model, BEAT.tolerance), voltages = [cell.values[0]];
  // Error control crowds its steps round each jump, where a difference would seem endlessly stiff.
  const ownSlopes = model.states.map(({ symbol, rate }) => derivative(symbol)(rate));
  const diagonalAt = compileFormula(systemOf(model)[0], ownSlopes);
  const inputs = new Float64Array(n + 2), diagonal = new Float64Array(n);
  const [least, most] = [cell.values.slice(0, n), cell.values.slice(0, n)];
  cell.watch = (slope) => {
    inputs.set(cell.values);
    diagonalAt(1, inputs, diagonal);
    for (let i = 0; i < n; i++) {
      if (Number.isFinite(diagonal[i])) stiffness[i] = Math.max(stiffness[i], -diagonal[i]);
      least[i] = Math.min(least[i], cell.values[i]);
      most[i] = Math.max(most[i], cell.values[i]);
      for (let j = 0; j < i; j++) {
        const product = Math.abs(slope(i, j) * slope(j, i));
        if (product > products[i * n + j]) products[i * n + j] = product;
      }
    }
  };
  for (let time = 1; time <= BEAT.end; time++) {
    cell.advance(time, time === 1 ? pulse : 0);
    voltages.push(cell.values[0]);
  }
  // Rounded, so that processors whose last digits differ make the same choices.
  const rounded = (rate: number): number => Number(rate.toPrecision(2));
  const exchanges = [...products.keys()]
    .filter((k) => rounded(Math.sqrt(products[k])) > BEAT.exchange)
    .map((k): [number, number] => [Math.floor(k / n), k % n]);
  const spans = Array.from(
    most,
    (top, i) => rounded(Math.max(top - least[i], BEAT.span * Math.abs(top))),
  );
  return {
    stiffness: [...stiffness].map(rounded),
    spans,
    exchanges,
    physiological,
    pulse,
    voltages,
  };
}

/** Surveys a model, unless the cache remembers it. */
export function survey(model: CellModel): Survey {
  const [inputs, rates] = systemOf(model), initial = model.states.map((state) => state.initial);
  const equations = formulaSource(inputs, [...rates, model.pacing]);
  return remembered("beat", [equations, JSON.stringify([initial, BEAT])], () => observe(model));
}
