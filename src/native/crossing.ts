/** How values cross between TypeScript and C. The generated bindings are built from these. */
import { RunError } from "../input/error.ts";

export type NumberArray = Int32Array | Float32Array | Float64Array;

/** Where C stores a handle that it creates. */
export class Slot<Name> {
  readonly bits = new BigUint64Array(1);

  get handle(): Deno.PointerObject<Name> {
    return Deno.UnsafePointer.create<Name>(this.bits[0])!;
  }
}

/** An array as C borrows it, without a copy. An empty one arrives as null. */
export function lent(array: ArrayBufferView): Uint8Array<ArrayBuffer> | null {
  return array.byteLength === 0 ? null : array as Uint8Array<ArrayBuffer>;
}

export function toCString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

export function fromCString(pointer: Deno.PointerValue): string {
  return pointer === null ? "" : Deno.UnsafePointerView.getCString(pointer);
}

/** Turns a failed status into an exception. */
export function check(status: number, message: () => Deno.PointerValue): void {
  if (status !== 0) throw new RunError(fromCString(message()));
}
