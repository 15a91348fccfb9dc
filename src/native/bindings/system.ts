// Generated from ffi/include/system.h by scripts/bindgen.ts. Do not edit.
import { fromCString, toCString } from "../crossing.ts";

export interface SystemLibrary {
  /** From now on SIGINT, SIGTERM and SIGUSR1 are only noted, but for a second SIGINT. A limit on the
   * size of files becomes an error in place of a signal. */
  signalsCatch(): void;
  /** The number of the last signal that was caught, or 0. */
  signalsCaught(): number;
  /** Puts back the handlers that rb_signals_catch found. Once a signal is caught, all stays as it is.
   */
  signalsRelease(): void;
  /** Makes sure that a file can grow to `bytes`, where its file system can promise that. Returns the
   * reason why not, or an empty string. */
  fileReserve(path: string, bytes: number): string;
  /** Locks a file or a folder until rb_file_unlock or the end of the process. Returns what to pass
   * to that; -1 if another holds the lock; or -2 if the file system has no locks. */
  fileLock(path: string): number;
  fileUnlock(descriptor: number): void;
}

export function openSystem(path: string): SystemLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_signals_catch: { parameters: [], result: "void" },
    rb_signals_caught: { parameters: [], result: "i32" },
    rb_signals_release: { parameters: [], result: "void" },
    rb_file_reserve: { parameters: ["buffer", "f64"], result: "pointer" },
    rb_file_lock: { parameters: ["buffer"], result: "i32" },
    rb_file_unlock: { parameters: ["i32"], result: "void" },
  });
  return {
    signalsCatch: () => symbols.rb_signals_catch(),
    signalsCaught: () => symbols.rb_signals_caught(),
    signalsRelease: () => symbols.rb_signals_release(),
    fileReserve: (path, bytes) => fromCString(symbols.rb_file_reserve(toCString(path), bytes)),
    fileLock: (path) => symbols.rb_file_lock(toCString(path)),
    fileUnlock: (descriptor) => symbols.rb_file_unlock(descriptor),
  };
}
