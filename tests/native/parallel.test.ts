import { deepEqual, equal, throws } from "node:assert/strict";
import { InputError, RunError } from "rheobase";
import { Comm } from "../../src/native/comm.ts";
import { Halo } from "../../src/native/halo.ts";
import { Hdf5Writer } from "../../src/native/hdf5.ts";
import { Matrix } from "../../src/native/matrix.ts";
import { evenOffsets, RemoteRows } from "../../src/native/route.ts";
import { close } from "../fixtures.ts";

const comm = Comm.world(), { rank, size } = comm;

/** The rows 3 xᵢ − xᵢ₋₁ − xᵢ₊₁ on a ring with `n` points for each rank. */
function ring(n) {
  const ranks = Int32Array.of((rank + size - 1) % size, (rank + 1) % size);
  using halo = new Halo(comm, n, { ranks, indices: Int32Array.of(n - 1, 0) });
  const [before, after] = size > 1 ? [n, n + 1] : [n - 1, 0];
  const rows = Array.from(
    { length: n },
    (_, i) => [i, i ? i - 1 : before, i < n - 1 ? i + 1 : after],
  );
  const starts = Int32Array.from({ length: n + 1 }, (_, i) => 3 * i);
  const values = Float64Array.from(rows.flatMap(() => [3, -1, -1]));
  return new Matrix(halo, { starts, columns: Int32Array.from(rows.flat()) }, values);
}

Deno.test("an error on one rank becomes the same error on all", () => {
  const fault = () => {
    if (rank === size - 1) throw new InputError("is wrong.", { file: "a.pts", line: 3 });
  };
  throws(() => comm.agree(fault), { name: "InputError", message: "a.pts:3: is wrong." });
});

Deno.test("any rank reads any row of a distributed table", () => {
  const offsets = evenOffsets(10, size), first = offsets[rank];
  const squares = Int32Array.from(
    { length: offsets[rank + 1] - first },
    (_, i) => (first + i) ** 2,
  );
  const wanted = Int32Array.of(9, rank, 5, 9);
  deepEqual([...new RemoteRows(comm, offsets, wanted).read(squares)], [81, rank ** 2, 25, 81]);
});

for (const preconditioner of ["jacobi", "block-icc", "boomeramg"]) {
  Deno.test(`CG with ${preconditioner} divides a Fourier mode by its eigenvalue`, () => {
    const n = 40, angle = 2 * Math.PI / (n * size), x = new Float64Array(n);
    const b = x.map((_, i) => Math.cos(angle * (rank * n + i)));
    using matrix = ring(n);
    using solver = matrix.solver({ method: "cg", preconditioner, relative: 1e-12, absolute: 0 });
    solver.solve(b, x);
    x.forEach((value, i) => close(value, b[i] / (3 - 2 * Math.cos(angle)), 1e-10));
    equal(solver.method, "cg");
  });
}

Deno.test("PETSc's and HDF5's errors become exceptions", () => {
  using matrix = ring(4);
  const settings = { method: "cg", preconditioner: "jacobi", relative: 1e-8, absolute: 0 };
  throws(() => matrix.solver({ ...settings, method: "guess" }), {
    name: "RunError",
    message: /guess/,
  });
  using solver = matrix.solver(settings);
  throws(
    () => solver.solve(new Float64Array(4).fill(NaN), new Float64Array(4)),
    /did not converge/,
  );
  throws(() => new Hdf5Writer(Comm.self(), "/no/such/folder/a.h5"), RunError);
});
