/** This process's OpenCL device. Nothing is compiled or loaded until one is asked for. */
import { messageOf, RunError } from "../../input/error.ts";
import { type DeviceLibrary, openDevice, type RbKernel } from "../bindings/device.ts";
import { compile } from "../compiler.ts";
import { Slot } from "../crossing.ts";

const INSTALL = "On Debian, install ocl-icd-opencl-dev and your card's driver, or pocl-opencl-icd.";
const LOCAL_RANKS = ["OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID", "SLURM_LOCALID"];

function openLibrary(): DeviceLibrary {
  try {
    const recipe = { name: "opencl", folder: "opencl", libraries: ["-lOpenCL"] };
    return openDevice(compile({ ...recipe, flags: ["-O2", "-Wl,-Bsymbolic"] }));
  } catch (error) {
    throw new RunError(`OpenCL is missing. ${INSTALL}\n${messageOf(error)}`);
  }
}

/** The ranks of one machine take its GPUs in turn, or else its other devices. */
function chooseDevice(list: string): { index: number; name: string } {
  const all = list.split("\n").filter(Boolean).map((line, index) => {
    const [kind, name] = line.split("\t");
    return { index, kind, name };
  });
  if (all.length === 0) throw new RunError(`No OpenCL device has double precision. ${INSTALL}`);
  const wanted = Deno.env.get("RHEOBASE_DEVICE") ?? "";
  const named = all.filter(({ name }) => name.toLowerCase().includes(wanted.toLowerCase()));
  if (named.length === 0) {
    const names = all.map(({ name }) => name).join("; ");
    throw new RunError(`RHEOBASE_DEVICE is "${wanted}", which is in none of: ${names}.`);
  }
  const gpus = named.filter(({ kind }) => kind === "gpu"), best = gpus.length ? gpus : named;
  const rank = Number(LOCAL_RANKS.map((name) => Deno.env.get(name)).find(Boolean) ?? 0);
  return best[rank % best.length];
}

export class Device {
  static #opened?: Device;
  readonly library: DeviceLibrary = openLibrary();
  readonly name: string;
  readonly #programs = new Map<string, (name: string) => RbKernel>();

  private constructor() {
    const { index, name } = chooseDevice(this.library.deviceList());
    this.library.deviceOpen(index);
    this.name = name;
  }

  static open(): Device {
    return Device.#opened ??= new Device();
  }

  /** The device, if anything has used it. */
  static get opened(): Device | undefined {
    return Device.#opened;
  }

  /** Builds a program once, and gives the way to its kernels. */
  program(source: string, options = ""): (name: string) => RbKernel {
    const key = `${options}\n${source}`, { library } = this;
    if (this.#programs.has(key)) return this.#programs.get(key)!;
    const program = new Slot<"RbProgram">(), kernels = new Map<string, RbKernel>();
    const doubles = "#pragma OPENCL EXTENSION cl_khr_fp64 : enable\n";
    library.programBuild(doubles + source, `-w ${options}`, program);
    const kernel = (name: string): RbKernel => {
      if (!kernels.has(name)) {
        const slot = new Slot<"RbKernel">();
        library.kernelCreate(program.handle, name, slot);
        kernels.set(name, slot.handle);
      }
      return kernels.get(name)!;
    };
    this.#programs.set(key, kernel);
    return kernel;
  }
}
