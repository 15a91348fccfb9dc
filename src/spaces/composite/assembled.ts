/** The baseline: the constrained system as one matrix, for conjugate gradients and BoomerAMG. */
import { Matrix } from "../../native/matrix.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import type { Field } from "./composite.ts";
import { forEachParent } from "./grid.ts";
import { addressOf, Entries, indexOf } from "./links.ts";
import { loops, NO_VALUES } from "./loops.ts";
import type { Corrector } from "./potential.ts";
import { sumRows } from "./rows.ts";
import { offsetOf, placeOf } from "./stencil.ts";
import type { System } from "./system.ts";

/** In place of a row's address, for a node that has no equation and for one that hangs. */
const NONE = -1, HANGING = -2;

/** The entries of TᵀKT, where T gives every node's value from those with `rows`. Collective. */
function entriesOf({ composite, matrices, network }: System, rows: Field): Entries {
  const { fine, ladder, ratio } = composite, box = ladder.at(-1)!, entries = new Entries();
  const parents = composite.intoBox.copy(rows.coarse, box.vector());
  const expand = (row: number, node: number, visit: (row: number, weight: number) => void) => {
    if (row >= 0) return visit(row, 1);
    if (row === NONE) return;
    forEachParent(fine.grid.position(node), ratio, (i, j, k, weight) => {
      const parent = parents[box.index(i, j, k)];
      if (parent >= 0) visit(parent, weight);
    });
  };
  for (const part of ["fine", "coarse"] as const) {
    const { grid } = composite[part], own = grid.share(rows[part]), matrix = matrices[part];
    for (let entry = 0; entry < 27; entry++) {
      const offset = offsetOf(grid, entry), place = placeOf(grid, entry);
      grid.forEach((node) => {
        const value = matrix[place + node], other = node + offset;
        if (value === 0) return;
        expand(
          own[node],
          node,
          (row, left) =>
            expand(
              own[other],
              other,
              (column, right) => entries.add(column, row, left * value * right),
            ),
        );
      });
    }
  }
  if (!network) return entries;
  // The network's rows are the last of rank 0.
  const first = composite.crew.comm.broadcast(rows.network[0]), { ties, couplings } = network;
  ties.from.forEach((node, tie) => {
    const voxel = rows.fine[indexOf(ties.to[tie])];
    entries.add(first + node, voxel, ties.weights[tie]);
    entries.add(voxel, first + node, ties.weights[tie]);
  });
  couplings.from.forEach((node, k) =>
    entries.add(first + node, first + couplings.to[k], couplings.weights[k])
  );
  return entries;
}

/** Collective. */
export function assembledSolver(system: System): Corrector {
  const { composite, held, size } = system, { comm, resources } = composite.crew;
  const rows = system.field(), { all } = rows;
  all.fill(NONE, 0, composite.size);
  for (const node of composite.unknowns) all[node] = 0;
  for (const node of held) all[node] = NONE;
  const places = positionsWhere(size, (node) => all[node] === 0);
  places.forEach((node, row) => all[node] = addressOf(comm.rank, row));
  for (const node of composite.seam) all[node] = HANGING;
  const { halo, pattern, values } = sumRows(comm, places.length, entriesOf(system, rows));
  resources.use(halo);
  // A floating body is tied to zero at one node, through a resistor that carries no current.
  const floats = comm.sum(held.length) === 0;
  if (comm.min(places.length ? comm.rank : comm.size) === comm.rank && floats) values[0] *= 2;
  using matrix = new Matrix(halo, pattern, values);
  // The residual is scaled by its target, so that both solvers end on the same test.
  const solver = resources.use(matrix.solver({
    method: "cg",
    preconditioner: "boomeramg",
    relative: 0,
    absolute: 1,
    defaults: { ksp_norm_type: "unpreconditioned" },
  }));
  const right = halo.vector(), correction = halo.vector(), order = places.map((_, row) => row);
  return {
    method: solver.method,
    improve(potential, residual, target) {
      const { linksAdd } = loops(), count = places.length;
      linksAdd(count, places, order, NO_VALUES, 1 / target, residual.all, right.fill(0));
      const iterations = solver.solve(right, correction.fill(0));
      linksAdd(count, order, places, NO_VALUES, target, correction, potential.all);
      return iterations;
    },
  };
}
