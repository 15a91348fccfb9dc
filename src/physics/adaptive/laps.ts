/** Laps of steps on a frozen mesh, each repeated until the mesh fits it. */
import { brief, RunError } from "../../input/error.ts";
import type { Forest } from "../../mesh/forest/forest.ts";
import { carry } from "./carry.ts";
import type { Problem } from "./problem.ts";
import { type Fields, type Pass, releaseFields, Stage } from "./stage.ts";
import { crossedBy } from "./stimuli.ts";

/** What a lap starts from. It stays on its own mesh, so that no pass loses what another has. */
export interface Start {
  /** The steps before it. */
  first: number;
  stage: Stage;
  fields: Fields;
  /** The leaves that may be coarsened. */
  calm: Uint8Array;
}

/** The pass that was accepted. */
export interface Lap extends Pick<Pass, "frames" | "iterations"> {
  start: Start;
  next: Start;
  passes: number;
}

/** All of it is collective. */
export class Laps implements Disposable {
  /** Those that may serve again. While nothing moves, each lap meets the forests of the last. */
  #stages: Stage[] = [];

  /** `watched` names the fields of a lap's frames. */
  constructor(private readonly problem: Problem, private readonly watched: string[]) {}

  stageOn(forest: Forest): Stage {
    const known = this.#stages.find((stage) => stage.forest.sameAs(forest));
    if (known) return known;
    this.#refuseSize(forest.nodes);
    return this.#stages[this.#stages.push(new Stage(this.problem, forest)) - 1];
  }

  /** Time 0, on the coarsest mesh; or on the finest, if the mesh is not to adapt. */
  atRest(): Start {
    const { patches, scheme, settings } = this.problem;
    const level = settings.adapt ? 0 : scheme.sides.length - 1;
    // The leaves alone might not fit.
    this.#refuseSize(patches.own.length * scheme.sides[level] ** patches.dimension);
    const stage = this.stageOn(scheme.uniform(patches, level));
    return {
      first: 0,
      stage,
      fields: stage.atRest(),
      calm: new Uint8Array(stage.forest.leaves.length),
    };
  }

  /** `shown` is the stage that results read, which must outlast a failure. */
  run(start: Start, shown = start.stage): Lap {
    const { problem } = this, { context: { comm }, operators, phases, scheme, settings } = problem;
    let forest = settings.adapt ? this.#opening(start) : start.stage.forest,
      opening: Stage | undefined;
    for (let passes = 1;; passes++) {
      const stage = this.stageOn(forest);
      opening ??= stage;
      if (passes > 1) this.#keep(shown, start.stage, opening, stage);
      phases.lap("mesh");
      const fields = carry(problem, start.fields, start.stage, stage);
      phases.lap("transfer");
      const { frames, end, errors, sizes, iterations } = stage.run(
        fields,
        start.first,
        this.watched,
      );
      if (fields !== start.fields) releaseFields([fields]);
      // A front's gradient does not fall as it is refined, and would hide what lies ahead of it.
      const counts = (leaf: number): boolean =>
        scheme.indicator === "residual" || this.#refinable(stage.forest, leaf);
      const largest = comm.max(
        errors.reduce((most, error, leaf) => counts(leaf) ? Math.max(most, error) : most, 0),
      );
      const above = (share: number) =>
        Uint8Array.from(
          errors,
          (error, leaf) => +(error > share * largest && sizes[leaf] > settings.floor),
        );
      const finer = settings.adapt && passes < settings.passes! &&
        this.#refined(stage.forest, above(settings.refine));
      if (finer) {
        releaseFields([...frames, end]);
        forest = finer;
        continue;
      }
      this.#keep(start.stage, opening, stage);
      operators.age();
      const next = {
        first: start.first + settings.lap,
        stage,
        fields: end,
        calm: above(scheme.calm).map((busy) => 1 - busy),
      };
      return { start, next, frames, iterations, passes };
    }
  }

  [Symbol.dispose](): void {
    this.#keep();
  }

  /** The last lap's forest made coarser, but finest where a stimulus that is on ends. */
  #opening({ first, stage, calm }: Start): Forest {
    const { scheme, settings, step, stimuli } = this.problem;
    const active = stimuli.during(first * step, settings.lap * step);
    let forest = scheme.coarsened(stage.forest, calm), finer;
    while (active.length > 0 && (finer = this.#refined(forest, crossedBy(active, forest)))) {
      forest = finer;
      this.#refuseSize(forest.nodes, []);
    }
    return forest;
  }

  #refinable({ leaves }: Forest, leaf: number): boolean {
    const { levelOf, sides } = this.problem.scheme;
    return levelOf(leaves[leaf]) < sides.length - 1;
  }

  /** Nothing, if all marked leaves are at the last level. */
  #refined(forest: Forest, marked: Uint8Array): Forest | undefined {
    const { scheme } = this.problem;
    const marks = marked.map((mark, k) => this.#refinable(forest, k) ? mark : 0);
    return forest.comm.max(+marks.includes(1)) ? scheme.refined(forest, marks) : undefined;
  }

  #keep(...kept: Stage[]): void {
    for (const stage of this.#stages) if (!kept.includes(stage)) stage[Symbol.dispose]();
    this.#stages = [...new Set(kept)];
  }

  /** Of a mesh with `nodes` on this rank, `beside` some stages. */
  #refuseSize(nodes: number, beside = this.#stages): void {
    const { problem } = this, { context: { comm }, memoryMb: limit } = problem;
    const all = beside.reduce((sum, { forest }) => sum + forest.nodes, nodes);
    const needed = comm.max(all) * problem.bytesPerNode / 2 ** 20;
    if (needed <= limit) return;
    throw new RunError(
      `A mesh of ${comm.sum(nodes)} nodes would take about ${brief(needed, 3)} MB on a rank, ` +
        `and the limit is ${brief(limit, 3)} MB.\n` +
        "  Use more machines or fewer levels, or raise method.memoryMb, method.refine or method.floor.",
    );
  }
}
