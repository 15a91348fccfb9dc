/** A damaged file is refused as bad input, with its name and the place. */
import { equal, match, ok, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { InputError } from "../../src/input/error.ts";
import { readMeshFile } from "../../src/mesh/read.ts";
import { folderWith, python } from "../fixtures.ts";
import { sliceFrom, writtenSamples } from "./samples.ts";

const WORDS = [
  "",
  "0",
  "-1",
  "1.5",
  "99",
  "999999999",
  "4294967296",
  "1e999",
  "nan",
  "x",
  "<",
  "\n",
];
const place = fc.noBias(fc.nat());
const damage = fc.oneof(
  fc.record({ how: fc.constant("cut"), place }),
  fc.record({ how: fc.constant("drop"), place, size: fc.nat(40) }),
  fc.record({ how: fc.constant("byte"), place, value: fc.constantFrom(0, 1, 9, 48, 57, 127, 255) }),
  fc.record({ how: fc.constant("word"), place, word: fc.constantFrom(...WORDS) }),
);

/** Half of the damage falls on headers, which are a small part of a file. */
function damaged(text, { how, place, size, value, word }) {
  const at = (place >> 1) % (text.length || 1), early = place % 2 ? at : at % 400;
  if (how === "cut") return text.slice(0, at);
  if (how === "drop") return text.slice(0, early) + text.slice(early + size);
  if (how === "byte") {
    return text.slice(0, early) + String.fromCharCode(value) + text.slice(early + 1);
  }
  const words = [...text.matchAll(place % 2 ? /[\w.]+/g : /(?<=[A-Za-z] |="|^|\n)\d+\b/g)];
  const { 0: old = "", index = 0 } = words[(place >> 1) % words.length] ?? {};
  return text.slice(0, index) + word + text.slice(index + old.length);
}

/** Each file of each sample, with the settings that read it. HDF5's own parser is not ours. */
function* targetsIn(folder) {
  const all = [...Deno.readDirSync(folder.path())].map(({ name }) => name).sort();
  for (const mesh of Object.keys(folder.meshes)) {
    const stem = mesh.replace(/\.\w+$/, "."), isOneFile = !/pts$|node$/.test(mesh);
    for (const name of isOneFile ? [mesh] : all.filter((name) => name.startsWith(stem))) {
      yield [folder.path(name), { file: folder.path(mesh) }];
    }
  }
  const fibres = folder.path("by-columns.npy"), file = folder.path("tet-text.vtu");
  yield [fibres, { file, fibres }];
  yield [folder.path("tet-5.1-binary.vtk"), { file, fibres: folder.path("tet-5.1-binary.vtk") }];
}

function readAll(settings) {
  sliceFrom(settings);
  for (const array of readMeshFile(settings.file).arrays) array.values();
}

Deno.test("a damaged file of any format either reads or is refused as input", () => {
  using folder = writtenSamples();
  const numRuns = 60;
  let seed = 0;
  for (const [file, settings] of targetsIn(folder)) {
    const sound = Buffer.from(Deno.readFileSync(file));
    let refusals = 0;
    const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 2 }), (faults) => {
      Deno.writeFileSync(
        file,
        Buffer.from(faults.reduce(damaged, sound.toString("latin1")), "latin1"),
      );
      try {
        readAll(settings);
      } catch (error) {
        ok(
          error instanceof InputError && error.message.includes(folder.path()),
          `${file}: ${error.stack}`,
        );
        refusals++;
      }
    });
    fc.assert(property, { seed: ++seed, numRuns, endOnFailure: true });
    ok(refusals > numRuns / 5, `${file} was refused only ${refusals} times`);
    Deno.writeFileSync(file, sound);
  }
});

Deno.test("a file that was cut short is refused", () => {
  using folder = writtenSamples();
  const heavy = [folder.path("tet-HDF.h5"), { file: folder.path("tet-HDF.xdmf") }];
  // Formats without a count or an end cannot show that whole rows are gone.
  for (const [file, settings] of [...targetsIn(folder), heavy]) {
    if (/\.(alg|bbg|tet)$/.test(file)) continue;
    const sound = Deno.readFileSync(file);
    Deno.writeFileSync(file, sound.subarray(0, Math.floor(0.41 * sound.length)));
    throws(() => readAll(settings), InputError, file);
    Deno.writeFileSync(file, sound);
  }
});

const VTK = "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n";
const TRIANGLE = "POINTS 3 float\n0 0 0 1 0 0 0 1 0\n";
const GMSH = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n";
const xdmf = (corners, geometry = '<DataItem Dimensions="3 2">0 0 1 0 0 1</DataItem>') =>
  `<Xdmf><Domain><Grid><Geometry GeometryType="XY">${geometry}</Geometry>
<Topology TopologyType="Triangle"><DataItem Dimensions="1 3">${corners}</DataItem></Topology>
</Grid></Domain></Xdmf>`;

function packedVtu(points, blockSize, blocks) {
  const header = Uint32Array.of(blocks.length, blockSize, 0, ...blocks.map(({ length }) => length));
  const text = [Buffer.from(header.buffer), Buffer.concat(blocks)].map((part) =>
    part.toString("base64")
  );
  return `<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid>
<Piece NumberOfPoints="${points}"><Points>
<DataArray type="Float32" format="binary">${text.join("")}</DataArray>
</Points></Piece></UnstructuredGrid></VTKFile>`;
}

function niftiOf(side, data) {
  const header = Buffer.alloc(352);
  header.writeInt32LE(348);
  [3, side, side, side].forEach((size, k) => header.writeInt16LE(size, 40 + 2 * k));
  header.writeInt16LE(2, 70);
  return Buffer.concat([gzipSync(header), ...data]);
}

Deno.test("a wrong index, a wrong count and a bomb are refused with their place", () => {
  const zeros = new Uint8Array(12 << 20), block = deflateSync(zeros);
  const members = Array(200).fill(gzipSync(zeros));
  const entities = Array.from(
    { length: 9 },
    (_, k) => `<!ENTITY e${k + 1} "${`&e${k};`.repeat(10)}">`,
  );
  const laughs = `<!DOCTYPE a [<!ENTITY e0 "0 ">${entities.join("")}]>\n`;
  const faults = [
    [
      "a.vtk",
      `${VTK}${TRIANGLE}CELLS 1 4\n3 0 1 3\nCELL_TYPES 1\n5\n`,
      /a.vtk:7: in cell 0, there is no node 3/,
    ],
    ["a.vtk", `${VTK}POINTS 900000000 float\n0 0 0\n`, /a.vtk:5: announces 2700000000/],
    [
      "a.vtk",
      `${VTK}${TRIANGLE}CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n10\n`,
      /tetrahedron .* cannot have 3/,
    ],
    ["a.vtk", VTK.replace("UNSTRUCTURED_GRID", "STRUCTURED_POINTS"), /holds a "STRUCTURED_POINTS"/],
    [
      "a.msh",
      `${GMSH}1\n7 0 0 0\n$EndNodes\n$Elements\n1\n1 1 0 7 8\n`,
      /a.msh:10: there is no node 8/,
    ],
    ["a.msh", `${GMSH}2000000000\n1 0 0 0\n`, /a.msh:\d: announces 2000000000 nodes/],
    ["a.msh", '(0 "Fluent")\n', /a.msh:1: expected a section of a Gmsh file/],
    ["a.node", "2000000000 3 0 0\n", /a.node:1: announces 2000000000 nodes/],
    ["a.bpts", "2000000000 0 666".padEnd(1100, "\0"), /a.bpts: at byte 1024: announces 2000000000/],
    ["a.stl", "solid".padEnd(80, "\0") + "zzzz", /a.stl: at byte 84: announces \d+ triangles/],
    ["a.pts", "1 2 3\n4 5 6\n", /a.pts:1: should begin with the number of nodes/],
    ["a.alg", "1,1,1,1,1,1\n1,1,1,1,1,1\n", /voxels 1 and 2 are in the same place/],
    ["a.alg", "1,1,1,1,1,1\n1002,1000,1000,1000,1000,1000\n", /would have 1000000001 voxels/],
    ["a.xdmf", xdmf("0 1 3"), /a.xdmf:2: in cell 0, there is no node 3/],
    [
      "a.xdmf",
      xdmf("0 1 2", '<DataItem Dimensions="900000000 2">0</DataItem>'),
      /a.xdmf:1: announces/,
    ],
    ["a.xdmf", xdmf("0 1 2", '<DataItem Reference="//Geometry/DataItem"/>'), /run in a circle/],
    ["a.xdmf", laughs + xdmf("&e9;"), /a.xdmf:\d: .*entit/],
    ["a.vtu", laughs + packedVtu("&e9;", 12, []), /a.vtu:\d: .*entit/],
    ["a.vtu", packedVtu(1, 12, [block]), /a.vtu:3: .* does not unpack to 12 bytes/],
    ["a.vtu", packedVtu(200 << 20, 12 << 20, Array(200).fill(block)), /a.vtu:3: .* far more than/],
    ["a.nii.gz", niftiOf(2, members), /a.nii.gz: does not unpack to the image/],
    ["a.nii.gz", niftiOf(900, members.slice(0, 58)), /a.nii.gz: its header announces \d+ bytes/],
    ["a.nii.gz", niftiOf(1300, members), /a.nii.gz: its header announces \d+ bytes/],
    ["a.nii.gz", niftiOf(30000, []), /a.nii.gz: its header announces 30000 × 30000/],
  ];
  for (const [name, content, reason] of faults) {
    using folder = folderWith({ [name]: content });
    throws(() => readMeshFile(folder.path(name)), (error) => {
      match(error.message, reason);
      return error instanceof InputError;
    });
  }
});

Deno.test("an HDF5 table that is far larger than its file is refused", () => {
  const item = (rows) => `<DataItem Format="HDF" Dimensions="${rows} 2">a.h5:/p</DataItem>`;
  using folder = folderWith({
    "a.xdmf": xdmf("0 1 2", item(1e9)),
    "b.xdmf": xdmf("0 1 2", item(3)),
  });
  python(
    "import sys, h5py; h5py.File(sys.argv[1], 'w').create_dataset('p', (10**9, 2), 'f8', chunks=True); print(0)",
    folder.path("a.h5"),
  );
  throws(() => readMeshFile(folder.path("a.xdmf")), /a.xdmf:1: .* far more than/);
  throws(() => readMeshFile(folder.path("b.xdmf")), /has the sizes 1000000000 × 2, not 3 × 2/);
});

Deno.test("a fault after a long run of data is placed on its own line", () => {
  const long = `<DataItem Dimensions="3000 2">\n${"0 0\n".repeat(3000)}</DataItem>`;
  using folder = folderWith({ "a.xdmf": xdmf("0 1 x", long), "b.xdmf": xdmf("0 1 2</a>", long) });
  for (const name of ["a.xdmf", "b.xdmf"]) {
    throws(() => readMeshFile(folder.path(name)), ({ place }) => (equal(place.line, 3003), true));
  }
});
