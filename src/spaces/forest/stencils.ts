/** Operators that have a stencil on each block, and the matrices QᵀAQ that they stand for. */
import { RB_RUN } from "../../native/bindings/forest.ts";
import { type Layout, Matrix } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { lastAtMost, Route } from "../../native/route.ts";
import type { Blocks } from "./block.ts";
import { loops } from "./loops.ts";
import { RowList, type Rows } from "./rows.ts";
import type { BlockSpace } from "./space.ts";

/** An array that C finds by its address. */
export interface Table {
  values: Float64Array;
  address: bigint;
}

export function tableOf(length: number): Table {
  // An array that is given its buffer is never moved.
  const values = new Float64Array(new ArrayBuffer(8 * length));
  return { values, address: Deno.UnsafePointer.value(Deno.UnsafePointer.of(values)) };
}

export function addressesOf(tables: Table[]): BigUint64Array {
  return BigUint64Array.from(tables, ({ address }) => address);
}

/** Zeros for a block's stencil. `ffi/include/forest.h` has their order. */
export function emptyStencil(dimension: number, cells: number): Table {
  return tableOf(Math.ceil((cells + 1) ** dimension / RB_RUN) * RB_RUN * 3 ** dimension);
}

/** Where a stencil couples a node to its neighbour in a direction. */
export function coefficientAt(dimension: number, node: number, direction: number): number {
  return (node - node % RB_RUN) * 3 ** dimension + direction * RB_RUN + node % RB_RUN;
}

/** Hands the rows of ghosts to their owners. Those may name further ghosts. Collective. */
function ownedRows({ halo, offsets }: BlockSpace, rows: Rows): [Layout, Rows] {
  const { comm, owned } = halo, { starts, columns, weights } = rows;
  if (comm.size === 1) return [halo, rows];
  const numbers = [...halo.numbering()], first = offsets[comm.rank], from = starts[owned];
  const ranks = new Int32Array(columns.length - from), entries = new Float64Array(3 * ranks.length);
  for (let row = owned; row < numbers.length; row++) {
    ranks.fill(lastAtMost(offsets, numbers[row]), starts[row] - from, starts[row + 1] - from);
    for (let k = starts[row], at = 3 * (k - from); k < starts[row + 1]; k++) {
      entries[at++] = numbers[row];
      entries[at++] = numbers[columns[k]];
      entries[at++] = weights[k];
    }
  }
  const arrived = new Route(comm, ranks).send(entries, 3), added: number[][] = new Array(owned);
  for (let at = 0; at < arrived.length; at += 3) (added[arrived[at] - first] ??= []).push(at);
  const ghosts = new Map(numbers.slice(owned).map((number, k) => [number, owned + k]));
  const columnOf = (number: number): number => {
    if (number >= first && number < first + owned) return number - first;
    if (!ghosts.has(number)) ghosts.set(number, numbers.push(number) - 1);
    return ghosts.get(number)!;
  };
  const list = new RowList();
  for (let row = 0; row < owned; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) list.add(columns[k], weights[k]);
    added[row]?.forEach((at) => list.add(columnOf(arrived[at + 1]), arrived[at + 2]));
    list.endRow();
  }
  return [{ comm, owned, numbering: () => Float64Array.from(numbers) }, list.rows()];
}

/** An operator A on the blocks of a space. It need not be symmetric, and blocks may share stencils. */
export class Stencils<Space extends Blocks = BlockSpace> {
  readonly addresses: BigUint64Array;

  /** `tables` has a stencil for each leaf. */
  constructor(readonly space: Space, readonly tables: Table[]) {
    this.addresses = addressesOf(tables);
  }

  /** out = keep · out + scale · A x, on blocks. */
  apply(x: Float64Array, out: Float64Array, scale = 1, keep = 0): Float64Array {
    const { cells, firsts, forest: { dimension }, team: { threads } } = this.space;
    loops().blocksApply(
      dimension,
      cells.length,
      cells,
      firsts,
      this.addresses,
      scale,
      x,
      keep,
      out,
      threads,
    );
    return out;
  }

  /** This rank's rows of QᵀAQ, and what their columns stand for. Collective. */
  assemble(this: Stencils): [Layout, Rows] {
    const { cells, firsts, forest: { dimension }, q, qTransposed: t } = this.space;
    const starts = new Int32Array(t.starts.length);
    for (let room = 3 ** dimension * q.columns.length;; room *= 2) {
      const columns = new Int32Array(room), weights = new Float64Array(room);
      const fits = loops().blocksAssemble(
        ...[dimension, cells.length, cells, firsts, this.addresses] as const,
        ...[q.starts, q.columns, q.weights] as const,
        ...[starts.length - 1, t.starts, t.columns, t.weights] as const,
        ...[room, starts, columns, weights] as const,
      );
      const end = starts.at(-1)!;
      if (fits) {
        const rows = {
          starts,
          columns: columns.subarray(0, end),
          weights: weights.subarray(0, end),
        };
        return ownedRows(this.space, rows);
      }
      release(columns, weights);
    }
  }

  /** QᵀAQ. Collective. */
  matrix(this: Stencils): Matrix {
    const [layout, rows] = this.assemble(), matrix = new Matrix(layout, rows, rows.weights);
    release(rows.columns, rows.weights);
    return matrix;
  }
}
