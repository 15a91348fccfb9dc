/**
 * The equations on one forest, for a lap of steps. With R the cells' dV/dt, a step adds Δt (R + w)
 * to V, where (χCm M + θΔt K) w = −K (V + θΔt R + φ). At first order θ is 1. At second order it is
 * ½, and R and φ are those of the step's middle. A bidomain then solves (Kᵢ + Kₑ) φ = −Kᵢ V.
 */
import type { Forest } from "../../mesh/forest/forest.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { kernels } from "../../native/kernels.ts";
import { release } from "../../native/memory.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { Indicators } from "../../spaces/forest/indicators.ts";
import { loops } from "../../spaces/forest/loops.ts";
import { type BlockSolver, floatingSolver } from "../../spaces/forest/solvers.ts";
import { BlockSpace } from "../../spaces/forest/space.ts";
import { Stencils } from "../../spaces/forest/stencils.ts";
import { Membrane } from "../membrane.ts";
import { Currents } from "../stimuli.ts";
import type { Operators, Problem } from "./problem.ts";
import { touchedBy, unknownsIn } from "./stimuli.ts";

/** By name, a value for each owned unknown. Cells' states have the names that `Membrane` gives. */
export type Fields = Record<string, Float64Array>;

/** One pass over a lap. */
export interface Pass {
  /** The fields that are watched, at the start and after each step. */
  frames: Fields[];
  end: Fields;
  /** For each leaf: η; and η as the mean change or jump of the voltage in an element, in mV. */
  errors: Float64Array;
  sizes: Float64Array;
  iterations: number;
}

/** Laps follow one another with no pause for the garbage collector. */
export function releaseFields(all: Fields[]): void {
  for (const fields of all) release(...Object.values(fields));
}

/** Where the nodes are, for the message about a cell that fails. */
function nodesOf(space: BlockSpace): Mesh {
  const { halo: { comm, owned }, offsets } = space, points = new Float64Array(3 * owned);
  for (const leaf of space.cells.keys()) {
    space.forEachPoint(leaf, (unknown, point) => points.set(point.subarray(0, 3), 3 * unknown));
  }
  return { points, ids: new Int32Array(owned).map((_, k) => offsets[comm.rank] + k) } as Mesh;
}

/** All of it is collective. */
export class Stage implements Disposable {
  readonly space: BlockSpace;
  readonly mass: Stencils;
  readonly solver: BlockSolver;
  readonly #stiffness: Stencils;
  readonly #system: Stencils;
  readonly #potential?: { solver: BlockSolver; shares: Float64Array };
  readonly #indicators: Indicators;
  readonly #membrane: Membrane;
  readonly #touched = new Map<Stimulus, Int32Array>();
  readonly #vectors;
  readonly #blocks: Float64Array[];
  readonly #held = new DisposableStack();

