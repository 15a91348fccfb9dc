"""Writes small meshes in every format into a folder, and prints what each should read as."""
import gzip
import itertools
import json
import os
import struct
import sys

import h5py
import meshio
import numpy as np

os.chdir(sys.argv[1])
random = np.random.default_rng(1)
expected = {}

# A block of 4 x 2 x 2 unit cubes, with its nodes shuffled.
grid = np.array(list(itertools.product(range(5), range(3), range(3))), float)
points = grid[random.permutation(len(grid))]
node = {tuple(point): k for k, point in enumerate(points.tolist())}
ROUND = [(0, 0), (1, 0), (1, 1), (0, 1)]
cubes = np.array([
    [node[i + x, j + y, k + z] for z in (0, 1) for x, y in ROUND]
    for i, j, k in itertools.product(range(4), range(2), range(2))
])
pieces = lambda cubes, *rows: np.concatenate([cubes[:, row] for row in rows])
tets = pieces(cubes, *[[0, a, b, 6] for a, b in zip([1, 2, 3, 7, 4, 5], [2, 3, 7, 4, 5, 1])])
FACES = [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]]
hubs = np.column_stack([cubes[:4], len(points) + np.arange(4)])
# Pyramids about the centres of the first cubes, then hexahedra, then prisms.
mixed_points = np.concatenate([points, points[cubes[:4]].mean(1)])
mixed = [
    ("pyramid", pieces(hubs, *[face + [8] for face in FACES])),
    ("hexahedron", cubes[4:12]),
    ("wedge", pieces(cubes[12:], [0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7])),
]
odd_points = points + random.uniform(-0.1, 0.1, points.shape)


def note(name, points, cells, tags=None, fibres=None, values=None):
    centres = np.concatenate([points[data].mean(1) for _, data in cells])
    flat = lambda array: None if array is None else np.ravel(array).tolist()
    expected[name] = dict(
        points=flat(points), centres=flat(centres), tags=flat(tags), fibres=flat(fibres), values=flat(values)
    )


def carried(cells):
    count = sum(len(data) for _, data in cells)
    fibres = random.normal(size=(count, 3))
    return random.integers(1, 4, count), fibres / np.linalg.norm(fibres, axis=1)[:, None]


def write(name, writer, points, cells, **options):
    tags, fibres = carried(cells)
    blocks = lambda array: np.split(array, np.cumsum([len(data) for _, data in cells])[:-1])
    values = random.normal(size=len(points))
    data = {"region": blocks(tags), "fiber": blocks(fibres)}
    if name.endswith(".msh"):
        data["gmsh:physical"] = data["gmsh:geometrical"] = data.pop("region")
    if name.startswith("tet-4.") and name.endswith(".msh"):
        # meshio gives version 4 no physical groups, unless it read them from such a file.
        data, tags = {"fiber": data["fiber"]}, 0 * tags
    mesh = meshio.Mesh(points, cells, {"scar": values}, data)
    if name.endswith(".msh") and not options["binary"]:
        # With NumPy 2, meshio writes a view's text as "np.float64(0.1)".
        with np.printoptions(legacy="1.25"):
            writer(name, mesh, **options)
    else:
        writer(name, mesh, **options)
    note(name, points, cells, tags, fibres, values)


for shape, at, cells in [("tet", odd_points, [("tetra", tets)]), ("mixed", mixed_points, mixed)]:
    for way, binary in [("text", False), ("binary", True)]:
        for version in ["4.2", "5.1"]:
            write(f"{shape}-{version}-{way}.vtk", meshio.vtk.write, at, cells, fmt_version=version, binary=binary)
        for version in ["2.2", "4.1"] if shape == "tet" else ["2.2"]:
            write(f"{shape}-{version}-{way}.msh", meshio.gmsh.write, at, cells, fmt_version=version, binary=binary)
    write(f"{shape}-text.vtu", meshio.vtu.write, at, cells, binary=False)
    for packing, header in itertools.product([None, "zlib"], ["UInt32", "UInt64"]):
        write(f"{shape}-{packing}-{header}.vtu", meshio.vtu.write, at, cells, compression=packing, header_type=header)
    for way in ["HDF", "XML", "Binary"]:
        write(f"{shape}-{way.replace('XML', 'text')}.xdmf", meshio.xdmf.write, at, cells, data_format=way)

