/**
 * The monodomain on nested levels of patches that follow the front, each with its own time step:
 * Trangenstein and Kim (2004), J Comput Phys 196:645.
 */
import { InputError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { Canvas } from "../../spaces/amr/canvas.ts";
import type { VoxelSpace } from "../../spaces/voxel/space.ts";
import { Clock } from "../clock.ts";
import { Phases } from "../phases.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import { placeStimulus } from "../stimuli.ts";
import { Hierarchy } from "./hierarchy.ts";
import type { Problem } from "./problem.ts";
import { listsOf, restoreLevels } from "./saving.ts";
import { Stimuli } from "./stimuli.ts";
import { Subcycle } from "./subcycle.ts";

export class BlockAmr implements Physics {
  readonly clock: Clock;
  readonly phases: Phases = new Phases("reaction", "diffusion", "estimate", "regrid", "sampling");
  readonly cells: number;
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  readonly logs: Physics["logs"];
  leadFields?: Physics["leadFields"];
  readonly hierarchy: Hierarchy;
  readonly #stimuli: Stimuli;
  readonly #subcycle: Subcycle;
  readonly #canvas: Canvas;

  /** Takes over `space`, which is as fine as the level `outputLevel` and only shows results. Collective. */
  constructor(readonly space: VoxelSpace, outputLevel: number, readonly problem: Problem) {
    const { levels, ratio } = problem.settings, { mesh } = space;
    this.clock = new Clock(problem.step, ratio ** (levels - 1));
    this.cells = mesh.total.nodes;
    [this.voltage, this.rate] = [new Float64Array(mesh.owned), new Float64Array(mesh.owned)];
    this.#stimuli = new Stimuli(problem);
    const hierarchy = this.hierarchy = new Hierarchy(problem, this.#stimuli, this.phases);
    this.#subcycle = new Subcycle(hierarchy, problem, this.phases);
    this.#canvas = new Canvas(mesh, outputLevel, ratio);
    this.#canvas.draw(this.voltage, hierarchy.levels, [hierarchy.rungs[0].tier.voltage]);
    this.logs = {
      adaptivity: {
        columns: ["unknowns", "levels", "patches"],
        read: () => [
          hierarchy.nodes,
          hierarchy.rungs.length,
          hierarchy.levels.reduce((sum, { layout }) => sum + layout.boxes.length, 0),
        ],
      },
    };
  }

  get unknowns(): number {
    return this.hierarchy.nodes;
  }

  get solver(): Physics["solver"] {
    const { iterations, solves } = this.#subcycle;
    return { type: "multilevel cg", meanIterations: iterations / (solves || 1) };
  }

  cellWork(): number {
    const { ground, settings: { levels, ratio }, step } = this.problem;
    const refinement = ratio ** (levels - 1), { dimension, lattice, total } = this.space.mesh;
    const drawn = (lattice.counts[0] - 1) / ground.box.high[0];
    return this.hierarchy.updates / (total.nodes * (refinement / drawn) ** dimension) /
      (this.clock.time / step || 1);
  }

  carriesMembrane(): boolean {
    return true;
  }

  snapshot(): Record<string, Float64Array> {
    const { levels } = this.hierarchy, canvas = this.#canvas;
    return {
      voltage: this.voltage,
      level: canvas.levelsAt(levels, false),
      patches: canvas.levelsAt(levels, true),
    };
  }

  stimulate(given: Stimulus, key: PropertyKey[]): Stimulus {
    if (given.nodes !== undefined) {
      const problem = "cannot be used on a mesh that adapts. Give a box, a sphere or a region.";
      throw new InputError(problem, { key: [...key, "nodes"] });
    }
    const [, stimulus] = placeStimulus(this.space, given, key, this.problem.context);
    this.#stimuli.add(stimulus);
    for (const rung of this.hierarchy.rungs) rung.placedUntil = 0;
    return stimulus;
  }

  advance(to: number, afterStep: (step: number) => void): void {
    const { clock, hierarchy, phases, rate, voltage } = this, { threads } = this.problem.context;
    while (!clock.reached(to)) {
      const { time } = clock, next = clock.pauseFrom(clock.ahead(1));
      const end = next - to > 1e-6 * clock.step ? to : next;
      phases.start();
      this.#subcycle.step(time, end - time, (reached, voltages) => {
        const step = reached - clock.time;
        rate.set(voltage);
        this.#canvas.draw(voltage, hierarchy.levels, voltages);
        kernels().vectorCombine(rate.length, rate, 1 / step, voltage, -1 / step, rate, threads);
        [clock.time, clock.steps] = [end - reached > 1e-6 * step ? reached : end, clock.steps + 1];
        afterStep(step);
        phases.lap("sampling");
      });
    }
  }

  save(): PhysicsState {
    const { clock: { time, steps }, hierarchy, rate, voltage } = this,
      { iterations, solves } = this.#subcycle;
    return {
      numbers: { time, steps, iterations, solves, updates: hierarchy.updates },
      arrays: { voltage: voltage.slice(), rate: rate.slice() },
      lists: listsOf(hierarchy, this.problem),
    };
  }

  restore(
    { numbers: { time, steps, iterations, solves, updates }, arrays, lists }: PhysicsState,
  ): void {
    restoreLevels(this.hierarchy, this.problem, lists);
    Object.assign(this.clock, { time, steps });
    Object.assign(this.#subcycle, { iterations, solves });
    this.hierarchy.updates = updates;
    this.voltage.set(arrays.voltage);
    this.rate.set(arrays.rate);
  }

  [Symbol.dispose](): void {
    this.hierarchy[Symbol.dispose]();
    this.space[Symbol.dispose]();
  }
}
