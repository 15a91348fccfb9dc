import { deepEqual, equal, ok } from "node:assert/strict";
import { boxMesh } from "../../src/mesh/box.ts";
import { ascendingOrder, curveKeys } from "../../src/mesh/curve.ts";
import { distribute, restrict } from "../../src/mesh/distribute.ts";
import { sliceOf } from "../../src/mesh/slices.ts";
import { Simplex } from "../../src/mesh/simplex.ts";
import { Comm } from "../../src/native/comm.ts";
import { close } from "../fixtures.ts";
import { checkPart } from "./parts.ts";

const comm = Comm.world();

const BOXES = [[[5], [1]], [[5], [9]], [[3, 2], [4, 7]], [[1, 1, 1], [1, 1, 1]], [[3, 2, 4], [
  6,
  3,
  5,
]]];

for (const [lengths, cells] of BOXES) {
  Deno.test(`a box of ${cells.join(" by ")} cells is filled once, and shared without gaps`, () => {
    const whole = boxMesh(Comm.self(), lengths, cells), simplex = new Simplex(whole);
    const measures = Array.from(whole.tags, (_, element) => simplex.load(element).signedMeasure);
    const each = lengths.reduce((a, b) => a * b) / whole.total.elements;
    measures.forEach((measure) => close(measure, each, 1e-12));
    const mesh = boxMesh(comm, lengths, cells);
    checkPart(mesh, whole);
    checkPart(distribute(comm, sliceOf(mesh)), whole);
  });
}

for (const partition of ["curve", "ptscotch"]) {
  Deno.test(`partition by ${partition} gives equal, compact parts`, () => {
    const box = [[4, 4], [40, 40]];
    const mesh = distribute(comm, sliceOf(boxMesh(comm, ...box)), partition);
    checkPart(mesh, boxMesh(Comm.self(), ...box));
    close(mesh.owned, 41 ** 2 / comm.size, 0.05 * 41 ** 2 / comm.size);
    ok(mesh.ghosts.ranks.length < 0.3 * mesh.owned);
  });
}

Deno.test("restriction keeps the tagged elements, and their nodes' numbers", () => {
  const mesh = boxMesh(comm, [10], [10]);
  mesh.tags.set(mesh.elementIds.map((id) => id < 6 ? 1 : 2));
  const part = restrict(mesh, new Set([2]));
  deepEqual([part.total, comm.sum(part.owned)], [{ nodes: 11, elements: 4 }, 5]);
  part.ids.forEach((id, node) => ok(id >= 6 && part.points[3 * node] === id));
});

Deno.test("Hilbert's curve goes from each cell of a grid to a neighbour", () => {
  const cells = Array.from({ length: 512 }, (_, k) => [k & 7, k >> 3 & 7, k >> 6]);
  const centres = Float64Array.from(cells.flat(), (x) => x + 0.5);
  const order = ascendingOrder(curveKeys(centres, { min: [0, 0, 0], max: [8, 8, 8] }));
  for (let k = 1; k < 512; k++) {
    equal(Math.hypot(...cells[order[k]].map((x, axis) => x - cells[order[k - 1]][axis])), 1);
  }
});
