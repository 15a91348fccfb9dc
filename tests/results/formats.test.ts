import { deepEqual, equal, match } from "node:assert/strict";
import { exists } from "../../src/input/files.ts";
import { cable, folderWith, python, rheobase } from "../fixtures.ts";

const COMPARE = `
import json, sys, h5py, meshio, numpy
same = lambda a, b: bool(numpy.array_equal(a, b, equal_nan=True))
hdf5 = h5py.File(sys.argv[1] + "/fields.h5")
frame, maps = (meshio.read(sys.argv[1] + "/vtu/" + name) for name in ["frame-00002.vtu", "maps.vtu"])
igb = lambda name: numpy.fromfile(sys.argv[1] + "/igb/" + name, "<f4", offset=1024).reshape(-1, len(maps.points))
print(json.dumps({
    "points": same(frame.points, hdf5["mesh/points"]), "cells": same(frame.cells[0].data, hdf5["mesh/elements"]),
    "tags": same(maps.cell_data["tag"][0], hdf5["mesh/tags"]),
    "frame": same(frame.point_data["voltage"], hdf5["voltage/2"]),
    "map": same(maps.point_data["activation"], hdf5["maps/activation"]),
    "igb frames": same(igb("voltage.igb"), [hdf5[f"voltage/{k}"] for k in range(3)]),
    "igb map": same(igb("activation.igb"), [hdf5["maps/activation"][:].astype("f4")])}))`;

Deno.test("VTU and IGB files from 3 ranks hold what the HDF5 file does, and are replaced whole", () => {
  const sheet = cable.with({
    mesh: {
      box: "10 1 mm",
      spacing: "0.25 mm",
      regions: [{ tag: 5, box: { from: "4 mm", to: "6 mm" } }],
    },
    time: { end: "8 ms" },
    output: { every: "4 ms", also: ["vtu", "igb"] },
  });
  using folder = folderWith({ "a.json": JSON.stringify(sheet) });
  const run = (...args) => {
    const { code, stderr } = rheobase(["run", "a.json", "--out", "out", ...args], {
      cwd: folder.path(),
    });
    equal(code, 0, stderr);
  };
  run("--ranks", "3");
  const checks = Object.entries(python(COMPARE, folder.path("out")));
  deepEqual(checks.filter(([, same]) => !same), []);
  match(folder.text("out/vtu/frames.pvd"), /timestep="8" file="frame-00002.vtu"/);
  const header = folder.text("out/igb/voltage.igb").slice(0, 1024);
  match(
    header,
    /^x:205 y:1 z:1 t:3 type:float systeme:little_endian\s+org_t:0 inc_t:4 dim_t:8[^]*\f$/,
  );
  run("--overwrite", "--set", "time.end=4 ms");
  deepEqual([1, 2].map((k) => exists(folder.path(`out/vtu/frame-0000${k}.vtu`))), [true, false]);
});
