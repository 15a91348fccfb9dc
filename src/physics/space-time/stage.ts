/** One mesh of a slab, with its equations and their solver. */
import type { Forest } from "../../mesh/forest/forest.ts";
import { lastAtMost } from "../../native/route.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import { BlockSpace } from "../../spaces/forest/space.ts";
import type { Cut } from "../../spaces/slab/history.ts";
import { assemble } from "../../spaces/slab/matrices.ts";
import { type Prism, prismsOf } from "../../spaces/slab/prisms.ts";
import { AssembledSolver } from "./assembled.ts";
import { Equations } from "./equations.ts";
import { MarchingSolver } from "./march.ts";
import { type LinearSolver, Newton } from "./newton.ts";
import { fieldNames, type Problem } from "./problem.ts";
import { finestOf } from "./settings.ts";

/** A forest of a slab, as far as its solution needs it. */
export class SlabMesh {
  readonly prisms: Prism[];
  /** Whether the forest is in space alone, for steps of implicit Euler. */
  readonly euler: boolean;
  /** The shortest and the longest step, as shares of the slab. */
  readonly shortest: number;
  readonly longest: number;
  readonly #cuts = new Map<number, Cut & { indices: number[] }>();

  /** Collective. */
  constructor(private readonly problem: Problem, readonly forest: Forest) {
    const { base, sections, settings } = problem, { comm } = forest;
    this.euler = settings.inTime === "euler";
    this.prisms = prismsOf(forest, base, sections, finestOf(settings));
    const steps = this.prisms.map(({ span, steps }) => span / steps);
    this.shortest = comm.min(steps.reduce((a, b) => Math.min(a, b), 1));
    this.longest = comm.max(steps.reduce((a, b) => Math.max(a, b), 0));
  }

  /** At a share of the slab, or just before it. `indices` are among all prisms. Collective. */
  cutAt(share: number): Cut & { indices: number[] } {
    const { euler, forest, prisms, problem: { base, settings } } = this;
    const count = euler ? 1 : 1 / (this.shortest * settings.block);
    const index = Math.max(1, Math.ceil(share * count));
    if (!this.#cuts.has(index)) {
      const cut = euler ? { forest, indices: [...prisms.keys()] } : forest.cut(base, index / count);
      this.#cuts.set(index, { ...cut, prisms: cut.indices.map((k) => prisms[k]) });
    }
    return this.#cuts.get(index)!;
  }
}

/** All of it is collective. */
export class Stage implements Disposable {
  readonly mesh: SlabMesh;
  readonly space: BlockSpace;
  readonly equations: Equations;
  readonly solver: LinearSolver;
  readonly newton: Newton;
  /** For each owned unknown, how many of the shortest possible steps lie below it. */
  readonly layers: Int32Array;
  readonly #held = new DisposableStack();

  constructor(private readonly problem: Problem, forest: Forest, readonly duration: number) {
    const { base, phases, settings, team: { threads } } = problem, held = this.#held;
    const { euler, prisms } = this.mesh = new SlabMesh(problem, forest);
    const space = this.space = held.use(
      new BlockSpace(forest, { glue: settings.continuity, threads }),
    );
    const layers = this.layers = new Int32Array(space.halo.owned), finest = finestOf(settings);
    for (const [k, { first, from, nodes, span, steps }] of euler ? [] : prisms.entries()) {
      for (let unknown = space.frees[k]; unknown < space.frees[k + 1]; unknown++) {
        layers[unknown] = finest *
          (from + span * Math.floor((space.homes[unknown] - first) / nodes) / steps);
      }
    }
    phases.lap("mesh");
    const equations = this.equations = held.use(
      new Equations(
        problem,
        space,
        (form) => assemble(space, prisms, base.dimension, duration, form),
      ),
    );
    this.solver = held.use(
      settings.solver === "march"
        ? new MarchingSolver(equations, layers, base.dimension)
        : new AssembledSolver(equations, settings.solver),
    );
    this.newton = new Newton(
      equations,
      this.solver,
      settings.newtonSteps,
      phases,
      (r) => this.#describe(r),
    );
    phases.lap("assembly");
  }

  [Symbol.dispose](): void {
    this.#held.dispose();
  }

  #describe(residual: Float64Array): string {
    const { equations, space } = this, { comm, owned } = space.halo;
    const names = fieldNames(this.problem);
    let worst = { size: -1, name: "", unknown: 0 }, place = "";
    names.forEach((name, field) => {
      const [first, stride] = equations.placeOf(field);
      for (let unknown = 0; unknown < owned; unknown++) {
        const value = residual[first + stride * unknown];
        const size = Number.isFinite(value) ? Math.abs(value) : Number.MAX_VALUE;
        if (size > worst.size) worst = { size, name, unknown };
      }
    });
    if (owned > 0) {
      space.forEachPoint(lastAtMost(space.frees, worst.unknown), (unknown, point) => {
        if (unknown === worst.unknown) place = formatPoint(point.subarray(0, 3));
      });
    }
    return comm.best(-worst.size, `in ${worst.name.split("/").at(-1)} at ${place}`)!;
  }
}
