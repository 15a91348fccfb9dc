/** A coarser mesh whose nodes are among a mesh's own, and linear interpolation from it. */
import type { Mesh } from "./mesh.ts";
import { NodeTable } from "./values.ts";

/** Nodes go by keys, which are below the mesh's number of nodes and the same on any ranks. */
export interface Nesting {
  /** For each owned node. */
  keys: Int32Array;
  /** For each, `dimension + 1` coarse nodes; the first is repeated with no weight to fill up. */
  parents: Int32Array;
  weights: Float64Array;
}

/** Each cell of a box's grid holds `ratios` of the `cells`, and is cut into simplices as they are. */
export function nestedGrid(
  { dimension, owned, points }: Mesh,
  lengths: number[],
  cells: number[],
  ratios: number[],
): Nesting {
  const width = dimension + 1, strides = [1, cells[0] + 1, (cells[0] + 1) * (cells[1] + 1)];
  const keys = new Int32Array(owned), parents = new Int32Array(owned * width);
  const weights = new Float64Array(parents.length);
  // The simplex climbs from its cell's lowest corner along the axes, by descending share of a side.
  const shares = new Float64Array(width), climbs = new Int32Array(width);
  for (let node = 0; node < owned; node++) {
    let corner = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const at = Math.round(points[3 * node + axis] / lengths[axis] * cells[axis]);
      const share = at % ratios[axis] / ratios[axis];
      keys[node] += at * strides[axis];
      corner += (at - at % ratios[axis]) * strides[axis];
      let k = axis;
      for (; k > 0 && shares[k - 1] < share; k--) {
        shares[k] = shares[k - 1];
        climbs[k] = climbs[k - 1];
      }
      shares[k] = share;
      climbs[k] = ratios[axis] * strides[axis];
    }
    parents.fill(corner, node * width, (node + 1) * width);
    for (let k = 0, next = node * width; k < width; corner += climbs[k++]) {
      const weight = (k > 0 ? shares[k - 1] : 1) - shares[k];
      if (weight === 0) continue;
      parents[next] = corner;
      weights[next++] = weight;
    }
  }
  return { keys, parents, weights };
}

/** The mesh as it was after `kept` of its refinements. Collective. */
export function nestedRefinement(mesh: Mesh, kept: number): Nesting {
  const { comm, dimension, owned, refinements = [] } = mesh, width = dimension + 1;
  const keys = mesh.ids.slice(0, owned), size = owned * width;
  let parents = new Int32Array(size).map((_, k) => keys[Math.floor(k / width)]);
  let weights = new Float64Array(size).map((_, k) => Number(k % width === 0));
  let older = mesh.total.nodes;
  for (const { ids, parents: ends } of refinements.slice(kept).reverse()) {
    older -= comm.sum(ids.length);
    const sides = [0, 1].map((side) =>
      new NodeTable(mesh).write(ids, Float64Array.from(ids, (_, k) => ends[2 * k + side]))
        .read(parents)
    );
    const [above, shares] = [new Int32Array(size), new Float64Array(size)];
    for (let k = 0; k < size; k++) {
      const first = k - k % width;
      for (let side = 0; side < 2 && weights[k] > 0; side++) {
        const parent = parents[k] < older ? parents[k] : sides[side][k];
        let at = first;
        while (shares[at] > 0 && above[at] !== parent) at++;
        if (k === first && side === 0) above.fill(parent, first, first + width);
        above[at] = parent;
        shares[at] += weights[k] / 2;
      }
    }
    [parents, weights] = [above, shares];
  }
  return { keys, parents, weights };
}
