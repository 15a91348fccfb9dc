/** Multilinear elements on the patches of one level. */
import { RB_HELD, RB_INNER, RB_SHARED } from "../../native/bindings/amr.ts";
import type { Team } from "../../native/comm.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import { type Crew, Links, transposed } from "../composite/links.ts";
import { NO_VALUES } from "../composite/loops.ts";
import { type Box, eachPlace, grown, indexerOf, nodesOf, paint, scaled, sizeOf } from "./box.ts";
import type { Ground } from "./ground.ts";
import { type Layout, Patches } from "./layout.ts";
import { ALL_KINDS, loopsIn } from "./loops.ts";

type Vector = Float64Array;

/** Whose a cell beside a patch is. */
const COARSER = 0, OWN = 1, NEIGHBOUR = 2;
const DIAGONALS_KEPT = 16;

/** The way between a level and the one below it, through the coarse nodes under each patch. */
interface Bridge {
  ratio: number;
  shadows: Patches;
  buffer: Vector;
  up: Links;
  down: Links;
  coincident: Links;
}

/**
 * A function has the same value at all copies of a node, and a load is the sum over them. So their
 * product needs no exchange, and neither does a matrix's with a function. All methods are collective.
 */
export class Level implements Disposable {
  readonly patches: Patches;
  readonly crew: Crew;
  /** The stuff of each patch's cells, with the true ones in its border. */
  readonly around: Int32Array;
  readonly #kinds: Uint8Array;
  readonly #shared: Int32Array;
  /** As the loops take them: all, and those that no finer level covers. */
  readonly #cells: Int32Array;
  readonly #uncovered: Int32Array;
  readonly #spread: Links;
  readonly #gather: Links;
  readonly #bridge?: Bridge;
  readonly #diagonals = new Map<number, Vector>();
  readonly #work: Vector;

  /** Its cells are `width` times as long as the ground's. */
  constructor(
    readonly ground: Ground,
    readonly width: number,
    readonly layout: Layout,
    { comm, threads }: Team,
    coarser?: Level,
  ) {
    const patches = this.patches = layout.own,
      crew = this.crew = { comm, threads, resources: new DisposableStack() };
    this.around = new Int32Array(patches.firstCells.at(-1)!);
    this.#cells = this.around.slice();
    this.#kinds = new Uint8Array(patches.size);
    patches.boxes.forEach((box, p) => this.#classify(box, p));
    this.#uncovered = this.#cells.slice();
    this.#shared = positionsWhere(patches.size, (node) => this.#kinds[node] === RB_SHARED);
    this.#work = this.vector();
    const copies = layout.linksTo(patches);
    [this.#spread, this.#gather] = [new Links(crew, copies), new Links(crew, transposed(copies))];
    if (!coarser) return;
    const ratio = coarser.width / width,
      shadows = new Patches(patches.boxes.map((box) => scaled(box, 1 / ratio)));
    const below = coarser.layout.linksTo(shadows);
    this.#bridge = {
      ratio,
      shadows,
      buffer: new Float64Array(shadows.size),
      up: new Links(crew, below),
      down: new Links(crew, transposed(below)),
      coincident: new Links(crew, layout.linksTo(coarser.patches, ratio)),
    };
  }

  vector(): Vector {
    return new Float64Array(this.patches.size);
  }

  /** Gives the cells under `finer` over to it, and takes back all others. */
  coverWith(finer?: Level): void {
    const { boxes, firstCells } = this.patches;
    const covers = finer?.layout.boxes.map((box) => scaled(box, finer.width / this.width)) ?? [];
    this.#uncovered.set(this.#cells);
    boxes.forEach((box, p) => {
      const cells = this.#uncovered.subarray(firstCells[p]), whole = grown(box, 1);
      for (const cover of covers) paint(cells, whole, cover, 0);
    });
  }

  /** The load (mass M + stiffness K) x, from all cells or from the uncovered ones. */
  apply(out: Vector, mass: number, stiffness: number, x: Vector, all: boolean): void {
    const matrices = this.ground.matrices(this.width, mass, stiffness);
    this.#apply(out, all ? this.#cells : this.#uncovered, matrices, ALL_KINDS, NO_VALUES, 1, x);
  }

  /**
   * Stores a first answer to (M + weight K) x = b, which is zero at held nodes: by Jacobi's method
   * at shared nodes, and then by a forward sweep.
   */
  presmooth(weight: number, b: Vector, x: Vector): void {
    const shared = this.#shared, work = this.#work;
    for (let k = 0; k < shared.length; k++) work[shared[k]] = b[shared[k]];
    this.#jacobi(weight, x.fill(0));
    this.#sweep(weight, b, x, 0);
  }

  /** Improves `x` by the transpose of that. */
  postsmooth(weight: number, b: Vector, x: Vector): void {
    this.#sweep(weight, b, x, 1);
    this.#apply(this.#work, this.#cells, this.#system(weight), this.#kinds, b, -1, x);
    this.#jacobi(weight, x);
  }

  /** Adds what b − (M + weight K) x means for the coarser level to its load. */
  restrictResidual(weight: number, b: Vector, x: Vector, coarse: Vector): void {
    const { ratio, shadows, buffer, down } = this.#bridge!, { boxes, table } = this.patches;
    this.#apply(this.#work, this.#cells, this.#system(weight), ALL_KINDS, b, -1, x);
    this.#loops.patchesRestrict(
      boxes.length,
      table,
      shadows.table,
      ratio,
      this.#work,
      buffer,
      this.crew.threads,
    );
    down.add(buffer, coarse);
  }

