/** A cell model compiled to the fused step that tissue runs. */
import { openStepper, type StepperLibrary } from "../native/bindings/stepper.ts";
import { loader, vectorFlags } from "../native/compiler.ts";
import { aligned } from "../native/memory.ts";
import { scalarSource } from "./codegen/scalar.ts";
import { vectorSource } from "./codegen/vector.ts";
import type { CellModel } from "./model.ts";
import { type Scheme, schemeOf } from "./scheme.ts";
import { survey } from "./single/survey.ts";
import { triedStep } from "./trial.ts";

/** The vector kernel with tables, or the plain reference that it is tested against. */
export type Kernel = "vector" | "scalar";

/** Short and long steps need three sets of tables, and those around an output time a few more. */
const TABLES_KEPT = 8;

const load = loader(openStepper);

/** The library that takes a scheme's steps, and its source. */
function compileStep(scheme: Scheme, kernel: Kernel): [StepperLibrary, string] {
  const source = kernel === "vector" ? vectorSource(scheme) : scalarSource(scheme);
  const flags = [
    ...kernel === "vector" ? vectorFlags() : ["-O2", "-fopenmp", "-fno-math-errno"],
    // Each model's library must call its own functions, whatever else is loaded.
    "-Wl,-Bsymbolic",
  ];
  return [load({ name: `cell-${kernel}`, folder: "ionic", source, flags }), source];
}

function tablesOf(library: StepperLibrary): CellStepper["tables"] {
  const kept = new Map<number, Float64Array>();
  let latest = NaN;
  return (gateStep) => {
    let tables = kept.get(gateStep);
    if (gateStep === latest) return tables!;
    if (!tables) {
      const [oldest] = kept.keys(), full = kept.size === TABLES_KEPT;
      tables = full ? kept.get(oldest)! : aligned(library.cellsTableSize());
      if (full) kept.delete(oldest);
      library.cellsTabulate(tables, gateStep);
    }
    kept.delete(gateStep);
    kept.set(latest = gateStep, tables);
    return tables;
  };
}

export class CellStepper {
  readonly scheme: Scheme;
  readonly library: StepperLibrary;
  /** The fastest rate at which the voltage relaxes by itself, per ms. */
  readonly voltageStiffness: number;
  /** As in the model's survey. */
  readonly spans: number[];
  /** The longest step, in ms, at which a cell is stable. Half of it is accurate too. */
  readonly longestStep: number;
  /** The same by the fastest explicit rate alone, which is the step's inverse. */
  readonly stableStep: number;
  /** For the user, if no step that was tried follows a lone cell. */
  readonly warning?: string;
  /** Equal for steppers that compute the same from the same start. */
  readonly identity: string;
  /** The tables for one length of the gates' step. */
  readonly tables: (gateStep: number) => Float64Array;

  constructor(readonly model: CellModel, kernel: Kernel = "vector") {
    const beat = survey(model), { stiffness } = beat;
    const rates = new Map(model.states.map((state, k) => [state, stiffness[k]]));
    this.scheme = schemeOf(model, beat);
    const explicit = this.scheme.updates.filter(({ integrator }) => integrator === "forward Euler");
    this.spans = beat.spans;
    this.voltageStiffness = stiffness[0];
    const stable = this.stableStep = 1 /
      Math.max(stiffness[0], ...explicit.map((u) => rates.get(u.state)!));
    const [library, source] = compileStep(this.scheme, kernel);
    this.library = library;
    this.tables = tablesOf(library);
    this.identity = source + model.states.map(({ initial }) => initial).join();
    [this.longestStep, this.warning] = triedStep(this, beat, stable);
  }

  /** The same cell with the states and the step of another scheme, whose dV/dt is in `voltage`. */
  taking(scheme: Scheme, kernel: Kernel, voltage = this.model.states[0]): CellStepper {
    const [library] = compileStep(scheme, kernel);
    const states = [voltage, ...scheme.updates.map(({ state }) => state)];
    const own = { model: { ...this.model, states }, scheme, library, tables: tablesOf(library) };
    return Object.assign(Object.create(this), own);
  }
}
