import { deepEqual, equal, notDeepEqual, ok, throws } from "node:assert/strict";
import * as z from "zod";
import {
  degreesOf,
  edgeLength,
  pointOf,
  subdivide,
  terminalsOf,
} from "../../src/mesh/network/network.ts";
import { networkSchema, openNetwork } from "../../src/mesh/network/open.ts";
import { Surface } from "../../src/mesh/network/surface.ts";
import { distance } from "../../src/mesh/vectors.ts";
import { meshSchema } from "../../src/mesh/open.ts";
import { validate } from "../../src/scenario/validate.ts";
import { close, folderWith, testContext, testWithData } from "../fixtures.ts";

function opened(data, mesh) {
  const settings = validate(networkSchema, data, ["network"]);
  return openNetwork(settings, ["network"], testContext(), mesh && meshSchema.parse(mesh));
}

const open = (data, mesh) => opened(data, mesh)[0];
const nodesOf = (network) => Array.from(degreesOf(network), (_, node) => pointOf(network, node));
const lengthOf = (network) =>
  network.edges.reduce((sum, _, end) => sum + edgeLength(network, end >> 1) / 2, 0);

/** A Y of two polylines, of which the second repeats the point where it starts. */
const POLYLINES = `# vtk DataFile Version 4.2
fork
ASCII
DATASET POLYDATA
POINTS 5 float
0 0 0  1000 0 0  2000 0 0  1000 0 0  1000 3000 0
LINES 2 7
3 0 1 2
2 3 4
CELL_DATA 2
SCALARS radius float 1
LOOKUP_TABLE default
40 20
POINT_DATA 5
SCALARS taper float 1
LOOKUP_TABLE default
50 30 10 30 0
`;