for way, binary in [("text", False), ("binary", True)]:
    meshio.gmsh.write(f"old-{way}.msh", meshio.Mesh(odd_points, [("tetra", tets)]), "4.0", binary)
    note(f"old-{way}.msh", odd_points, [("tetra", tets)])
    triangles = [("triangle", tets[:16, :3])]
    meshio.stl.write(f"surface-{way}.stl", meshio.Mesh(points, triangles), binary)
    note(f"surface-{way}.stl", points, triangles)
    met = list(dict.fromkeys(tets[:16, :3].ravel()))
    expected[f"surface-{way}.stl"]["points"] = points[met].ravel().tolist()

tags, fibres = carried([("tetra", tets)])
values = random.normal(size=len(points))
meshio.tetgen.write("tetgen-text.node", meshio.Mesh(odd_points, [("tetra", tets)], cell_data={"tetgen:ref": [tags]}))
np.savetxt("tetgen-text.axi", fibres, header=str(len(tets)), comments="")
note("tetgen-text.node", odd_points, [("tetra", tets)], tags, fibres)

with meshio.xdmf.TimeSeriesWriter("series.xdmf") as series:
    series.write_points_cells(odd_points, [("tetra", tets)])
    for time in range(3):
        series.write_data(time, {"scar": values + time}, {"region": [tags]})
note("series.xdmf", odd_points, [("tetra", tets)], tags, values=values + 2)

# DOLFINx lists tagged cells in an order of its own, and need not list all.
listed = random.permutation(len(tets))[:70]
with h5py.File("dolfinx.h5", "w") as file:
    file["Mesh/mesh/geometry"], file["Mesh/mesh/topology"] = odd_points, tets
    file["MeshTags/walls/topology"], file["MeshTags/walls/Values"] = tets[:5, :3], np.full((5, 1), 9)
    file["MeshTags/ct/topology"], file["MeshTags/ct/Values"] = tets[listed, ::-1], tags[listed, None]
item = lambda path, *shape: f'<DataItem Dimensions="{shape[0]} {shape[1]}" Format="HDF">dolfinx.h5:/{path}</DataItem>'
topology = lambda path, kind, *shape: (
    f'<Topology TopologyType="{kind}" NumberOfElements="{shape[0]}">{item(path + "/topology", *shape)}</Topology>'
)
tag_grid = lambda name, kind, rows, width: f"""<Grid Name="{name}" GridType="Uniform">
<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)" />
{topology("MeshTags/" + name, kind, rows, width)}
<Attribute Name="{name}" Center="Cell">{item(f"MeshTags/{name}/Values", rows, 1)}</Attribute></Grid>"""
open("dolfinx.xdmf", "w").write(f"""<?xml version="1.0"?>
<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>
<Xdmf Version="3.0" xmlns:xi="https://www.w3.org/2001/XInclude"><Domain>
<Grid Name="mesh" GridType="Uniform">{topology("Mesh/mesh", "Tetrahedron", len(tets), 4)}
<Geometry GeometryType="XYZ">{item("Mesh/mesh/geometry", len(points), 3)}</Geometry></Grid>
{tag_grid("walls", "Triangle", 5, 3)}{tag_grid("ct", "Tetrahedron", 70, 4)}</Domain></Xdmf>""")
note("dolfinx.xdmf", odd_points, [("tetra", tets)], np.where(np.isin(range(len(tets)), listed), tags, 0))

# Chaste's binary files.
ending = b"#\n# Created by a test\n"
rows = np.rec.fromarrays([tets, tags], [("nodes", "<u4", 4), ("tag", "<f8")])
frames = np.column_stack([fibres, fibres[:, ::-1], fibres])
open("chaste.node", "wb").write(b"%d\t3\t0\t0\tBIN\n" % len(points) + odd_points.tobytes() + ending)
open("chaste.ele", "wb").write(b"%d\t4\t1\tBIN\n" % len(tets) + rows.tobytes() + ending)
open("chaste.ortho", "wb").write(b"%d\tBIN\n" % len(tets) + frames.tobytes())
note("chaste.node", odd_points, [("tetra", tets)], tags, fibres)

