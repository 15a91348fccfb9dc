/** Meshes that other people published, against the figures that come with them. */
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { describeMesh } from "../../src/cli/mesh-info.ts";
import { Simplex } from "../../src/mesh/simplex.ts";
import { close, python, rheobase, testWithData } from "../fixtures.ts";
import { sliceFrom } from "./samples.ts";

const tets = (tetrahedron) => ({ tetrahedron });
const cube = (low, high) => `${low} ${high} `.repeat(3).trim();
const CRT = "-2.07 99.84 -91.05 5.60 -81.31 7.99", BEAM = "0 8 0 1 0 1";
const ENCODINGS = ["append_b64", "append_raw", "binary"].flatMap((way) => [way, `${way}_compress`]);

/** File, nodes, elements, bounds as printed, and where known the tags and the measure. */
const MESHES = [
  ["biventricle/crtdemo_mesh_oriented.vtk", 4569, tets(17866), CRT, { measure: 226520 }],
  ["biventricle/crtdemo_f0_oriented.vtk", 4569, {}, CRT],
  ["biventricle/True_endo.vtu", 4569, tets(17866), CRT, { measure: 226520 }],
  [
    "biventricle/True_LVtree.vtu",
    1141,
    { segment: 1140 },
    "28.35 78.89 -57.65 -9.71 -54.02 -7.89",
    { measure: 1127.1 },
  ],
  [
    "biventricle/True_RVtree.vtu",
    2002,
    { segment: 2001 },
    "2.12 68.93 -83.01 -21.37 -71.13 -5.57",
    { measure: 1991.4 },
  ],
  ["left-ventricle/sim_output.xdmf", 1570, tets(6176), "-3.871 3.340 -3.892 3.649 -7.473 0.047", {
    measure: 119.74,
  }],
  ["whole-heart/heartT4.node", 32505, tets(128976), "-79.91 103.24 -114.40 36.11 -86.50 64.80"],
  ["atrium/Labelled.elem", 60100, { triangle: 119477 }, "16549 65338 27811 69970 12725 56977", {
    measure: 5394e6,
    tags: [11, 13, 21, 23, 25, 27],
  }],
  ["atrium/la_input.vtu", 18110, tets(68906), "11.57 95.12 69.27 104.16 44.11 124.03", {
    measure: 25652.5,
  }],
  ["torso/body.pts", 12786, tets(79525), "-195.4 165.0 -70.8 145.8 0 400.9", {
    measure: 1.54903e7,
  }],
  ["torso/heart.tet", 2001, tets(8144), "-36.13 41.40 7.06 76.89 252.19 314.06", {
    measure: 138137,
  }],
  ["bath/cube_2mm_1016_elements_with_bath.ele", 264, tets(1016), cube("0.0", 0.2), {
    measure: 0.008,
    tags: { 0: 20, 1: 996 },
  }],
  ["bath/2D_0_to_1mm_800_elements_bath_sides", 441, { triangle: 800 }, "0.0 0.1 0.0 0.1 0 0", {
    measure: 0.01,
    tags: { 0: 640, 1: 160 },
  }],
  [
    "purkinje/conduction.vtu",
    10400,
    { segment: 10722 },
    "-48.10 70.87 51.06 155.24 326.90 436.08",
    { measure: 14772, tags: [1, 2, 3, 4, 5, 6, 7, 8] },
  ],
  [
    "purkinje/purkinje_fibrosis_reference.vtk",
    1273,
    { segment: 1272 },
    "3515 39198 6288 45000 400 400",
    { measure: 263999 },
  ],
  ["emi-five-cells/mesh.xdmf", 22419, tets(121617), "151 4877 134 4855 150 4855", {
    tags: { 1: 73664, 2: 6148, 3: 3030, 4: 5524, 5: 25353, 6: 7898 },
  }],
  ["emi-axon/mesh.xdmf", 11067, tets(46100), "-3 3 -3 3 -5 5", {
    measure: 197.59,
    tags: { 1: 30911, 3: 15189 },
  }],
  ["voxel/rabbit3.bbg", undefined, { hexahedron: 17456 }, "0.5 43.5 0.5 39.5 0.5 36.5", {
    measure: 17456,
    tags: { 1: 15163, 2: 2293 },
  }],
  ...["block.pts", "ref_block.bpts", "ref_block"].map((
    name,
  ) => [`formats/opencarp/${name}`, 27, tets(40), cube(-500, 500), {
    measure: 1e9,
    tags: { 1: 24, 2: 16 },
  }]),
  ["formats/opencarp/ref-segment", 2, { segment: 1 }, "0 1 0 0 0 0", { measure: 1 }],
  ["formats/opencarp/ref-triangle", 3, { triangle: 1 }, "0 1 0 1 0 0", { measure: 1 / 2 }],
  ["formats/opencarp/ref-square", 4, { quadrilateral: 1 }, "0 1 0 1 0 0", { measure: 1 }],
  ["formats/opencarp/ref-tetrahedron", 4, tets(1), cube(0, 1), { measure: 1 / 6 }],
  ["formats/opencarp/ref-prism", 6, { prism: 1 }, cube(0, 1), { measure: 1 / 2 }],
  ["formats/opencarp/ref-cube", 8, { hexahedron: 1 }, cube(0, 1), { measure: 1 }],
  ...["", "_bin"].map((
    ending,
  ) => [
    `formats/gmsh/mesh-3d-box-innersphere${ending}.msh`,
    150,
    { triangle: 168, tetrahedron: 577 },
    cube(-0.5, 0.5),
    { measure: 1 },
  ]),
  ...["ascii-64", "binary-64", "binary-32"].map((
    way,
  ) => [`formats/gmsh/gmsh-3d-${way}.msh`, 131, { triangle: 160, tetrahedron: 364 }, cube(0, 1), {
    measure: 1,
    tags: { 1: 364 },
  }]),
  [
    "formats/gmsh/hybrid_tetwedge.msh",
    120,
    { tetrahedron: 99, prism: 99 },
    "-0.971 1 -0.993 0.993 0 0.6",
  ],
  ["formats/vtk/beam-tet.vtk", 36, tets(48), BEAM, { measure: 8, tags: { 1: 24, 2: 24 } }],
  ["formats/vtk/beam-hex.vtk", 36, { hexahedron: 8 }, BEAM, { measure: 8, tags: { 1: 4, 2: 4 } }],
  ...["ascii", ...ENCODINGS].map((
    way,
  ) => [`formats/vtu/quad_${way}.vtu`, 16, { quadrilateral: 9 }, "0 3 0 3 0 0", { measure: 9 }]),
  ["formats/vtu/cube_2mm_12_elements.vtu", 12, tets(12), cube("0.0", 0.2), { measure: 0.008 }],
  [
    "formats/tetgen/UCSD_heart_decimated_173nodes.node",
    173,
    tets(610),
    "-1.303 2.001 -1.035 1.861 -1.540 1.183",
    { measure: 6.4045 },
  ],
  ["formats/tetgen/box_heart.node", 50, tets(139), "0 2 0 5 0 3", { measure: 28 }],
];

