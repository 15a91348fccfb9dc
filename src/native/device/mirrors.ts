import { RB_GROUP, type RbBuffer, type RbKernel } from "../bindings/device.ts";
import { Slot } from "../crossing.ts";
import { Device } from "./device.ts";

/** Copies of host arrays on the device. Views that begin at one place share a copy. */
export class Mirrors implements Disposable {
  readonly device: Device = Device.open();
  /** The bytes that have crossed, either way. */
  copied = 0;
  readonly #mirrors = new Map<ArrayBufferLike, { offset: number; buffer: RbBuffer }>();

  /** Queues a kernel for at least `items` work items. */
  run(kernel: RbKernel, items: number, ...args: (number | ArrayBufferView)[]): void {
    const { library } = this.device;
    for (let k = 0; k < args.length; k++) {
      const arg = args[k];
      if (typeof arg === "number") library.kernelSetNumber(kernel, k, arg);
      else library.kernelSetBuffer(kernel, k, this.#mirror(arg));
    }
    library.kernelRun(kernel, Math.ceil(items / RB_GROUP));
  }

  /** An array that the device has not used is current already. */
  fetch(array: ArrayBufferView, bytes = array.byteLength): void {
    if (!this.#mirrors.has(array.buffer)) return;
    this.device.library.bufferRead(this.#mirror(array), bytes, array);
    this.copied += bytes;
  }

  store(array: ArrayBufferView): void {
    if (!this.#mirrors.has(array.buffer)) return;
    this.device.library.bufferWrite(this.#mirror(array), array.byteLength, array);
    this.copied += array.byteLength;
  }

  [Symbol.dispose](): void {
    for (const { buffer } of this.#mirrors.values()) this.device.library.bufferDestroy(buffer);
    this.#mirrors.clear();
  }

  #mirror({ buffer, byteOffset }: ArrayBufferView): RbBuffer {
    const known = this.#mirrors.get(buffer);
    if (known?.offset === byteOffset) return known.buffer;
    if (known) throw new Error("A view on the device must begin where its array does.");
    const whole = new Uint8Array(buffer, byteOffset), slot = new Slot<"RbBuffer">();
    this.device.library.bufferCreate(whole.length, slot);
    this.#mirrors.set(buffer, { offset: byteOffset, buffer: slot.handle });
    this.store(whole);
    return slot.handle;
  }
}