# openCARP, with the second end of hexahedra and prisms running both ways.
tags, fibres = carried(mixed)
CODES = {"pyramid": ("Py", 2), "hexahedron": ("Hx", 1), "wedge": ("Pr", 3)}
TURNED = {"pyramid": range(5), "hexahedron": [0, 1, 2, 3, 4, 7, 6, 5], "wedge": [0, 1, 2, 3, 5, 4]}
rows = [(kind, row[TURNED[kind]] if k % 2 else row) for kind, data in mixed for k, row in enumerate(data)]
np.savetxt("carp-text.pts", mixed_points, header=str(len(mixed_points)), comments="")
np.savetxt("carp-text.lon", fibres, header="1", comments="")
lines = [f"{CODES[kind][0]} {' '.join(map(str, row))} {tag}\n" for (kind, row), tag in zip(rows, tags)]
open("carp-text.elem", "w").write(f"{len(rows)}\n" + "".join(lines))
note("carp-text.pts", mixed_points, mixed, tags, fibres)
for name, order, shift in [("carp", "<", 0), ("carp-big", ">", 1)]:
    head = lambda *counts: (" ".join(map(str, counts)) + f" {shift} 666").encode().ljust(1024, b"\0")
    number = lambda kind: CODES[kind][1] + shift * (kind != "hexahedron")
    records = np.concatenate([[number(kind), *row, tag] for (kind, row), tag in zip(rows, tags)])
    open(f"{name}.bpts", "wb").write(head(len(mixed_points)) + mixed_points.astype(order + "f4").tobytes())
    open(f"{name}.belem", "wb").write(head(len(rows)) + records.astype(order + "i4").tobytes())
    open(f"{name}.blon", "wb").write(head(1, len(rows)) + fibres.astype(order + "f4").tobytes())
    note(f"{name}.bpts", mixed_points, mixed, tags, fibres)

np.savetxt("scirun-text.pts", odd_points)
np.savetxt("scirun-text.tet", tets + 1, "%d")
note("scirun-text.pts", odd_points, [("tetra", tets)])

# The same block as voxels, whose nodes are numbered with x fastest.
ordered = points[np.lexsort(points.T)]
voxels = np.array([(i, j, k) for k, j, i in itertools.product(range(2), range(2), range(4))])
tags, fibres = carried([("voxel", voxels)])


def note_voxels(name, place, *carried):
    note(name, place(ordered - 0.5), [("voxel", [[0]])], *carried)
    expected[name]["centres"] = place(voxels).ravel().tolist()


np.savetxt("voxels-text.bbg", np.column_stack([voxels + 1, tags, fibres]), ["%d"] * 4 + ["%.9f"] * 3)
note_voxels("voxels-text.bbg", lambda at: at + 1, tags, fibres)
for name, side in [("voxels-text.alg", 0.5), ("whole-sides.alg", 1)]:
    np.savetxt(name, np.column_stack([voxels + 0.5, np.full((16, 3), side), tags]), "%g", ",")
    note_voxels(name, lambda at: at + 0.5)


def nifti(order, codes, frames, sign=1):
    header = bytearray(352)
    fields = [(0, "i", [348]), (40, "8h", [3, 6, 2, 2, 1, 1, 1, 1]), (70, "2h", [4, 16]), (123, "B", [10])]
    fields += [(76, "4f", [sign, 1, 2, 0.5]), (108, "f", [352]), (252, "2h", codes), (256, "18f", frames)]
    for offset, kinds, values in fields + [(344, "4s", [b"n+1"])]:
        struct.pack_into(order + kinds, header, offset, *values)
    return bytes(header) + np.pad(tags.reshape(2, 2, 4), [(0, 0), (0, 0), (0, 2)]).astype(order + "i2").tobytes()


open("plain.nii", "wb").write(nifti("<", [0, 0], [0] * 18))
note_voxels("plain.nii", lambda at: at * [1, 2, 0.5], tags)
open("affine.nii.gz", "wb").write(gzip.compress(nifti(">", [0, 1], [0] * 6 + [-1, 0, 0, 7, 0, 0, 2, 8, 0, 0.5, 0, 9])))
note_voxels("affine.nii.gz", lambda at: at[:, [0, 2, 1]] * [-1, 2, 0.5] + [7, 8, 9], tags)
# A quarter turn about z, with the third axis mirrored.
open("turned.nii", "wb").write(nifti("<", [1, 0], [0, 0, 0.5**0.5, 7, 8, 9] + [0] * 12, -1))
note_voxels("turned.nii", lambda at: at[:, [1, 0, 2]] * [-2, 1, -0.5] + [7, 8, 9], tags)

fibres = np.reshape(expected["tet-HDF.xdmf"]["fibres"], (-1, 3))
np.save("by-columns.npy", np.asfortranarray(-3 * fibres).astype(">f8", order="F"))
np.save("tags.npy", np.arange(len(tets), dtype="u1"))
print(json.dumps(expected))
