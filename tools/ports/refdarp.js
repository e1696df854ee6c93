#!/usr/bin/env node
// A port of refdarp to JavaScript, written from spec/. Each chapter has a file in js/, whose
// comments cite the rule ids. It needs Node.js 18 or later and no package.
// spec/guide/port.md walks through it.
//
//     refdarp verify -- node tools/ports/refdarp.js

"use strict";

const readline = require("node:readline");
const { reply } = require("./js/protocol.js");

readline
  .createInterface({ input: process.stdin, crlfDelay: Infinity })
  .on("line", (line) => process.stdout.write(JSON.stringify(reply(line)) + "\n"));