Deno.test("polylines keep their radii, and are joined where an end lies on a node", () => {
  using folder = folderWith({ "y.vtk": POLYLINES });
  const file = { file: folder.path("y.vtk"), unit: "um" };
  const tail = { points: ["2 0 0 mm", "2 0 4 mm"] };
  const network = open([{ ...file, radii: "radius", root: 0 }, tail]);
  deepEqual([...network.edges], [0, 1, 1, 2, 1, 4, 2, 6]);
  deepEqual([...network.radii], [0.04, 0.04, 0.02, NaN]);
  deepEqual([...terminalsOf(network)], [4, 6]);
  throws(() => open({ ...file, radii: "taper" }), /radii should be above zero, but is 0 at node 4/);
  throws(() => open({ ...file, radii: "radios" }), /Did you mean "?radius/);
  throws(() => open({ ...file, unit: "m" }), /network.unit makes the network over a metre wide/);
  throws(() => open({ file: file.file }), /network.unit is missing/);
});

Deno.test("subdivision keeps the nodes, the length and the radii", () => {
  const coarse = open({
    points: ["0 mm", "1 mm", "1 0.25 mm"],
    edges: [[0, 1], [2, 1]],
    radii: ["10 um", "20 um"],
  });
  const fine = subdivide(coarse, 0.2);
  deepEqual(fine.points.slice(0, 9), coarse.points);
  deepEqual([...fine.radii], [0.01, 0.01, 0.01, 0.01, 0.01, 0.02, 0.02]);
  close(lengthOf(fine), 1.25, 1e-12);
  deepEqual([...terminalsOf(fine)], [0, 2]);
});

Deno.test("a straight walk around a cube is a straight line on the unfolded cube", () => {
  const points = Float64Array.from({ length: 24 }, (_, k) => Math.floor(k / 3) >> k % 3 & 1);
  const walls = [[0, 1, 5, 4], [1, 3, 7, 5], [2, 3, 7, 6], [0, 2, 6, 4]];
  const corners = Int32Array.from(walls.flatMap(([a, b, c, d]) => [a, b, c, a, d, c]));
  const tube = new Surface({ points, corners }), start = tube.nearest([0.5, -2, 0.1]);
  const [{ point }] = tube.walk(start, [4, 0, 0.5], Math.hypot(4, 0.5));
  close(distance(point, [0.5, 0, 0.6]), 0, 1e-6);
  equal(tube.walk(start, [1, 0, 1], 2), undefined);
});

const SHEET = { box: "40 40 mm", spacing: "1 mm" };
const onSheet = (tree) => open({ tree: { root: "20 0 mm", fork: "20 10 mm", ...tree } }, SHEET);

Deno.test("a tree covers its surface without crossing itself, and follows from its seed", () => {
  const tree = onSheet({ branch: "4 mm" }), nodes = nodesOf(tree);
  equal(tree.edges.length / 2, nodes.length - 1);
  for (let x = 4; x < 40; x += 4) {
    for (let y = 4; y < 40; y += 4) ok(nodes.some((node) => distance(node, [x, y, 0]) < 4));
  }
  const edges = nodes.slice(1).map((_, e) => [0, 1].map((k) => nodes[tree.edges[2 * e + k]]));
  const side = ([a, b], c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const parts = (edge, [c, d]) => side(edge, c) * side(edge, d) < -1e-12;
  ok(!edges.some((one) => edges.some((other) => parts(one, other) && parts(other, one))));
  deepEqual(onSheet({ branch: "4 mm" }), tree);
  notDeepEqual(onSheet({ branch: "4 mm", seed: 2 }), tree);
  const looped = onSheet({ branch: "4 mm", loops: 0.5 });
  ok(looped.edges.length / 2 > looped.points.length / 3 + 10);
  equal(terminalsOf(onSheet({ branch: "3 mm", generations: 2 })).length, 6);
});

Deno.test("trees lie on the endocardium of their own ventricles, whatever the spacing", () => {
  const biventricle = { radius: "12 mm", length: "30 mm", wall: "5 mm", right: { wall: "3 mm" } };
  const trees = ["left", "right"].map((ventricle) => ({ tree: { ventricle, density: "dense" } }));
  const [both, resolved] = opened(trees, { biventricle, spacing: "1 mm" });
  const size = ([x, y, z], a, c) => Math.hypot(x / a, y / a, (z + 5.28) / (c - 5.28));
  const nodes = nodesOf(both),
    [left, right] = [nodes.slice(0, both.roots[1]), nodes.slice(both.roots[1])];
  // Flat triangles of 1.4 mm cut this far into the ellipsoid.
  for (const node of left) close(size(node, 12, 30), 1, 0.02);
  ok(right.every((node) => size(node, 17, 34) > 0.98) && right.some(([x]) => x < -25));
  deepEqual(open(z.encode(networkSchema, resolved), { biventricle, spacing: "0.3 mm" }), both);
});

Deno.test("a tree keeps to the tagged triangles of a file", () => {
  using folder = folderWith({
    "a.pts": "6\n0 0 0\n20 0 0\n40 0 0\n0 20 0\n20 20 0\n40 20 0\n",
    "a.elem": "2\nQd 0 1 4 3 7\nQd 1 2 5 4 8\n",
  });
  const mesh = { file: folder.path("a.pts"), unit: "mm" };
  const tree = { mesh, root: "10 10 mm", branch: "3 mm" };
  const reach = (tree) => Math.max(...nodesOf(open({ tree })).map(([x]) => x));
  close(reach({ ...tree, surface: 7 }), 19.5, 0.5);
  close(reach(tree), 39.5, 0.5);
  throws(() => reach({ ...tree, surface: 9 }), /tree.surface has the tag 9.*Valid: 7, 8/);
  throws(() => reach({ ...tree, mesh: { ...mesh, unit: "m" } }), /network.tree.mesh.unit makes/);
});

Deno.test("a network that cannot be right is refused by its key", () => {
  const points = ["0 mm", "1 mm"];
  throws(() => open({ points, edges: [[0, 2]] }), /network.edges\[0\] has node 2/);
  throws(() => open({ points, root: 5 }), /network.root is node 5/);
  throws(() => open({ points: ["1 mm", "1 mm"] }), /network has no edge of any length/);
  throws(() => open({ tree: { root: "0 mm" } }), /network.tree.mesh is missing/);
  throws(() => onSheet({ root: "20 0 30 mm" }), /tree.root is 30 mm from the surface/);
  throws(() => onSheet({ ventricle: "left" }), /tree.ventricle is for generated ventricles/);
  throws(() => onSheet({ branch: "1 um" }), /tree.branch is too short/);
});

testWithData("published networks have their published ends and lengths", (data) => {
  for (
    const [file, unit, ends, length] of [
      ["purkinje/conduction.vtu", "mm", 1940, 14772],
      ["purkinje/purkinje_fibrosis_reference.vtk", "um", 29, 264],
      ["biventricle/True_LVtree.vtu", "mm", 90, 1127.1],
    ]
  ) {
    const network = open({ file: data(`meshes/${file}`), unit });
    equal(terminalsOf(network).length, ends, file);
    close(lengthOf(network), length, 0.5, file);
  }
});
