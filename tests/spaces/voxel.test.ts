import { deepStrictEqual, equal, ok, throws } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { noise } from "../../scenarios/verification/bench/values.ts";
import { nifti, Scratch } from "../../scenarios/verification/propag-hybrid/images.ts";
import { fieldOf, largest, spaceOf, total } from "../../scenarios/verification/bench/opening.ts";
import { openMesh } from "../../src/mesh/open.ts";
import { NodeTable } from "../../src/mesh/values.ts";
import { Comm } from "../../src/native/comm.ts";
import { meshDigest } from "../../src/simulation/identity.ts";
import { assembled } from "../../src/spaces/voxel/assembled.ts";
import { weightsOf } from "../../src/spaces/voxel/weights.ts";
import { close, folderWith, testContext } from "../fixtures.ts";

const SIZES = [19, 9, 7];
const material = (fibre, tags = [0, 1, 2]) => ({
  tags,
  capacity: 1,
  conductivity: [3, 0.5, 0.5],
  fibre,
  key: [],
});

function porous(i, j, k) {
  const [kind, ...fibre] = [0, 1, 2, 3].map((n) => noise(n + 4 * (i + 19 * (j + 9 * k))) - 0.5);
  return kind < -0.3 ? undefined : [kind < 0.1 ? 1 : 2, fibre];
}

const wavy = (x, y, z) => Math.sin(3 * x + 5 * y * y) + Math.cos(7 * z * x);

/** uᵀ K u. */
function energy(space, materials, at) {
  const u = fieldOf(space, at), out = space.halo.vector();
  space.flux(materials)(out, 0, out, -1, u);
  return total(space, (n) => u[n] * out[n]);
}

Deno.test("the stencil's energy is that of corner quadrature, on unequal and mirrored voxels", () => {
  for (const sides of [[0.2, 0.3, 0.5], [-0.2, 0.3, 0.5]]) {
    const labels = new Uint8Array(19 * 9 * 7), fibre = [2 / 3, -1 / 3, 2 / 3];
    let expected = 0;
    labels.forEach((_, voxel) => {
      const low = [voxel % 19, Math.floor(voxel / 19) % 9, Math.floor(voxel / 171)];
      if (!porous(...low)) return;
      labels[voxel] = 1;
      const at = (bits) => wavy(...low.map((i, axis) => (i + (bits >> axis & 1)) * sides[axis]));
      for (let bits = 0; bits < 8; bits++) {
        const g = sides.map((side, axis) =>
          (at(bits | 1 << axis) - at(bits & ~(1 << axis))) / side
        );
        const along = g.reduce((sum, x, axis) => sum + x * fibre[axis], 0);
        expected += 0.03 / 8 * (2.5 * along ** 2 + 0.5 * Math.hypot(...g) ** 2);
      }
    });
    using folder = folderWith({ "a.nii": nifti(SIZES, sides, labels) });
    using space = spaceOf({ file: folder.path("a.nii") });
    close(energy(space, [material(fibre)], wavy) / expected, 1, 1e-12);
  }
});

Deno.test("the assembled rows give the same product as the runs", () => {
  using scratch = new Scratch();
  using space = spaceOf(scratch.image(SIZES, [0.25, 0.25, 0.25], porous));
  const weights = weightsOf(space.stencil, [material()]),
    u = fieldOf(space, wavy),
    out = space.halo.vector();
  space.stencil.operator(weights)(out, 0, out, 1, u);
  const { halo, pattern: { starts, columns }, values: [values] } = assembled(space.stencil, [
    weights,
  ]);
  const wide = halo.vector();
  wide.set(u.subarray(0, halo.owned));
  halo.update(wide);
  const row = (n) =>
    values.subarray(starts[n], starts[n + 1]).reduce(
      (sum, a, k) => sum + a * wide[columns[starts[n] + k]],
      0,
    );
  ok(largest(space, (n) => out[n]) > 1);
  close(largest(space, (n) => out[n] + row(n)), 0, 1e-12);
});

Deno.test("the spectral bound is reached where a fibre is oblique to all three axes", () => {
  using space = spaceOf({ box: "1 1 1 mm", spacing: "1 mm" });
  const diffusion = space.diffusion([material([1, 1, 1])]), apply = diffusion.explicit();
  const u = fieldOf(space, wavy), out = space.halo.vector();
  let size;
  for (let k = 0; k < 500; k++) {
    apply(out, 0, out, 1, space.halo.update(u));
    size = largest(space, (n) => out[n]);
    u.set(out.map((x) => x / size));
  }
  close(size, diffusion.bound, 1e-9);
  ok(size > 4 * (3 + 0.5 + 0.5), "it is no more than along the axes");
});

