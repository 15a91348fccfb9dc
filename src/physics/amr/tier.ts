/** A level with its cells. A node between tissues has a cell of each, and their mean voltage. */
import type { StiffFields } from "../../cells/stiff.ts";
import { brief, RunError } from "../../input/error.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Level } from "../../spaces/amr/level.ts";
import { transform } from "../../spaces/composite/body/affine.ts";
import { type Muscle, type Problem, toleranceAt } from "./problem.ts";
import type { Stimuli } from "./stimuli.ts";

interface Cells {
  muscle: Muscle;
  nodes: Int32Array;
  /** Of each of those nodes' capacitance. */
  shares: Float64Array;
  fields: StiffFields;
}

/** The names of a tier's fields: the voltage, and then each tissue's other states. */
export function fieldNames(muscles: Muscle[]): string[] {
  return [
    "voltage",
    ...muscles.flatMap(({ stepper }, t) =>
      stepper.model.states.slice(1).map(({ name }) => `cell ${t} ${name}`)
    ),
  ];
}

export class Tier {
  /** All fields, end to end. */
  readonly values: Float64Array;
  readonly fields: Float64Array[];
  readonly voltage: Float64Array;
  readonly tolerance: number;
  readonly #cells: Cells[];

  /** With its cells as the models begin. */
  constructor(
    readonly level: Level,
    private readonly problem: Problem,
    private readonly stimuli: Stimuli,
  ) {
    const { ground, muscles } = problem, { size } = level.patches, names = fieldNames(muscles);
    this.values = new Float64Array(size * names.length);
    this.fields = names.map((_, f) => this.values.subarray(f * size, (f + 1) * size));
    this.voltage = this.fields[0].fill(muscles[0].stepper.model.states[0].initial);
    this.tolerance = toleranceAt(ground, level.width);
    let field = 1;
    this.#cells = muscles.map((muscle, tissue) => {
      const [voltage, ...states] = muscle.stepper.model.states, first = field;
      const all = new Int32Array(size), shares = new Float64Array(size);
      let count = 0;
      level.eachNode((node, around) => {
        let own = 0, whole = 0;
        for (let c = 0; c < around.length; c++) {
          const stuff = ground.stuffs[around[c]];
          whole += stuff.capacity;
          if (stuff.tissue === tissue) own += stuff.capacity;
        }
        if (own === 0) return;
        this.voltage[all[count] = node] = voltage.initial;
        shares[count++] = own / whole;
      });
      for (const { initial } of states) this.fields[field++].fill(initial);
      const fields = {
        voltage: muscles.length > 1 ? level.vector() : this.voltage,
        states: this.values.subarray(first * size, field * size),
        stimulus: new Float64Array(0),
      };
      return { muscle, nodes: all.subarray(0, count), shares, fields };
    });
  }

  /** Takes every cell through `span` from `time`, in parts between the stimuli's edges. Collective. */
  react(time: number, span: number): void {
    const { comm, threads } = this.problem.context,
      { stimuli, tolerance, voltage } = this,
      end = time + span;
    let failure: [node: number, message: string] | undefined;
    for (let from = time, to; end - from > 1e-9 * span && !failure; from = to) {
      to = Math.min(end, stimuli.nextSwitch(from));
      const stimulus = stimuli.during(this.level, from, to - from);
      for (const { muscle, nodes, fields } of this.#cells) {
        fields.stimulus = stimulus;
        if (fields.voltage !== voltage) fields.voltage.set(voltage);
        const node = muscle.solver.react(nodes, fields, from, to - from, {
          newton: tolerance,
          error: tolerance,
        }, threads);
        if (node >= 0) failure ??= [node, this.#describe(muscle, node, from)];
      }
      if (this.#cells.length > 1) this.#average();
    }
    const message = comm.best(failure ? comm.rank : Infinity, failure?.[1]);
    if (message) throw new RunError(message);
  }

  #average(): void {
    const { voltage } = this;
    for (const { nodes } of this.#cells) {
      for (let k = 0; k < nodes.length; k++) voltage[nodes[k]] = 0;
    }
    for (const { nodes, shares, fields } of this.#cells) {
      for (let k = 0; k < nodes.length; k++) {
        voltage[nodes[k]] += shares[k] * fields.voltage[nodes[k]];
      }
    }
  }

  #describe({ stepper }: Muscle, broken: number, time: number): string {
    const { ground, patches, width } = this.level;
    let point: Vector = [0, 0, 0];
    patches.eachNode((node, i, j, k) =>
      node === broken && (point = [width * i, width * j, width * k])
    );
    transform(ground.lattice.affine, point);
    return `The cell of ${stepper.model.name} at ${formatPoint(point)} broke down after ${
      brief(time, 8)
    } ms: ` +
      "no step was short enough to keep it finite.\n  Check the strength of the stimuli and the model's equations.";
  }
}
