/**
 * Phase maps and the tracks of spiral tips. The phase is the angle of the voltage now and the
 * voltage a delay ago, around a level (Gray, Pertsov and Jalife 1998, Nature 392:75).
 */
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { Halo } from "../../native/halo.ts";
import { Route } from "../../native/route.ts";
import type { Physics } from "../../physics/physics.ts";
import { duration, length, voltage } from "../../scenario/quantities.ts";
import type { FileMark } from "../checkpoint/rollback.ts";
import { csvHeader, csvRow } from "../csv.ts";
import { TextFile } from "../text-file.ts";
import { periodOf } from "../traces.ts";
import { PIERCING_WIDTH, Piercings } from "./piercings.ts";
import { follow, type TracksState } from "./tracks.ts";

export const reentrySchema = z.strictObject({
  delay: duration.default(5),
  level: voltage.default(-40),
  reach: length.default(10),
});

export type ReentrySettings = z.output<typeof reentrySchema>;

export interface ReentryState extends TracksState {
  sampled: number;
  lastSeenMs: number | null;
  mark?: FileMark;
}

export class Reentry {
  /** The last two samples of the voltage less the level, for each owned point. */
  readonly samples: { latest: Float64Array; earlier: Float64Array };
  readonly #piercings: Piercings;
  /** The rotors are known on rank 0 only. */
  #state: ReentryState;
  #file?: TextFile;

  /** Collective. */
  constructor(
    private readonly physics: Physics,
    private readonly settings: ReentrySettings,
    saved?: ReentryState,
  ) {
    const { mesh } = physics.space;
    if (mesh.dimension < 2) {
      throw new InputError("needs a surface or a volume.", { key: ["reentry"] });
    }
    this.#piercings = new Piercings(mesh);
    this.samples = { latest: this.#now(), earlier: this.#now() };
    this.#state = saved ??
      { rotors: [], started: 0, sampled: physics.clock.time, lastSeenMs: null };
  }

  /** For rank 0. */
  writeTo(folder: string): void {
    const heading = csvHeader(["time_ms", "track", "x_mm", "y_mm", "z_mm", "sense"]);
    this.#file = new TextFile(join(folder, "tips.csv"), heading, this.#state.mark);
  }

  /** Takes a sample if a delay has passed. Collective. */
  record(): void {
    const { clock: { time }, space: { mesh } } = this.physics, { delay, reach } = this.settings;
    if (periodOf(time, delay) <= periodOf(this.#state.sampled, delay)) return;
    const { latest, earlier } = this.samples;
    earlier.set(latest);
    latest.set(this.#now());
    using halo = new Halo(mesh.comm, mesh.owned, mesh.ghosts);
    const [a, b] = [latest, earlier].map((owned) => {
      const vector = halo.vector();
      vector.set(owned);
      return halo.update(vector);
    });
    const own = this.#piercings.find(a, b), toRoot = new Int32Array(own.length / PIERCING_WIDTH);
    const tracks = follow(
      this.#state,
      new Route(mesh.comm, toRoot).send(own, PIERCING_WIDTH),
      reach,
    );
    const lastSeenMs = tracks.rotors.length ? Number(time.toPrecision(12)) : this.#state.lastSeenMs;
    this.#state = { ...tracks, sampled: time, lastSeenMs };
    for (const { track, sense, points } of tracks.rotors) {
      for (const point of points) this.#file?.add(csvRow(time, [track, ...point, sense]));
    }
  }

  /** From −π to π: it falls through a beat, from the upstroke near π/2 to rest at −3π/4. */
  phase(): Float64Array {
    return this.#now().map((now, point) => Math.atan2(now, this.samples.earlier[point]));
  }

  /** Collective. */
  summary(): { rotors: number; tracks: number; lastSeenMs: number | null } {
    const { rotors, started, lastSeenMs } = this.#state, { comm } = this.physics.space.team;
    return comm.broadcast({ rotors: rotors.length, tracks: started, lastSeenMs });
  }

  flush(least: number): void {
    this.#file?.flush(least);
  }

  save(): ReentryState {
    return { ...this.#state, mark: this.#file?.mark() };
  }

  #now(): Float64Array {
    const { physics, settings: { level } } = this;
    physics.processor?.fetch(physics.voltage);
    return physics.voltage.map((v, point) => physics.carriesMembrane(point) ? v - level : NaN);
  }
}