Deno.test("every format and partition gives the same mesh, with the nodes of linear elements", () => {
  using scratch = new Scratch();
  const image = scratch.image(SIZES, [1, 1, 1], porous);
  using plain = spaceOf(image);
  const { size } = Comm.world(), { elements } = plain.mesh.total;
  using folder = folderWith({
    "a.nii.gz": gzipSync(Deno.readFileSync(image.file)),
    "ranks.txt": Array.from({ length: elements }, (_, k) => Math.floor(size * noise(k))).join("\n"),
    "last.txt": `${size - 1}\n`.repeat(elements),
  });
  const partitions = ["ptscotch", folder.path("ranks.txt"), folder.path("last.txt")];
  const changes = [
    { file: folder.path("a.nii.gz") },
    { tags: "label" },
    ...partitions.map((partition) => ({ partition })),
  ];
  for (const change of changes) {
    using other = spaceOf({ ...image, ...change });
    equal(meshDigest(other.mesh), meshDigest(plain.mesh));
    close(energy(other, [material()], wavy) / energy(plain, [material()], wavy), 1, 1e-12);
    if (change.partition?.endsWith("last.txt")) {
      equal(Comm.world().max(other.mesh.tags.length), elements);
    }
  }
  const [{ ids, owned, points }] = openMesh({ file: image.file }, testContext());
  const table = new NodeTable(plain.mesh).write(plain.mesh.ids, fieldOf(plain, wavy));
  table.read(ids.subarray(0, owned)).forEach((value, n) =>
    close(value, wavy(...points.subarray(3 * n, 3 * n + 3)), 1e-12)
  );
});

Deno.test("lines, sheets and refined slabs have their size, and interpolate a linear field", () => {
  const cases = [["4 mm", 4, [1.3, 0, 0]], ["4 3 mm", 12, [1.3, 3, 0]], ["4 3 2 mm", 24, [
    0,
    2.2,
    0.7,
  ]]];
  for (const [box, volume, place] of cases) {
    const regions = [{ tag: 1, box: { from: "0 mm", to: "1.25 mm" } }];
    using space = spaceOf({ box, spacing: "0.5 mm", refine: 1, regions });
    const linear = (x, y, z) => 1 + 2 * x - 3 * y + z,
      u = fieldOf(space, linear),
      mass = space.mass([1]);
    close(total(space, (n) => mass[n]), volume * 1.25 / 4, 1e-12);
    close(energy(space, [material([1, 0, 0])], (x) => x), 3 * volume, 1e-10);
    const [{ points, weights }, ...outside] = space.sample([place, [4.1, 0, 0], [1, 1, 2.1]]);
    close(
      Comm.world().sum(weights.reduce((sum, w, k) => sum + w * u[points[k]], 0)),
      linear(...place),
      1e-12,
    );
    deepStrictEqual(outside, [undefined, undefined]);
  }
});

Deno.test("the corners that a mesh has shed come back as they were", () => {
  using scratch = new Scratch();
  for (
    const mesh of [scratch.image(SIZES, [1, 1, 1], porous), { box: "4 3 mm", spacing: "1 mm" }]
  ) {
    using space = spaceOf(mesh);
    const held = space.mesh.corners, before = held.slice();
    space.shed();
    equal(held.length, 0);
    deepStrictEqual(space.mesh.corners, before);
  }
});

Deno.test("a shell that is painted in several slabs has its volume", () => {
  const parts = [
    { tag: 1, sphere: { centre: "0 0 0 mm", radius: "3 mm" }, wall: "1 mm", fibreRule: {} },
    { tag: 2, box: { from: "30 30 3 mm", to: "31 31 4 mm" } },
  ];
  using space = spaceOf({ parts, spacing: "0.125 mm" });
  const [shell, cube] = [1, 2].map((tag) => space.mass([tag]));
  close(total(space, (n) => shell[n]), 4 / 3 * Math.PI * 19, 0.5);
  close(total(space, (n) => cube[n]), 1, 1e-12);
});

Deno.test("an empty image and a partition that does not fit are refused", () => {
  using folder = folderWith({
    "empty.nii": nifti([3, 3, 3], [1, 1, 1], new Uint8Array(27)),
    "empty.bbg": "1 1 1 0 1 0 0\n",
    "short.txt": "0\n",
    "far.txt": "0\n9\n",
  });
  throws(() => spaceOf({ file: folder.path("empty.nii") }), /empty.nii: holds no voxel of tissue/);
  throws(
    () => spaceOf({ file: folder.path("empty.bbg"), voxel: "1 mm" }),
    /holds no voxel of tissue/,
  );
  const speck = { tag: 1, sphere: { centre: "0 0 0 mm", radius: "0.1 mm" } };
  throws(() => spaceOf({ parts: [speck], spacing: "1 mm" }), /no voxel's centre is in the body/);
  const pair = (name) => spaceOf({ box: "2 mm", spacing: "1 mm", partition: folder.path(name) });
  throws(() => pair("short.txt"), /has 1 ranks, but there are 2 voxels/);
  throws(() => pair("far.txt"), /gives voxel 1 to rank 9/);
});
