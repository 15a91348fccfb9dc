/**
 * The inner-outer scheme of Washio, Okada and Hisada (2010). V takes explicit steps, and φ is solved
 * for every so often, and whenever an electrode changes.
 */
import type { Stimulus } from "../../scenario/stimulus.ts";
import type { Heart } from "../../spaces/composite/heart.ts";
import { skinOf } from "../../spaces/composite/skin.ts";
import { Clock, tidy } from "../clock.ts";
import type { Phases } from "../phases.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import { refuseNodeList } from "./cells.ts";
import { type Conductor, Extracellular } from "./extracellular.ts";
import type { Steps } from "./steps.ts";

export class Torso implements Physics {
  readonly space: Heart;
  readonly clock: Clock;
  readonly unknowns: number;
  readonly cells: number;
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  readonly extracellular: Extracellular;
  readonly leadFields: Physics["leadFields"];
  readonly parts: Physics["parts"];
  readonly logs: Physics["logs"];

  /** `leadNames` go with the conductor's `leads`. Collective. */
  constructor(
    readonly conductor: Conductor,
    leadNames: string[],
    private readonly steps: Steps,
    readonly phases: Phases,
  ) {
    const { myocardium: { heart, cells }, purkinje, contacts, solver } = conductor;
    const { composite } = solver.system, { comm, owned } = heart.mesh;
    [this.space, this.voltage, this.rate] = [heart, cells.voltage, cells.rate];
    this.clock = new Clock(steps.step);
    this.cells = comm.sum(owned);
    this.unknowns = this.cells +
      comm.sum(composite.unknowns.length + 2 * (purkinje?.mesh.owned ?? 0));
    const extracellular = this.extracellular = new Extracellular(conductor);
    this.leadFields = new Map(leadNames.map((name, lead) => [
      name,
      { points: Int32Array.of(owned + lead), weights: Float64Array.of(1) },
    ]));
    const { mesh, fromField } = skinOf(composite), surface = new Float64Array(mesh.owned);
    const snapshot = () => ({ extracellular: fromField.copy(extracellular.field.all, surface) });
    this.parts = { torso: { mesh, snapshot }, ...purkinje && { purkinje } };
    const { columns } = contacts, read = () => extracellular.electrodes();
    if (columns.length > 0) this.logs = { electrodes: { columns, read } };
    contacts.electrodes.update(0, steps.step);
    phases.start();
    extracellular.solve(0, true);
  }

  /** Of the solves for φ. */
  get solver(): Physics["solver"] {
    const { iterations, solves } = this.extracellular;
    return { type: this.conductor.solver.method, meanIterations: iterations / solves };
  }

  carriesMembrane(): boolean {
    return true;
  }

  snapshot(): Record<string, Float64Array> {
    const { voltage } = this;
    return { voltage, extracellular: this.extracellular.values.subarray(0, voltage.length) };
  }

  stimulate(stimulus: Stimulus, key: PropertyKey[]): Stimulus {
    refuseNodeList(stimulus, key);
    return this.conductor.myocardium.cells.stimulate(stimulus, key);
  }

  advance(to: number, afterStep: (step: number) => void): void {
    const { clock, conductor: { myocardium, purkinje } } = this;
    try {
      while (!clock.reached(to)) {
        const { time } = clock, due = clock.ahead(1), step = clock.tick(to);
        this.#step(time, step);
        // A pause between two times of the grid leaves φ alone.
        if (clock.reached(due)) this.#refresh(tidy(due));
        afterStep(step);
      }
    } finally {
      // A value that is not finite also breaks the solver, and is the cause to report.
      purkinje?.cells.membrane.checkFinite();
      myocardium.cells.membrane.checkFinite();
    }
  }

  save(): PhysicsState {
    const { myocardium, purkinje } = this.conductor, { time, steps } = this.clock;
    const [arrays, lastStep] = myocardium.cells.save(), [numbers, body] = this.extracellular.save();
    return {
      numbers: { time, steps, lastStep, ...numbers },
      arrays,
      tables: { body, ...purkinje && { purkinje: purkinje.save() } },
    };
  }

  restore({ numbers, arrays, tables }: PhysicsState): void {
    const { myocardium, purkinje } = this.conductor;
    [this.clock.time, this.clock.steps] = [numbers.time, numbers.steps];
    myocardium.cells.restore(arrays, numbers.lastStep);
    this.extracellular.restore(numbers, tables!.body);
    purkinje?.restore(tables!.purkinje, numbers.lastStep, this.extracellular.field);
  }

  [Symbol.dispose](): void {
    this.space.canvas.grid.crew.resources.dispose();
  }

  #step(time: number, step: number): void {
    const { phases, conductor: { myocardium, purkinje } } = this;
    phases.start();
    myocardium.diffuse(this.extracellular.values);
    phases.lap("diffusion");
    myocardium.cells.react(time, step);
    phases.lap("reaction");
    if (purkinje) {
      purkinje.step(time, step);
      phases.lap("purkinje");
    }
    myocardium.cells.move(step);
    phases.lap("diffusion");
  }

  /** Solves for φ if that is due, with the electrodes as they are in the coming step. */
  #refresh(time: number): void {
    const { step, solveEvery, quietSolveEvery } = this.steps;
    const { contacts: { electrodes }, myocardium, purkinje } = this.conductor;
    const changed = electrodes.update(time, step);
    const isDue = (every: number): boolean =>
      Math.round(time / step) % Math.round(every / step) === 0;
    const isBusy = (): boolean =>
      electrodes.driving ||
      this.space.team.comm.max(Number(myocardium.cells.busy || !!purkinje?.cells.busy)) > 0;
    if (!(changed || isDue(quietSolveEvery) || (isDue(solveEvery) && isBusy()))) return;
    this.extracellular.solve(time, changed);
    this.phases.lap("potential");
  }
}