  /** Interpolates the coarser level's function: into `x`, onto it, or only into its held nodes. */
  prolong(coarse: Vector, x: Vector, how: "store" | "add" | "conform"): void {
    const { ratio, shadows, buffer, up } = this.#bridge!, { boxes, table } = this.patches;
    const kinds = how === "conform" ? this.#kinds : ALL_KINDS, add = +(how === "add");
    up.copy(coarse, buffer);
    this.#loops.patchesProlong(
      boxes.length,
      table,
      shadows.table,
      ratio,
      kinds,
      add,
      buffer,
      x,
      this.crew.threads,
    );
  }

  /** Copies `x` to the coarser level's nodes that are in the same places. */
  inject(x: Vector, coarse: Vector): void {
    this.#bridge!.coincident.copy(x, coarse);
  }

  /** Visits each node with the stuffs of the cells around it, from the lowest. They are reused. */
  eachNode(
    visit: (node: number, stuffs: Int32Array, i: number, j: number, k: number) => void,
  ): void {
    const { around, patches: { boxes, firsts, firstCells } } = this,
      stuffs = new Int32Array(1 << this.ground.dimension);
    boxes.forEach((box, p) => {
      const [cellAt, shifts] = neighbourhood(box, firstCells[p]);
      let node = firsts[p];
      eachPlace(nodesOf(box), (i, j, k) => {
        const lowest = cellAt(i, j, k);
        for (let c = 0; c < stuffs.length; c++) stuffs[c] = around[lowest + shifts[c]];
        visit(node++, stuffs, i, j, k);
      });
    });
  }

  [Symbol.dispose](): void {
    this.crew.resources.dispose();
  }

  get #loops(): ReturnType<typeof loopsIn> {
    return loopsIn(this.ground.dimension);
  }

  #system(weight: number): Vector {
    return this.ground.matrices(this.width, 1, weight);
  }

  #classify(box: Box, p: number): void {
    const whole = grown(box, 1),
      first = this.patches.firstCells[p],
      holders = new Uint8Array(sizeOf(whole));
    const stuffAt = this.ground.stuffsAt(this.width), around = this.around.subarray(first);
    for (const other of this.layout.boxes) {
      paint(holders, whole, other, other === box ? OWN : NEIGHBOUR);
    }
    let cell = 0, node = this.patches.firsts[p];
    eachPlace(whole, (i, j, k) => {
      around[cell] = stuffAt(i, j, k);
      if (holders[cell] === OWN) this.#cells[first + cell] = around[cell];
      cell++;
    });
    const [cellAt, shifts] = neighbourhood(box, 0);
    eachPlace(nodesOf(box), (i, j, k) => {
      const lowest = cellAt(i, j, k);
      let tissue = false, kind = RB_INNER;
      for (let c = 0; c < shifts.length; c++) {
        const holder = holders[lowest + shifts[c]], solid = around[lowest + shifts[c]] > 0;
        tissue ||= solid;
        if (holder === COARSER && solid) kind = RB_HELD;
        else if (holder === NEIGHBOUR && kind === RB_INNER) kind = RB_SHARED;
      }
      this.#kinds[node++] = tissue ? kind : RB_HELD;
    });
  }

  #apply(
    out: Vector,
    cells: Int32Array,
    matrices: Vector,
    kinds: Uint8Array,
    base: Vector,
    scale: number,
    x: Vector,
  ): void {
    const { boxes, table } = this.patches;
    this.#loops.patchesApply(
      boxes.length,
      table,
      cells,
      matrices,
      kinds,
      base,
      scale,
      x,
      out,
      this.crew.threads,
    );
  }

  #sweep(weight: number, b: Vector, x: Vector, backward: number): void {
    const { boxes, table } = this.patches;
    this.#loops.patchesSweep(
      boxes.length,
      table,
      this.#cells,
      this.#system(weight),
      this.#kinds,
      b,
      x,
      backward,
      this.crew.threads,
    );
  }

  #summed(load: Vector): Vector {
    this.#gather.add(load, load);
    return this.#spread.copy(load, load);
  }

  /** x += D⁻¹ work, at shared nodes. */
  #jacobi(weight: number, x: Vector): void {
    if (this.layout.boxes.length === 1) return;
    const shared = this.#shared, work = this.#summed(this.#work), diagonal = this.#diagonal(weight);
    for (let k = 0; k < shared.length; k++) x[shared[k]] += work[shared[k]] / diagonal[k];
  }

  #diagonal(weight: number): Vector {
    if (!this.#diagonals.has(weight)) {
      const { boxes, table } = this.patches, all = this.vector();
      this.#loops.patchesDiagonal(
        boxes.length,
        table,
        this.#cells,
        this.#system(weight),
        this.#kinds,
        all,
      );
      this.#summed(all);
      if (this.#diagonals.size >= DIAGONALS_KEPT) this.#diagonals.clear();
      this.#diagonals.set(weight, Float64Array.from(this.#shared, (node) => all[node]));
    }
    return this.#diagonals.get(weight)!;
  }
}

/** For the nodes of a patch: where the lowest cell around each is, and the others from there. */
function neighbourhood(box: Box, first: number): [ReturnType<typeof indexerOf>, Int32Array] {
  const cellAt = indexerOf({ low: box.low, high: box.high.map((i) => i + 2) }, first);
  const shifts = new Int32Array(1 << box.low.length).map((_, c) =>
    cellAt(c & 1, c >> 1 & 1, c >> 2) - cellAt(0, 0, 0)
  );
  return [cellAt, shifts];
}
