// Runs edited ports on the lines of a file, and tells where they differ from the port as it is.
//
// Each line of input is { edits, indices, most }. The reply has up to `most` pairs of an index and
// what the edited port says there, which is null if it fails to load or runs out of time.

"use strict";

const fs = require("node:fs");
const readline = require("node:readline");
const vm = require("node:vm");
const { load } = require("./port.js");

const LINES = fs.readFileSync(process.argv[2], "utf8").split("\n");
const LEAST_MS = 500;
const SLOWDOWN = 100;

const original = load([]);
const known = [];

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A reply without the free text that the harness does not compare. */
function said(reply, index) {
  const answer = reply(LINES[index]);
  delete answer?.error?.message;
  delete answer?.result?.name;
  return JSON.stringify(answer) ?? "";
}

function baseline(index) {
  if (!known[index]) {
    const start = cpuMs();
    known[index] = { text: said(original, index), limit: LEAST_MS + SLOWDOWN * (cpuMs() - start) };
  }
  return known[index];
}

function differences({ edits, indices, most }) {
  const found = [];
  let k = 0;
  let reply, began;
  globalThis.scan = () => {
    for (; k < indices.length && found.length < most; k++) {
      const { text } = baseline(indices[k]);
      began = cpuMs();
      const other = said((reply ??= load(edits)), indices[k]);
      if (other !== text) found.push([indices[k], other]);
    }
  };
  // Only the wall clock can interrupt a loop, but the limit is on CPU time, so that a busy machine
  // changes no verdict.
  for (let timeout = 1000; ; timeout *= 2) {
    try {
      began = Infinity;
      vm.runInThisContext("scan()", { timeout });
      return found;
    } catch (error) {
      const interrupted = error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      if (interrupted && !(cpuMs() - began > known[indices[k]]?.limit)) continue;
      return [...found, [indices[k], null]];
    }
  }
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const task = JSON.parse(line);
  const originals = () => task.indices.map((index) => [index, baseline(index).text]);
  process.stdout.write(JSON.stringify(task.edits.length ? differences(task) : originals()) + "\n");
});
