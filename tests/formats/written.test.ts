/** Files that other programs write read back as what they were given. */
import { deepEqual, equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readMeshFile, readNodeValues } from "../../src/mesh/read.ts";
import { Part } from "../../src/mesh/reading/part.ts";
import { Simplex } from "../../src/mesh/simplex.ts";
import { Comm } from "../../src/native/comm.ts";
import { close, folderWith, testContext } from "../fixtures.ts";
import { outerFaces } from "../mesh/parts.ts";
import { sliceFrom, writtenSamples } from "./samples.ts";

/** Some formats keep single precision. */
function allClose(actual, expected, what) {
  equal(actual?.length, expected.length, what);
  expected.forEach((value, k) => close(actual[k], value, 2e-6, `${what}, entry ${k},`));
}

Deno.test("every format and encoding gives the nodes, elements and arrays written", () => {
  using folder = writtenSamples();
  ok(Object.keys(folder.meshes).length > 40);
  for (const [name, { points, centres, tags, fibres, values }] of Object.entries(folder.meshes)) {
    const file = folder.path(name), mesh = readMeshFile(file);
    allClose(mesh.points, points, `the points of ${name}`);
    allClose(Part.open(Comm.self(), file).centres(), centres, `the centres of ${name}`);
    deepEqual([...mesh.tags], tags ?? Array(centres.length / 3).fill(0), name);
    if (fibres) allClose(mesh.fibres, fibres, `the fibres of ${name}`);
    if (values) allClose(readNodeValues("scar", { file }, testContext()).values, values, name);
  }
});

Deno.test("hexahedra, prisms, pyramids and voxels are split so that their faces match", () => {
  using folder = writtenSamples();
  for (
    const name of Object.keys(folder.meshes).filter((name) => /mixed|carp|nii|alg|bbg/.test(name))
  ) {
    const { slice, warnings } = sliceFrom({ file: folder.path(name) }),
      simplex = new Simplex(slice);
    const volumes = Array.from(slice.tags, (_, element) => simplex.load(element).signedMeasure);
    ok(volumes.every((volume) => volume > 0.08), name);
    close(volumes.reduce((sum, volume) => sum + volume), 16, 1e-5, name);
    // The block has 40 squares outside. Faces that did not match would add to them.
    equal(outerFaces(slice).length / 3, 80, name);
    deepEqual(warnings.filter((warning) => !/Set mesh.voxel/.test(warning)), [], name);
  }
});

const DISGUISES = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "tabs": (text) => text.replace(/(?<=\d) (?=[-\d])/g, "\t "),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n \n")}\n`,
  "no last line end": (text) => text.trimEnd(),
};

Deno.test("text reads the same however an editor saved it, and a decimal comma is named", () => {
  using clean = writtenSamples();
  const all = [...Deno.readDirSync(clean.path())].map(({ name }) => name);
  const stemOf = (name) => name.replace(/\.\w+$/, "");
  for (const name of Object.keys(clean.meshes).filter((name) => name.includes("-text"))) {
    const { slice } = sliceFrom({ file: clean.path(name) });
    const readAs = (disguise, rename = (name) => name) => {
      const files = all.filter((other) => stemOf(other) === stemOf(name));
      using folder = folderWith(
        Object.fromEntries(files.map((file) => [rename(file), disguise(clean.text(file))])),
      );
      try {
        return sliceFrom({ file: folder.path(rename(name)) }).slice;
      } catch (error) {
        return error.message;
      }
    };
    for (const [how, disguise] of Object.entries(DISGUISES)) {
      deepEqual(readAs(disguise), slice, `${name} with ${how}: ${readAs(disguise)}`);
    }
    deepEqual(readAs((text) => text, (name) => name.toUpperCase()), slice, name);
    const separator = name.endsWith(".alg") ? ";" : ",";
    const commas = readAs((text) =>
      text.replaceAll(",", separator).replace(/(?<!(?:ersion.{1,2}|Format\n)\d)\./g, ",")
    );
    ok(/:\d+: .*decimal comma/.test(commas), `${name}: ${commas}`);
  }
});
