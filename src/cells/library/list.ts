/** For each built-in name, a file in this folder and the constants that choose its variant. */
export const BUILT_IN = new Map<string, [file: string, constants?: Record<string, number>]>([
  ["tentusscher-2006-endo", ["tentusscher-2006.mmt", { "cell.type": 0 }]],
  ["tentusscher-2006-epi", ["tentusscher-2006.mmt", { "cell.type": 1 }]],
  ["tentusscher-2006-mid", ["tentusscher-2006.mmt", { "cell.type": 2 }]],
  ["ohara-rudy-2011-endo", ["ohara-rudy-2011.mmt", { "cell.type": 0 }]],
  ["ohara-rudy-2011-epi", ["ohara-rudy-2011.mmt", { "cell.type": 1 }]],
  ["ohara-rudy-2011-mid", ["ohara-rudy-2011.mmt", { "cell.type": 2 }]],
  ["courtemanche-1998", ["courtemanche-1998.mmt"]],
  ["luo-rudy-1991", ["luo-rudy-1991.mmt"]],
  ["trangenstein-kim-2004", ["trangenstein-kim-2004.mmt"]],
  ["beeler-reuter-1977", ["beeler-reuter-1977.mmt"]],
  ["hodgkin-huxley-1952", ["hodgkin-huxley-1952.mmt"]],
  ["bernus-2002", ["bernus-2002.mmt"]],
  ["noble-1998", ["noble-1998.mmt"]],
  ["fox-2002", ["fox-2002.mmt"]],
  ["difrancesco-noble-1985", ["difrancesco-noble-1985.mmt"]],
  ["stewart-2009", ["stewart-2009.mmt"]],
  ["bueno-orovio-2008", ["bueno-orovio-2008.mmt"]],
  ["fenton-karma-1998", ["fenton-karma-1998.mmt"]],
  ["mitchell-schaeffer-2003", ["mitchell-schaeffer-2003.mmt"]],
  ["aliev-panfilov-1996", ["aliev-panfilov-1996.mmt"]],
  ["fitzhugh-nagumo", ["fitzhugh-nagumo.mmt"]],
]);

/** Membranes with a current for each ion. Two are passive, so they are no models of tissue. */
export const MEMBRANES: typeof BUILT_IN = new Map([
  ["hodgkin-huxley-ions", ["hodgkin-huxley-ions.mmt"]],
  ["kir-pump", ["kir-pump.mmt"]],
  ["leak", ["leak.mmt"]],
]);
