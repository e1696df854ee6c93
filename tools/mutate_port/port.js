// Loads a private copy of the JavaScript port, with edits.

"use strict";

const fs = require("node:fs");
const path = require("node:path");

const FOLDER = path.join(__dirname, "..", "ports", "js");
const SOURCES = Object.fromEntries(
  fs.readdirSync(FOLDER).map((file) => [file, fs.readFileSync(path.join(FOLDER, file), "utf8")]),
);

/** Returns the edited port's function from a line of request to its reply. */
function load(edits) {
  const sources = { ...SOURCES };
  for (const { file, start, end, text } of [...edits].sort((a, b) => b.start - a.start)) {
    sources[file] = sources[file].slice(0, start) + text + sources[file].slice(end);
  }
  const modules = {};
  const requireCopy = (name) => {
    const file = path.basename(name);
    if (!modules[file]) {
      modules[file] = {};
      new Function("require", "module", sources[file])(requireCopy, modules[file]);
    }
    return modules[file].exports;
  };
  return requireCopy("protocol.js").reply;
}

module.exports = { SOURCES, load };
