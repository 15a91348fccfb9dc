/** Where the nodes of patches lie in vectors. Each patch has all its nodes, so some are copies. */
import { RB_PATCH } from "../../native/bindings/amr.ts";
import { addressOf, type LinkList } from "../composite/links.ts";
import {
  type Box,
  eachPlace,
  grown,
  indexerOf,
  intersection,
  nodesOf,
  sideOf,
  sizeOf,
  thinned,
} from "./box.ts";

/** Boxes of cells whose nodes lie end to end in one rank's vector. */
export class Patches {
  /** Where each one's nodes begin, and last how many there are. */
  readonly firsts = [0];
  /** The same for their cells, with a border of one around each patch. */
  readonly firstCells = [0];
  /** As the loops take them. */
  readonly table: Int32Array;

  constructor(readonly boxes: Box[]) {
    this.table = new Int32Array(RB_PATCH * boxes.length);
    boxes.forEach((box, p) => {
      const nodes = nodesOf(box), sides = [0, 1, 2].map((axis) => sideOf(nodes, axis));
      this.table.set([...sides, this.firsts[p], this.firstCells[p]], RB_PATCH * p);
      this.firsts.push(this.firsts[p] + sizeOf(nodes));
      this.firstCells.push(this.firstCells[p] + sizeOf(grown(box, 1)));
    });
  }

  get size(): number {
    return this.firsts.at(-1)!;
  }

  /** Visits every node with its position in vectors, in that order. */
  eachNode(visit: (node: number, i: number, j: number, k: number) => void): void {
    let node = 0;
    for (const box of this.boxes) eachPlace(nodesOf(box), (i, j, k) => visit(node++, i, j, k));
  }
}

/** Runs of the boxes, with about as many nodes for each rank. */
function dealt(boxes: Box[], ranks: number): number[] {
  const sizes = boxes.map((box) => sizeOf(nodesOf(box))), total = sizes.reduce((a, b) => a + b, 0);
  let before = 0;
  return sizes.map((size) => Math.floor(ranks * ((before += size) - size / 2) / total));
}

/** The disjoint boxes of one level, which every rank knows. */
export class Layout {
  readonly own: Patches;
  /** Over all ranks, copies included. */
  readonly nodes: number;
  /** For each box, the address of its first node. */
  readonly #addresses: number[];

  /** `owners` do not descend. */
  constructor(
    readonly boxes: Box[],
    private readonly comm: { rank: number; size: number },
    readonly owners = dealt(boxes, comm.size),
  ) {
    const filled = new Array<number>(comm.size).fill(0);
    this.own = new Patches(boxes.filter((_, b) => owners[b] === comm.rank));
    this.#addresses = boxes.map((box, b) => {
      const size = sizeOf(nodesOf(box));
      return addressOf(owners[b], (filled[owners[b]] += size) - size);
    });
    this.nodes = filled.reduce((a, b) => a + b);
  }

  /**
   * Links to each node of this rank's `targets` from the first copy of the node here that is in the
   * same place, if any is. Their grid is `stride` times as coarse.
   */
  linksTo(targets: Patches, stride = 1): LinkList {
    const from: number[] = [], to: number[] = [], linked = new Uint8Array(targets.size);
    const here = addressOf(this.comm.rank, 0),
      offered = this.boxes.map((box) => thinned(nodesOf(box), stride));
    targets.boxes.forEach((cells, p) => {
      const wanted = nodesOf(cells), targetAt = indexerOf(wanted, targets.firsts[p]);
      offered.forEach((nodes, b) => {
        const shared = intersection(wanted, nodes);
        if (!shared) return;
        const sourceAt = indexerOf(nodesOf(this.boxes[b]), this.#addresses[b]);
        eachPlace(shared, (i, j, k) => {
          const target = targetAt(i, j, k), source = sourceAt(stride * i, stride * j, stride * k);
          if (linked[target]) return;
          linked[target] = 1;
          if (targets === this.own && source === here + target) return;
          from.push(source);
          to.push(here + target);
        });
      });
    });
    return { from, to };
  }
}
