/** Whole rows of the stiffness matrix at their owners, for PETSc's preconditioners. */
import type { Halo } from "../../native/halo.ts";
import type { Pattern } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { addressOf } from "../composite/links.ts";
import { Columns } from "../composite/rows.ts";
import { LINKS } from "./runs.ts";
import type { Stencil, Weights } from "./stencil.ts";

export interface Assembled {
  /** It has the same owned nodes as the stencil's, and their neighbours as ghosts. */
  halo: Halo;
  /** Rows of one length, from their diagonal. A missing neighbour repeats that, with a zero. */
  pattern: Pattern;
  values: Float64Array[];
}

/** A matrix for each of `all`, on one pattern. Collective. */
export function assembled(stencil: Stencil, all: Weights[]): Assembled {
  const { halo, traces } = stencil, { comm, owned } = halo;
  const oblique = comm.max(Number(all.some((weights) => weights.oblique)));
  const width = 1 + (oblique ? LINKS.length : 6), numbering = new Columns(comm, owned);
  const starts = new Int32Array(owned + 1).map((_, row) => width * row);
  const columns = new Int32Array(width * owned).map((_, k) => k / width);
  const values = all.map(() => new Float64Array(columns.length));
  const addresses = halo.vector(), sums = halo.vector(), votes = halo.vector();
  for (let node = 0; node < owned; node++) addresses[node] = addressOf(comm.rank, node);
  halo.update(addresses);
  for (let direction = 0; direction < width - 1; direction++) {
    // Every rank that knows a neighbour names the same one, so the mean is its address.
    sums.fill(0);
    votes.fill(0);
    stencil.eachLink(direction, (node, neighbour) => {
      sums[node] = addresses[neighbour];
      votes[node] = 1;
    });
    traces.sum(sums);
    traces.sum(votes);
    for (let row = 0; row < owned; row++) {
      if (votes[row]) columns[width * row + 1 + direction] = numbering.of(sums[row] / votes[row]);
    }
    all.forEach((weights, k) => {
      const { sign, part } = LINKS[direction], matrix = values[k];
      sums.fill(0);
      if (part < 3 || weights.oblique) {
        stencil.eachLink(direction, (node, _, place) => sums[node] = sign * weights.values[place]);
      }
      traces.sum(sums);
      for (let row = 0; row < owned; row++) {
        matrix[width * row + 1 + direction] = -sums[row];
        matrix[width * row] += sums[row];
      }
    });
  }
  release(addresses, sums, votes);
  return { halo: stencil.resources.use(numbering.halo()), pattern: { starts, columns }, values };
}
