"""The Niederer slab in Finitewave: finitewave_slab.py SPACING_MM STEP_MS LATEST_MS PROBES_JSON.

Prints the nodes, the seconds of stepping on one thread, and each probe's activation time.
"""
import json
import sys
import time

import finitewave as fw
import numpy as np

# Harmonic means of the two domains' conductivities, over the capacitance of a volume, in mm²/ms.
ALONG, ACROSS = (1 / (1 / i + 1 / e) / 1.4 for i, e in [(0.17, 0.62), (0.019, 0.24)])
SIDES, STIMULUS = np.array([20, 7, 3]), 50000 / 1400
START = dict(
    u=-85.23, m=0.00172, h=0.7444, j=0.7045, xr1=0.00621, xr2=0.4712, xs=0.0095, r=2.42e-8,
    s=0.999998, d=3.373e-5, f=0.7888, f2=0.9755, fcass=0.9953, rr=0.9073, cai=0.000126,
    casr=3.64, cass=0.00036, nai=8.604, ki=136.89,
)


class Slab(fw.TenTusscherPanfilov2006):
    """Nodes are the centres of cubes, inside a layer of empty ones. A probe reads the nearest."""

    def __init__(self, spacing, step, latest, probes):
        super().__init__()
        self.dr, self.dt, self.t_max, self.D_model, self.prog_bar = spacing, step, latest, ALONG, False
        for name, value in START.items():
            setattr(self, f"init_{name}", value)
        self.cells = np.rint(SIDES / spacing).astype(int)
        self.cardiac_tissue = fw.CardiacTissue(tuple(self.cells + 2))
        self.cardiac_tissue.fibers = np.zeros((*(self.cells + 2), 3))
        self.cardiac_tissue.fibers[..., 0] = 1
        self.stencil = self.select_stencil(self.cardiac_tissue)
        self.stencil.D_ac = ACROSS / ALONG
        self.stim_sequence = fw.StimSequence()
        corner = [0, 1 + round(1.5 / spacing)] * 3
        self.stim_sequence.add_stim(fw.StimCurrentCoord(0, STIMULUS, 2, *corner))
        self.probes = tuple(1 + np.minimum(np.array(probes) // spacing, self.cells - 1).astype(int).T)
        self.activations = np.full(len(probes), np.nan)

    def check_termination(self):
        now, before = self.u[self.probes], self.u_new[self.probes]
        new = np.isnan(self.activations) & (now >= 0)
        self.activations[new] = self.t - self.dt * now[new] / (now[new] - before[new])
        return not np.isnan(self.activations).any()


spacing, step, latest, probes = map(json.loads, sys.argv[1:])
slab = Slab(spacing, step, step, probes)
# Each model compiles its own kernel, in its first step.
slab.run(num_of_threads=1)
slab.t_max = latest
started = time.perf_counter()
slab.run(initialize=False, num_of_threads=1)
print(json.dumps({
    "nodes": int(slab.cells.prod()),
    "seconds": time.perf_counter() - started,
    "activations": [None if np.isnan(t) else t for t in slab.activations],
}))