function measureOf(slice, counts = () => true) {
  const simplex = new Simplex(slice);
  return slice.tags.reduce((sum, tag, e) => sum + (counts(tag) ? simplex.load(e).measure : 0), 0);
}

testWithData("every public mesh has its published counts, bounds, tags and size", (data) => {
  for (const [name, nodes, elements, bounds, { tags, measure } = {}] of MESHES) {
    const file = data(`meshes/${name}`), info = describeMesh(file, "mm");
    deepEqual([info.nodes, info.elements], [nodes ?? info.nodes, elements], name);
    bounds.split(" ").forEach((printed, k) => {
      const lastDigit = 10 ** -(printed.split(".")[1]?.length ?? 0);
      const found = info.bounds[k % 2 ? "max" : "min"][k >> 1];
      close(found, Number(printed), 0.5001 * lastDigit, `a bound of ${name}`);
    });
    if (tags) deepEqual(Array.isArray(tags) ? Object.keys(info.tags).map(Number) : info.tags, tags);
    // The shortest published figure has four digits.
    if (measure) close(measureOf(sliceFrom({ file }).slice), measure, 1e-4 * measure, name);
  }
});

testWithData("the whole heart's ventricles have their published size", (data) => {
  const { slice } = sliceFrom({ file: data("meshes/whole-heart/heartT4.ele") });
  const isVentricle = (tag) => tag === 30 || tag === 31;
  equal(slice.tags.filter(isVentricle).length, 77797);
  close(measureOf(slice, isVentricle), 290114, 1);
});

