// Prints the port's mutants and planted faults as JSON: node mutants.js FOLDER_WITH_NODE_MODULES
//
// Stryker makes the mutants. It leaves numbers alone, so each is also moved up and down here.

"use strict";

const path = require("node:path");
const { pathToFileURL } = require("node:url");
const PLANTED = require("./planted.js");
const { SOURCES, load } = require("./port.js");

const PACKAGES = path.resolve(process.argv[2], "node_modules");

function mutant(file, start, end, text, isBlock = false) {
  const source = SOURCES[file];
  const line = source.slice(0, start).split("\n").length;
  const brief = (code) => code.replace(/\s+/g, " ").slice(0, 70);
  const name = `${file}:${line}: ${brief(source.slice(start, end))}  ->  ${brief(text)}`;
  // Brackets keep an expression together, and a statement cannot have them.
  const edit = !isBlock && parses(source, start, end, `(${text})`) ? `(${text})` : text;
  return { name, planted: false, edits: [{ file, start, end, text: edit }] };
}

function parses(source, start, end, text) {
  try {
    return Boolean(new Function(source.slice(0, start) + text + source.slice(end)));
  } catch {
    return false;
  }
}

async function strykerMutants() {
  const entry = path.join(PACKAGES, "@stryker-mutator/instrumenter/dist/src/index.js");
  const { Instrumenter } = await import(pathToFileURL(entry));
  const silent = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false };
  const files = Object.entries(SOURCES).map(([name, content]) => ({ name, content, mutate: true }));
  const options = { plugins: null, excludedMutations: [], ignorers: [] };
  const { mutants } = await new Instrumenter(silent).instrument(files, options);
  return mutants.map(({ fileName, location, mutatorName, replacement }) => {
    const lines = SOURCES[fileName].split("\n");
    const offset = ({ line, column }) =>
      lines.slice(0, line).reduce((sum, each) => sum + each.length + 1, column);
    const [start, end] = [location.start, location.end].map(offset);
    return mutant(fileName, start, end, replacement, mutatorName === "BlockStatement");
  });
}

function neighbours(token) {
  if (token.type.label === "name" && token.value === "Infinity") return [1e9];
  if (token.type.label !== "num") return [];
  const { value } = token;
  return Number.isInteger(value) ? [value + 1, value - 1] : [value * 1.01, value * 0.99];
}

function numberMutants() {
  const { parse } = require(path.join(PACKAGES, "@babel/parser"));
  return Object.entries(SOURCES).flatMap(([file, source]) =>
    parse(source, { tokens: true }).tokens.flatMap((token) =>
      neighbours(token).map((value) => mutant(file, token.start, token.end, String(value))),
    ),
  );
}

function plantedFault([name, ...pairs]) {
  const edits = pairs.map(([right, text]) => {
    const places = (file) => SOURCES[file].split(right).slice(1).fill(file);
    const files = Object.keys(SOURCES).flatMap(places);
    if (files.length !== 1) throw new Error(`${name}: "${right}" must stand once in the port`);
    const start = SOURCES[files[0]].indexOf(right);
    return { file: files[0], start, end: start + right.length, text: text.replaceAll("$&", right) };
  });
  load(edits); // a fault that does not even load would prove nothing
  return { name, planted: true, edits };
}

strykerMutants().then((mutants) => {
  const all = [...PLANTED.map(plantedFault), ...mutants, ...numberMutants()];
  process.stdout.write(JSON.stringify(all));
});
