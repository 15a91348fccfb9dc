/** Compares two results folders with readers that are not ours. */
import { deepStrictEqual, ok } from "node:assert/strict";
import { python } from "../fixtures.ts";

const PROGRAM = `
import csv, h5py, json, numpy as np, os, sys

def contents(root):
    found = {}
    for folder, _, names in os.walk(root):
        if "checkpoints" in folder: continue
        for name in names:
            path = os.path.join(folder, name)
            key = os.path.relpath(path, root)
            if name.endswith(".h5"):
                with h5py.File(path) as file:
                    file.visititems(lambda at, item: found.update({key + at: item[()]}) if isinstance(item, h5py.Dataset) else None)
            elif name.endswith(".csv"):
                found[key] = np.array(list(csv.reader(open(path)))[1:], float)
            elif name.endswith(".igb"):
                found[key + " header"] = np.fromfile(path, "u1", 1024)
                found[key] = np.fromfile(path, "f4", offset=1024)
            elif name.endswith(".vtu"):
                import meshio
                found.update({key + at: values for at, values in meshio.read(path).point_data.items()})
            elif not name.endswith((".json", ".html", ".log", ".sh")):
                found[key] = np.fromfile(path, "u1")
    return found

a, b = map(contents, sys.argv[1:])
def distance(x, y):
    if x.shape != y.shape or (np.isnan(x) != np.isnan(y)).any(): return 1e300
    return float(np.nan_to_num(abs(x.astype(float) - y)).max(initial=0))
print(json.dumps([sorted(a), sorted(b), {key: distance(a[key], b[key]) for key in a if key in b}]))
`;

/** Every frame, map and row is there once, and within `tolerance`. Returns their names. */
export function sameResults(actual, expected, tolerance = 0) {
  const [ours, theirs, distances] = python(PROGRAM, actual, expected);
  deepStrictEqual(ours, theirs);
  for (const [name, distance] of Object.entries(distances)) {
    ok(distance <= tolerance, `${name} is off by ${distance}`);
  }
  return ours;
}