testWithData("the biventricle takes its fibres from points in another order", (data) => {
  const [file, fibres] = ["mesh", "f0"].map((name) =>
    data(`meshes/biventricle/crtdemo_${name}_oriented.vtk`)
  );
  const { slice, resolved, warnings } = sliceFrom({ file, fibres });
  deepEqual([resolved.fibres, resolved.sheets], [{ file: fibres, array: "fiber" }, false]);
  match(warnings.join(), /4569 fibres in .* have lengths of 20\./);
  const [axes, agreements] = python(
    `import sys, json, meshio, numpy as np
mesh, raw = meshio.read(sys.argv[1]), open(sys.argv[2], "rb").read()
after = lambda line: np.frombuffer(raw, ">f4", 3 * 4569, raw.index(line) + len(line)).reshape(-1, 3)
points, fibres = after(b"POINTS 4569 float\\n"), after(b"VECTORS fiber float\\n") / 20
nearest = [np.argmin(((points - point) ** 2).sum(1)) for point in mesh.points]
corners = fibres[nearest][mesh.cells[0].data].astype(float)
values, vectors = np.linalg.eigh(np.einsum("eki,ekj->eij", corners, corners))
print(json.dumps([vectors[:, :, 2].tolist(), (values[:, 2] / 4).tolist()]))`,
    file,
    fibres,
  );
  // Where the corners agree, their mean is the principal axis to second order in their spread.
  const clear = [...axes.keys()].filter((e) => agreements[e] > 0.9);
  ok(clear.length > 1000);
  for (const e of clear) {
    const cosine = axes[e].reduce((sum, x, k) => sum + x * slice.fibres[3 * e + k], 0);
    close(Math.abs(cosine), 1, 1e-3, `the fibre of element ${e}`);
  }
});

testWithData("the left ventricle takes its fibres from NumPy, and not its displacement", (data) => {
  const file = data("meshes/left-ventricle/sim_output.xdmf");
  const fibres = data("meshes/left-ventricle/fibre-field-elementwise.npy");
  equal(sliceFrom({ file }).slice.fibres, undefined);
  const { slice, warnings } = sliceFrom({ file, fibres });
  python("import sys, numpy; print(numpy.load(sys.argv[1]).ravel().tolist())", fibres)
    .forEach((component, k) => close(slice.fibres[k], component, 1e-6));
  match(warnings.join(), /^3091 elements in .* are inverted/);
});

testWithData("a format's own fibres and sheets are the same in each of its files", (data) => {
  const from = (file, more) => sliceFrom({ file: data(`meshes/formats/${file}`), ...more }).slice;
  const text = from("opencarp/block.pts"), binary = from("opencarp/ref_block.belem");
  for (const key of ["fibres", "sheets", "corners"]) deepEqual(binary[key], text[key]);
  const frame = from("tetgen/box_heart.ele");
  const axis = from("tetgen/box_heart.ele", {
    fibres: data("meshes/formats/tetgen/box_heart.axi"),
  });
  frame.fibres.forEach((component, k) => close(axis.fibres[k], component, 1e-5));
  close(frame.sheets[0], 0.500887, 1e-6);
  equal(axis.sheets, undefined);
});

testWithData("mesh info prints bounds in mm if it can, and says so", (data) => {
  const info = (name, ...more) => rheobase(["mesh", "info", data(`meshes/${name}`), ...more]);
  const block = JSON.parse(info("formats/opencarp/block.pts", "--json").stdout);
  deepEqual([block.unit, block.bounds.max, block.tags], ["mm", [0.5, 0.5, 0.5], { 1: 24, 2: 16 }]);
  equal(describeMesh(data("meshes/torso/body.pts")).unit, null);
  match(info("formats/vtk/beam-hex.vtk", "--unit", "cm").stdout, /0 to 80, .* mm\n[^]*material/);
  equal(info("formats/vtk/beam-hex.vtk", "--unit", "ms").code, 2);
});