  constructor(private readonly problem: Problem, readonly forest: Forest) {
    const { context: { comm, threads }, muscles, operators, phases, scheme, settings } = problem;
    const space = this.space = this.#held.use(new BlockSpace(forest, { ...scheme.space, threads }));
    const { halo, team } = space, { tolerance } = settings;
    phases.lap("mesh");
    const all = comm.agree(() => operators.of(forest));
    const stencils = (name: keyof Operators) => new Stencils(space, all.map((own) => own[name]!));
    [this.mass, this.#stiffness, this.#system] = [
      stencils("mass"),
      stencils("stiffness"),
      stencils("system"),
    ];
    // In mV/ms for each unknown, as a root mean square, so that a finer mesh is not held to more.
    const absolute = tolerance * Math.sqrt(space.unknowns);
    this.solver = this.#held.use(scheme.solver(this.#system, { relative: tolerance, absolute }));
    if (problem.bidomain) {
      const volumes = space.collect(this.mass.apply(space.blocks().fill(1), space.blocks()))
        .subarray(0, halo.owned);
      const volume = comm.sum(volumes.reduce((a, b) => a + b, 0));
      const solver = this.#held.use(floatingSolver(stencils("whole"), tolerance));
      this.#potential = { solver, shares: volumes.map((own) => own / volume) };
    }
    this.#indicators = new Indicators(space, all.map(({ shape }) => shape));
    const nodes = {
      halo,
      team,
      pointsIn: (tags: number[]) => unknownsIn(space, tags),
      get mesh() {
        return nodesOf(space);
      },
    };
    this.#membrane = new Membrane(nodes, muscles.map(({ cells }) => cells));
    const vector = (): Float64Array => halo.vector();
    this.#vectors = {
      ...{ voltage: vector(), rate: vector(), midpoint: vector(), stimulus: vector() },
      ...{ diffusion: vector(), reacted: vector(), right: vector() },
      ...{ extracellular: vector(), extracellularRate: vector() },
    };
    this.#blocks = Array.from({ length: problem.bidomain ? 4 : 3 }, () => space.blocks());
    phases.lap("assembly");
  }

  /** The fields at time 0, if nothing has been run on this stage. */
  atRest(): Fields {
    this.#membrane.initialise(this.#vectors.voltage);
    if (this.#potential) this.#solvePotential();
    return this.#save();
  }

  /** Takes a lap's steps from the grid time `first`. */
  run(start: Fields, first: number, watched: string[]): Pass {
    const { phases, scheme: { indicator }, settings: { adapt, lap }, step } = this.problem;
    const { space } = this, indicators = this.#indicators, vectors = this.#vectors;
    for (const name of this.#carried()) vectors[name].set(start[name]);
    this.#membrane.restore(start, first && step);
    indicators.squares.fill(0);
    if (this.#potential) this.#solvePotential();
    const currents = this.#currents(first * step, lap * step), frames: Fields[] = [];
    let iterations = 0;
    try {
      for (let n = 0; n <= lap; n++) {
        if (n > 0) iterations += this.#step((first + n - 1) * step, currents);
        if (adapt && indicator === "gradient") {
          indicators.addGradient(
            n % lap ? step : step / 2,
            space.expand(vectors.voltage, this.#blocks[0]),
          );
        } else if (adapt && n > 0) this.#addResidual();
        phases.lap("indicator");
        frames.push(this.#save(watched));
        phases.lap("sampling");
      }
    } finally {
      // A value that is not finite also breaks a linear solver, and is the cause to report.
      this.#membrane.checkFinite();
    }
    const errors = indicators.squares.map(Math.sqrt);
    const sizes = errors.map((error, leaf) =>
      error / Math.sqrt(lap * step * indicators.unit(leaf, indicator))
    );
    return { frames, end: this.#save(), errors, sizes, iterations };
  }

  [Symbol.dispose](): void {
    this.#held.dispose();
    const { q, qTransposed, homes } = this.space;
    release(homes, ...Object.values(q), ...Object.values(qTransposed), ...this.#blocks);
    release(
      ...Object.values(this.#vectors),
      ...this.#membrane.populations.map((own) => own.states),
    );
  }

  /** The fields besides the cells' states that one step hands to the next. */
  #carried() {
    const own = ["voltage", "rate", "diffusion"] as const;
    return this.#potential ? [...own, "extracellular", "extracellularRate"] as const : own;
  }

  #save(names?: string[]): Fields {
    const cells = names?.every((name) => name in this.#vectors) ? {} : this.#membrane.deferred();
    const vectors: Fields = this.#vectors, { owned } = this.space.halo;
    return Object.fromEntries(
      (names ?? [...this.#carried(), ...Object.keys(cells)])
        .map((name) => [name, cells[name]?.() ?? vectors[name].slice(0, owned)]),
    );
  }

  #currents(time: number, span: number): Currents {
    const currents = new Currents(this.space.halo.owned), touched = this.#touched;
    for (const stimulus of this.problem.stimuli.during(time, span)) {
      if (!touched.has(stimulus)) touched.set(stimulus, touchedBy(stimulus, this.space));
      currents.add(
        stimulus,
        touched.get(stimulus)!,
        (point) => this.#membrane.perCapacitance(stimulus.current, point),
      );
    }
    return currents;
  }

  #step(time: number, currents: Currents): number {
    const { phases, settings: { order, stimulateBelow }, step } = this.problem, { space } = this;
    const { halo: { owned }, team: { threads } } = space,
      { vectorCombine, vectorCombine3 } = kernels();
    const vectors = this.#vectors, [blocks, loads] = this.#blocks;
    const { voltage, rate, midpoint, diffusion, reacted, right, extracellular, extracellularRate } =
      vectors;
    const ahead = order === 2 ? step / 2 : 0, stimulus = currents.during(time, step);
    vectorCombine(owned, midpoint, 1, voltage, ahead, rate, threads);
    if (stimulateBelow === undefined) vectors.stimulus = stimulus;
    else {
      for (let k = 0; k < owned; k++) {
        vectors.stimulus[k] = voltage[k] <= stimulateBelow ? stimulus[k] : 0;
      }
    }
    // The cells move their gates first. For Euler's currents to have those of now, that is the last step's move.
    if (order === 1) vectorCombine(owned, reacted, 1, voltage, -step, rate, threads);
    this.#membrane.step(order === 1 ? { ...vectors, voltage: reacted } : vectors, time, step);
    phases.lap("reaction");
    vectorCombine(owned, reacted, 1, voltage, step / order, rate, threads);
    if (this.#potential) {
      vectorCombine3(
        owned,
        reacted,
        1,
        reacted,
        1,
        extracellular,
        ahead,
        extracellularRate,
        threads,
      );
    }
    space.collect(this.#stiffness.apply(space.expand(reacted, blocks), loads, -1), right);
    const iterations = this.solver.solve(right, diffusion);
    vectorCombine(owned, rate, 1, rate, 1, diffusion, threads);
    vectorCombine(owned, voltage, 1, voltage, step, rate, threads);
    phases.lap("diffusion");
    if (this.#potential) {
      midpoint.set(extracellular);
      vectorCombine(owned, extracellular, 1, extracellular, step, extracellularRate, threads);
      this.#solvePotential();
      vectorCombine(
        owned,
        extracellularRate,
        1 / step,
        extracellular,
        -1 / step,
        midpoint,
        threads,
      );
    }
    return iterations;
  }

  /** Of the step that has just been taken, whose right side is still in the blocks. */
  #addResidual(): void {
    const { settings: { order }, step } = this.problem, { space } = this;
    const [blocks, loads, change] = this.#blocks, { diffusion, voltage } = this.#vectors;
    this.#system.apply(space.expand(diffusion, change), loads, -1, 1);
    kernels().vectorCombine(
      blocks.length,
      blocks,
      1,
      blocks,
      step / order,
      change,
      space.team.threads,
    );
    this.#indicators.addResidual(step, blocks, loads, space.halo.update(voltage));
  }

  /** φ has a mean of zero. */
  #solvePotential(): void {
    const { space } = this,
      { halo: { comm, owned }, offsets } = space,
      { solver, shares } = this.#potential!;
    const { voltage, extracellular, right } = this.#vectors,
      [blocks, loads] = this.#blocks.slice(2);
    const shift = (by: number): void => {
      for (let k = 0; k < owned; k++) extracellular[k] -= by;
    };
    space.collect(this.#stiffness.apply(space.expand(voltage, blocks), loads, -1), right);
    // The solver holds the first unknown at zero, so the guess must too.
    shift(comm.sum(offsets[comm.rank] === 0 && owned > 0 ? extracellular[0] : 0));
    solver.solve(right, extracellular);
    shift(comm.sum(loops().vectorDot(owned, shares, extracellular)));
    this.problem.phases.lap("potential");
  }
}
