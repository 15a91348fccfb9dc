/** For each built-in name, a file in this folder and the constants that choose its variant. */
export const BUILT_IN = new Map<string, [file: string, constants?: Record<string, number>]>([
  ["tentusscher-2006-endo", ["tentusscher-2006.mmt", { "cell.type": 0 }]],
  ["tentusscher-2006-epi", ["tentusscher-2006.mmt", { "cell.type": 1 }]],
  ["tentusscher-2006-mid", ["tentusscher-2006.mmt", { "cell.type": 2 }]],
  ["courtemanche-1998", ["courtemanche-1998.mmt"]],
]);
