/** Cells that are stepped on an OpenCL device. */
import { brief, InputError } from "../input/error.ts";
import type { RbKernel } from "../native/bindings/device.ts";
import { RB_BLOCK } from "../native/bindings/stepper.ts";
import { remembered } from "../native/cache.ts";
import { DeviceProcessor } from "../native/device/processor.ts";
import { HOST, type Processor } from "../native/processor.ts";
import { openclSource, type Precision } from "./codegen/opencl.ts";
import { type MembraneFields, Population } from "./population.ts";
import { survey } from "./single/survey.ts";
import type { CellStepper } from "./stepper.ts";
import { beatError, steppedBeat } from "./trial.ts";

const NO_FAILURE = 2 ** 31 - 1;
/** The share of a beat's amplitude by which single precision may move it. */
const HARMLESS = 0.002;

/** What a run puts on the device. */
export class Offload implements Disposable {
  readonly device: DeviceProcessor = new DeviceProcessor();
  /** Where the fields are: with only the `cells` on the device, they cross at every step. */
  readonly processor: Processor;

  constructor(readonly what: "cells" | "all", readonly precision: Precision) {
    this.processor = what === "all" ? this.device : HOST;
  }

  /** As `new Population`. A model that mixed precision would change is refused. */
  population(stepper: CellStepper, points: Int32Array): Population {
    if (this.precision === "mixed") refuseSingles(stepper, this.device.device.name);
    return new DevicePopulation(stepper, points, this);
  }

  [Symbol.dispose](): void {
    this.device[Symbol.dispose]();
  }
}

class DevicePopulation extends Population {
  readonly #kernel: RbKernel;
  readonly #failed = Int32Array.of(NO_FAILURE);
  #current: "host" | "device" = "host";

  constructor(stepper: CellStepper, points: Int32Array, private readonly offload: Offload) {
    super(stepper, points.slice());
    const program = offload.device.device.program(
      ...openclSource(stepper.scheme, offload.precision),
    );
    this.#kernel = program("step_cells");
  }

  override get states(): Float64Array {
    if (this.#current === "device") this.offload.device.fetch(super.states);
    this.#current = "host";
    return super.states;
  }

  override step(
    fields: MembraneFields,
    time: number,
    gateStep: number,
    step: number,
    count = this.points.length,
  ): number {
    const { offload: { device, processor }, points } = this, failed = this.#failed;
    const { voltage, midpoint, stimulus, rate } = fields, crossing = processor !== device;
    if (count === 0) return -1;
    // The points ascend, so no entry beyond the last one's is used.
    const used = (array: Float64Array) => array.subarray(0, points[count - 1] + 1);
    // The rate goes too, since it comes back whole and other cells may have their entries in it.
    if (crossing) [voltage, midpoint, rate].forEach((array) => device.store(used(array)));
    device.store(used(stimulus));
    const arrays = [points, this.#onDevice(), voltage, midpoint, stimulus.length, stimulus, rate];
    device.run(this.#kernel, count, count, ...arrays, time, gateStep, step, failed);
    if (crossing) device.fetch(used(rate));
    device.fetch(failed);
    const [cell] = failed;
    if (cell === NO_FAILURE) return -1;
    device.store(failed.fill(NO_FAILURE));
    return cell;
  }

  override spare(): Population {
    return new DevicePopulation(this.stepper, this.points.map((_, cell) => cell), this.offload);
  }

  override pack(count: number, cells: Int32Array, spare: this, back: boolean): void {
    const { device } = this.offload, width = this.stepper.model.states.length - 1;
    device.store(cells.subarray(0, count));
    const states = [this.#onDevice(), spare.#onDevice()];
    device.loop("pack_states", count, cells, width, RB_BLOCK, ...states, Number(back));
  }

  /** The name of the states on the device, whose copy is made the current one. */
  #onDevice(): Float64Array {
    if (this.#current === "host") this.offload.device.store(super.states);
    this.#current = "device";
    return super.states;
  }
}

/** Compares a lone cell's beat in mixed precision with the host's. */
function refuseSingles(stepper: CellStepper, deviceName: string): void {
  const ingredients = [stepper.identity, deviceName, ...openclSource(stepper.scheme, "mixed")];
  const error = remembered<number | null>("singles", ingredients, () => {
    using offload = new Offload("cells", "mixed");
    const { voltages: { length }, pulse } = survey(stepper.model);
    const step = 1 / Math.ceil(1 / Math.min(0.02, stepper.longestStep / 2));
    const lone = new DevicePopulation(stepper, Int32Array.of(0), offload);
    const [mixed, exact] = [lone, undefined].map((cell) =>
      steppedBeat(stepper, step, length - 1, (time) => time < 1 ? pulse : 0, cell).voltages
    );
    return beatError(mixed, exact);
  });
  if (error !== null && error <= HARMLESS) return;
  const outcome = error ? `is off by ${brief(100 * error, 2)}% of its amplitude` : "breaks down";
  const problem = `cannot be mixed: a trial beat of ${stepper.model.name} then ${outcome}.`;
  throw new InputError(problem, { key: ["method", "precision"] });
}
