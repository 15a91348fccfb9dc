import { deepStrictEqual, equal, throws } from "node:assert/strict";
import { validate } from "../../src/scenario/validate.ts";
import { Body } from "../../src/spaces/composite/body/body.ts";
import { Canvas } from "../../src/spaces/composite/body/canvas.ts";
import { bodySchema } from "../../src/spaces/composite/body/settings.ts";
import { close, folderWith, testContext } from "../fixtures.ts";

/** NIfTI-1 in mm, whose affine has the `rows`. `valueAt` gives a label or a vector. */
function nifti([nx, ny, nz], rows, valueAt) {
  const width = [valueAt(0, 0, 0)].flat().length, count = nx * ny * nz;
  const bytes = new Uint8Array(352 + 4 * width * count), view = new DataView(bytes.buffer);
  view.setInt32(0, 348, true);
  [5, nx, ny, nz, 1, width].forEach((size, k) => view.setInt16(40 + 2 * k, size, true));
  view.setInt16(70, 16, true);
  view.setUint8(123, 2);
  view.setInt16(254, 1, true);
  rows.flat().forEach((entry, k) => view.setFloat32(280 + 4 * k, entry, true));
  for (let voxel = 0; voxel < count; voxel++) {
    const values = [valueAt(voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny))];
    values.flat().forEach((value, k) =>
      view.setFloat32(352 + 4 * (k * count + voxel), value, true)
    );
  }
  return bytes;
}

/** The body on voxels of its own spacing around the origin: their tags, and tensors along the fibres. */
function painted(mesh, half = 8) {
  const context = testContext(),
    body = new Body(validate(bodySchema, mesh), context),
    { side } = body;
  using resources = new DisposableStack();
  const count = Math.round(2 * half / side);
  const canvas = new Canvas({ ...context, resources }, [-half, -half, -half], side, [
    count,
    count,
    count,
  ]);
  body.paint(canvas, body.tags);
  const volumeOf = (tag) =>
    context.comm.sum(canvas.tags.filter((own) => own === tag).length) * side ** 3;
  const tensors = () => canvas.tensors([{ tags: body.tags, conductivity: [1, 0, 0], key: [] }]);
  return { body, canvas, volumeOf, tensors };
}

const box = (tag, from, to) => ({ tag, box: { from: `${from} mm`, to: `${to} mm` } });

Deno.test("a turned, mirrored image with long voxels is the boxes that it shows", () => {
  // x = 1.5 − j, y = 2 k − 1 and z = i + 0.5.
  const rows = [[0, -1, 0, 1.5], [0, 0, 2, -1], [1, 0, 0, 0.5]];
  using folder = folderWith({
    "a.nii": nifti([5, 4, 3], rows, (i, j, k) => k === 2 ? 0 : i < 2 && j < 1 ? 7 : 3),
  });
  const wanted = painted({
    spacing: "1 mm",
    parts: [box(3, "-2 -2 0", "2 2 5"), box(7, "1 -2 0", "2 2 2")],
  });
  // With `refine`, the image goes by way of tetrahedra.
  for (const more of [{}, { refine: 0 }]) {
    const { body, canvas } = painted({ file: folder.path("a.nii"), ...more });
    deepStrictEqual([body.side, body.tags, body.bounds([7])], [1, [3, 7], wanted.body.bounds([7])]);
    deepStrictEqual(canvas.tags, wanted.canvas.tags);
  }
});

Deno.test("a part's fibres turn with it, whether it is an image or a mesh", () => {
  const rows = [[1, 0, 0, 0.5], [0, 1, 0, 0.5], [0, 0, 1, 0.5]];
  using folder = folderWith({
    "labels.nii": nifti([4, 2, 3], rows, () => 1),
    "fibres.nii": nifti([4, 2, 3], rows, () => [2, 0, 0]),
  });
  const image = { file: folder.path("labels.nii"), fibres: folder.path("fibres.nii") };
  const place = { tag: 5, origin: "1 0 0 mm", axes: { x: [0, 1, 0], z: [1, 0, 0] } };
  const wanted = painted({ spacing: "0.5 mm", parts: [box(5, "1 0 0", "4 4 2")] }).canvas;
  for (const mesh of [image, { box: "4 2 3 mm", spacing: "1 mm" }]) {
    const { canvas, tensors } = painted({ spacing: "0.5 mm", parts: [{ mesh, ...place }] });
    deepStrictEqual(canvas.tags, wanted.tags);
    const { size } = canvas.grid, alongY = tensors().subarray(size, 2 * size);
    deepStrictEqual(alongY, Float64Array.from(wanted.tags, (tag) => tag === 5));
  }
  const swapped = { file: image.file, fibres: image.file };
  throws(
    () => painted({ parts: [{ mesh: swapped }] }),
    /mesh.parts\[0\].mesh.fibres needs vectors/,
  );
});

Deno.test("shells and generated meshes fill their volumes, and later parts cover earlier ones", () => {
  const { volumeOf } = painted({
    spacing: "0.25 mm",
    parts: [
      { tag: 1, ellipsoid: { centre: "0 0 0 mm", radii: "7 6 5 mm" }, wall: "1.5 mm" },
      { tag: 2, mesh: { sphere: { form: "ball", radius: "3 mm" }, spacing: "0.6 mm" } },
      { ...box("air", "-8 -8 -8", "8 8 0") },
    ],
  });
  const half = 2 * Math.PI / 3, shell = half * (7 * 6 * 5 - 5.5 * 4.5 * 3.5);
  close(volumeOf(1), shell, 0.01 * shell);
  close(volumeOf(2), half * 27, 0.02 * half * 27);
});

Deno.test("a shell's fibres turn through its wall as the rule says", () => {
  const helix = { endo: "90 deg", epi: "-60 deg" };
  const { canvas } = painted({
    spacing: "1 mm",
    parts: [{
      tag: 1,
      sphere: { centre: "0 0.5 0.5 mm", radius: "7 mm" },
      wall: "4 mm",
      fibreRule: { helix },
    }],
  });
  let seen = 0;
  canvas.forEach((voxel, i, j, k) => {
    if (j !== 8 || k !== 8 || i < 11 || i > 14) return;
    const [, around, upward] = canvas.fibres.subarray(3 * voxel), depth = (i - 10.5) / 4;
    close(Math.atan2(upward, around) * 180 / Math.PI, 90 - 150 * depth, 1e-4);
    seen++;
  });
  equal(canvas.grid.crew.comm.sum(seen), 4);
});
