/** Sparse matrices from entries whose rows and columns are addresses. */
import { Halo } from "../../native/halo.ts";
import type { Pattern } from "../../native/matrix.ts";
import type { Comm } from "../../native/comm.ts";
import { Route } from "../../native/route.ts";
import { indexOf, indicesOf, type LinkList, rankOf, ranksOf } from "./links.ts";

/** Numbers the columns of a rank's rows: its own entries, and then ghosts as they come. */
export class Columns {
  readonly #ghosts = new Map<number, number>();

  constructor(private readonly comm: Comm, private readonly owned: number) {}

  of(address: number): number {
    if (rankOf(address) === this.comm.rank) return indexOf(address);
    if (!this.#ghosts.has(address)) this.#ghosts.set(address, this.owned + this.#ghosts.size);
    return this.#ghosts.get(address)!;
  }

  /** Collective. */
  halo(): Halo {
    const addresses = [...this.#ghosts.keys()];
    return new Halo(this.comm, this.owned, {
      ranks: ranksOf(addresses),
      indices: indicesOf(addresses),
    });
  }
}

export interface Rows {
  halo: Halo;
  /** Each row begins with its diagonal. */
  pattern: Pattern;
  values: Float64Array;
}

/** Sums the entries, whose rows are `to` and whose columns are `from`. Collective. */
export function sumRows(comm: Comm, owned: number, entries: Required<LinkList>): Rows {
  const route = new Route(comm, ranksOf(entries.to)), rows = route.send(indicesOf(entries.to));
  const from = route.send(new Float64Array(entries.from));
  const weights = route.send(new Float64Array(entries.weights));
  const numbering = new Columns(comm, owned);
  // Each row's entries are chained, from the last to arrive.
  const heads = new Int32Array(owned).fill(-1), next = new Int32Array(rows.length);
  rows.forEach((row, k) => [next[k], heads[row]] = [heads[row], k]);
  const starts = new Int32Array(owned + 1), columns = new Int32Array(owned + rows.length);
  const values = new Float64Array(columns.length);
  for (let row = 0, end = 0; row < owned; starts[++row] = end) {
    columns[end++] = row;
    for (let k = heads[row]; k >= 0; k = next[k]) {
      const column = numbering.of(from[k]);
      let at = starts[row];
      while (at < end && columns[at] !== column) at++;
      if (at === end) columns[end++] = column;
      values[at] += weights[k];
    }
  }
  const pattern = { starts, columns: columns.slice(0, starts[owned]) };
  return { halo: numbering.halo(), pattern, values: values.slice(0, starts[owned]) };
}
