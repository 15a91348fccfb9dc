// Generated from ffi/include/device.h by scripts/bindgen.ts. Do not edit.
import { check, fromCString, type Slot, toCString } from "../crossing.ts";

export type RbProgram = Deno.PointerObject<"RbProgram">;
export type RbKernel = Deno.PointerObject<"RbKernel">;
export type RbBuffer = Deno.PointerObject<"RbBuffer">;
export const RB_GROUP = 64;

export interface DeviceLibrary {
  /** The cause of the last failure. */
  errorMessage(): string;
  /** A line for each device that has double precision: "gpu" or "other", a tab, and its name. */
  deviceList(): string;
  /** Takes the device on line `index` of the list, for the life of the process. */
  deviceOpen(index: number): void;
  /** The program lasts as long as the process, and so do its kernels. */
  programBuild(source: string, options: string, program: Slot<"RbProgram">): void;
  kernelCreate(program: RbProgram, name: string, kernel: Slot<"RbKernel">): void;
  kernelSetNumber(kernel: RbKernel, index: number, value: number): void;
  kernelSetBuffer(kernel: RbKernel, index: number, buffer: RbBuffer): void;
  /** Queues `groups` groups of work items, and returns at once. */
  kernelRun(kernel: RbKernel, groups: number): void;
  /** Sizes may pass 2^31, so are doubles. */
  bufferCreate(bytes: number, buffer: Slot<"RbBuffer">): void;
  /** Both wait for all that is queued. */
  bufferWrite(buffer: RbBuffer, bytes: number, data: ArrayBufferView): void;
  bufferRead(buffer: RbBuffer, bytes: number, data: ArrayBufferView): void;
  bufferDestroy(buffer: RbBuffer): void;
}

export function openDevice(path: string): DeviceLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_error_message: { parameters: [], result: "pointer" },
    rb_device_list: { parameters: [], result: "pointer" },
    rb_device_open: { parameters: ["i32"], result: "i32" },
    rb_program_build: { parameters: ["buffer", "buffer", "buffer"], result: "i32" },
    rb_kernel_create: { parameters: ["pointer", "buffer", "buffer"], result: "i32" },
    rb_kernel_set_number: { parameters: ["pointer", "i32", "f64"], result: "i32" },
    rb_kernel_set_buffer: { parameters: ["pointer", "i32", "pointer"], result: "i32" },
    rb_kernel_run: { parameters: ["pointer", "i32"], result: "i32" },
    rb_buffer_create: { parameters: ["f64", "buffer"], result: "i32" },
    rb_buffer_write: { parameters: ["pointer", "f64", "buffer"], result: "i32" },
    rb_buffer_read: { parameters: ["pointer", "f64", "buffer"], result: "i32" },
    rb_buffer_destroy: { parameters: ["pointer"], result: "i32" },
  });
  return {
    errorMessage: () => fromCString(symbols.rb_error_message()),
    deviceList: () => fromCString(symbols.rb_device_list()),
    deviceOpen: (index) => check(symbols.rb_device_open(index), symbols.rb_error_message),
    programBuild: (source, options, program) =>
      check(
        symbols.rb_program_build(toCString(source), toCString(options), program.bits),
        symbols.rb_error_message,
      ),
    kernelCreate: (program, name, kernel) =>
      check(
        symbols.rb_kernel_create(program, toCString(name), kernel.bits),
        symbols.rb_error_message,
      ),
    kernelSetNumber: (kernel, index, value) =>
      check(symbols.rb_kernel_set_number(kernel, index, value), symbols.rb_error_message),
    kernelSetBuffer: (kernel, index, buffer) =>
      check(symbols.rb_kernel_set_buffer(kernel, index, buffer), symbols.rb_error_message),
    kernelRun: (kernel, groups) =>
      check(symbols.rb_kernel_run(kernel, groups), symbols.rb_error_message),
    bufferCreate: (bytes, buffer) =>
      check(symbols.rb_buffer_create(bytes, buffer.bits), symbols.rb_error_message),
    bufferWrite: (buffer, bytes, data) =>
      check(symbols.rb_buffer_write(buffer, bytes, data), symbols.rb_error_message),
    bufferRead: (buffer, bytes, data) =>
      check(symbols.rb_buffer_read(buffer, bytes, data), symbols.rb_error_message),
    bufferDestroy: (buffer) => check(symbols.rb_buffer_destroy(buffer), symbols.rb_error_message),
  };
}
