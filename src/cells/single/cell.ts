/**
 * One cell with error control, by the L-stable third-order Rosenbrock method RODAS3 of Sandu et
 * al. (1997), Atmos Environ 31:3459. It shares nothing with the tissue step but the equations.
 */
import { brief, RunError } from "../../input/error.ts";
import { compileFormula, type Formula } from "../codegen/formula.ts";
import { type Expression, ONE } from "../graph/expression.ts";
import { type CellModel, STIMULUS, TIME } from "../model.ts";
import { DenseLu } from "./lu.ts";

const GAMMA = 0.5;
/** For each stage: what the earlier ones add to its argument, and over h to its right side. */
const STAGES = [
  { argument: [], right: [] },
  { argument: [0], right: [4] },
  { argument: [2, 0], right: [1, -1] },
  { argument: [2, 0, 1], right: [1, -1, -8 / 3] },
];
const SHORTEST_STEP = 1e-11, LONGEST_STEP = 5;

/** The system with time as its last unknown, and the stimulus as one more input. */
export function systemOf({ states }: CellModel): [inputs: Expression[], rates: Expression[]] {
  return [
    [...states.map(({ symbol }) => symbol), TIME, STIMULUS],
    [...states.map(({ rate }) => rate), ONE],
  ];
}

export class SingleCell {
  /** The model's states, then the time. */
  readonly values: Float64Array;
  /** Is shown each Jacobian: `slope(i, j)` is the derivative of rate i by state j, per ms. */
  watch?: (slope: (i: number, j: number) => number) => void;
  readonly #rates: Formula;
  readonly #size: number;
  /** The size that each state has reached. Errors far below it do not count. */
  readonly #scale: Float64Array;
  readonly #cases: Float64Array;
  readonly #slopes: Float64Array;
  readonly #stages: Float64Array[];
  readonly #matrix: DenseLu;
  #step = 1e-3;

  constructor(readonly model: CellModel, private readonly tolerance = 1e-7) {
    const n = this.#size = model.states.length + 1;
    this.#rates = compileFormula(...systemOf(model));
    this.values = Float64Array.of(...model.states.map(({ initial }) => initial), 0);
    this.#scale = this.values.map((value) => Math.max(Math.abs(value), 1e-6));
    this.#cases = new Float64Array((n + 1) * (n + 1));
    this.#slopes = new Float64Array((n + 1) * n);
    this.#stages = STAGES.map(() => new Float64Array(n));
    this.#matrix = new DenseLu(n);
  }

  get time(): number {
    return this.values[this.#size - 1];
  }

  /** Advances to the time `end` under a constant `stimulus`, in µA/µF. */
  advance(end: number, stimulus = 0): void {
    const n = this.#size, { values } = this;
    while (end - this.time > SHORTEST_STEP * Math.max(1, end)) {
      this.#linearise(stimulus);
      for (;;) {
        const step = Math.min(this.#step, end - this.time), error = this.#attempt(step);
        const proposed = step * (error >= 0 ? Math.max(0.1, 0.9 / Math.cbrt(error)) : 0.1);
        this.#step = Math.min(proposed, 5 * this.#step, LONGEST_STEP);
        if (error <= 1) break;
        if (this.#step < SHORTEST_STEP) throw this.#failure();
      }
      for (let i = 0; i < n; i++) {
        values[i] = this.#cases[i] + this.#stages[3][i];
        this.#scale[i] = Math.max(this.#scale[i], Math.abs(values[i]));
      }
    }
    values[n - 1] = end;
  }

  #weight(i: number): number {
    return Math.abs(this.values[i]) + 1e-3 * this.#scale[i];
  }

  /** Leaves the rates in row 0 of `#slopes`, and their derivatives by unknown j in row j + 1. */
  #linearise(stimulus: number): void {
    const n = this.#size, cases = this.#cases, slopes = this.#slopes;
    for (let row = 0; row <= n; row++) {
      cases.set(this.values, row * (n + 1));
      cases[row * (n + 1) + n] = stimulus;
      if (row > 0) cases[row * (n + 2) - 1] += 1e-8 * this.#weight(row - 1);
    }
    this.#rates(n + 1, cases, slopes);
    for (let j = 0; j < n; j++) {
      const row = (j + 1) * n, nudge = 1e-8 * this.#weight(j);
      for (let i = 0; i < n; i++) slopes[row + i] = (slopes[row + i] - slopes[i]) / nudge;
    }
    this.watch?.((i, j) => slopes[(j + 1) * n + i]);
  }

  /** The error of a step over the tolerance. The last stage is both that error and the last term. */
  #attempt(step: number): number {
    const n = this.#size, stages = this.#stages, point = this.#cases, { entries } = this.#matrix;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) entries[i * n + j] = -this.#slopes[(j + 1) * n + i];
      entries[i * n + i] += 1 / (GAMMA * step);
    }
    this.#matrix.factor();
    STAGES.forEach(({ argument, right }, s) => {
      point.set(this.values);
      argument.forEach((a, r) => accumulate(point, a, stages[r]));
      this.#rates(1, point, stages[s]);
      right.forEach((c, r) => accumulate(stages[s], c / step, stages[r]));
      this.#matrix.solve(stages[s]);
    });
    let error = 0;
    for (let i = 0; i < n; i++) error = Math.max(error, Math.abs(stages[3][i]) / this.#weight(i));
    return error / this.tolerance;
  }

  #failure(): RunError {
    const { name, states } = this.model;
    const speeds = states.map((_, i) => Math.abs(this.#slopes[i]) / this.#weight(i));
    const broken = speeds.findIndex((speed) => !Number.isFinite(speed));
    const cause = broken >= 0
      ? `the rate of ${states[broken].name} is not finite`
      : `${states[speeds.indexOf(Math.max(...speeds))].name} changes too fast for any step`;
    const when = `at ${brief(this.time, 6)} ms and ${brief(this.values[0])} mV`;
    return new RunError(`The cell model ${name} fails ${when}: ${cause}.`);
  }
}

function accumulate(sum: Float64Array, factor: number, term: Float64Array): void {
  for (let i = 0; i < term.length; i++) sum[i] += factor * term[i];
}
