#!/usr/bin/env node
// A port of refdarp to JavaScript, written from spec/ alone. Comments cite its rule ids.
// It needs Node.js 18 or later and no package. spec/guide/port.md walks through it.
//
//     refdarp verify -- node tools/ports/refdarp.js

"use strict";

const readline = require("node:readline");

// ---- 1. The problem ----

const TOLERANCE = 1e-6; // PROB-6
const LARGEST = 1e9; // PROB-3

/** Input that the specification refuses, with the code that it gives. */
class Refusal extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

function demand(holds, code, message) {
  if (!holds) throw new Refusal(code, message);
}

/** PROB-6 */
function excess(value, limit) {
  return value - limit > TOLERANCE ? value - limit : 0;
}

/** first, first + 1, ..., last */
function range(first, last) {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** PROB-3 */
function checkInstance(data) {
  const { earliest, latest, service, load, coordinates, max_ride: maxRide } = data;
  const n = maxRide.length;
  const perNode = (list) => list.length === 2 * n + 1;
  const isPair = (list) => list.length === 2;
  const isCount = (value) => Number.isInteger(value) && value >= 1;
  const matrices = [data.time_matrix, data.cost_matrix].filter(Boolean);
  const rows = matrices.flat();
  const points = coordinates ?? [];

  demand(n > 0, "bad-shape", "there is no request");
  demand(coordinates || data.time_matrix, "bad-shape", "there are no travel times");
  demand(
    [earliest, latest, service, load, coordinates, ...matrices, ...rows].every(
      (list) => !list || perNode(list),
    ),
    "bad-shape",
    "a list does not have one entry a node",
  );
  demand([...points, data.return_window].every(isPair), "bad-shape", "a pair is expected");

  const amounts = [[data.max_duration], maxRide, service, ...rows];
  const others = [[data.vehicles, data.capacity], earliest, latest, load, data.return_window];
  const all = (lists, test) => lists.every((list) => list.every(test));
  demand(
    all([...amounts, ...others, ...points], (value) => Math.abs(value) <= LARGEST),
    "out-of-range",
    "a number is beyond 1e9",
  );
  demand(isCount(data.vehicles) && isCount(data.capacity), "bad-fleet", "K and Q count from 1");
  demand(load[0] === 0 && service[0] === 0, "bad-depot", "the depot has a load or a service");
  demand(all(amounts, (value) => value >= 0), "negative-value", "a time or a cost is negative");
  demand(
    earliest.every((opens, node) => opens <= latest[node]) &&
      data.return_window[0] <= data.return_window[1],
    "reversed-window",
    "a window ends before it starts",
  );
  demand(
    range(1, n).every((i) => isCount(load[i]) && load[n + i] === -load[i]),
    "bad-load",
    "a delivery must take off the whole number that its pickup put on",
  );
}

/** PROB-1 */
class Instance {
  constructor(data) {
    checkInstance(data);
    this.n = data.max_ride.length;
    this.vehicles = data.vehicles;
    this.capacity = data.capacity;
    this.maxDuration = data.max_duration;
    this.maxRide = Float64Array.from([0, ...data.max_ride]); // by request, from 1
    this.earliest = Float64Array.from(data.earliest);
    this.latest = Float64Array.from(data.latest);
    this.service = Float64Array.from(data.service);
    this.load = Float64Array.from(data.load);
    [this.returnOpens, this.returnCloses] = data.return_window;
    this.x = Float64Array.from(data.coordinates ?? [], (point) => point[0]);
    this.y = Float64Array.from(data.coordinates ?? [], (point) => point[1]);
    this.timeMatrix = data.time_matrix;
    this.costMatrix = data.cost_matrix;
  }

  /** PROB-2. Math.hypot would round differently. */
  time(from, to) {
    if (this.timeMatrix) return this.timeMatrix[from][to];
    const dx = this.x[from] - this.x[to];
    const dy = this.y[from] - this.y[to];
    return Math.sqrt(dx * dx + dy * dy);
  }

  cost(from, to) {
    return this.costMatrix ? this.costMatrix[from][to] : this.time(from, to);
  }
}

/** The entries as a set, if each is in 1..most and none repeats (PROB-4, INS-2). */
function distinct(entries, most, noun) {
  const seen = new Set();
  for (const entry of entries) {
    const known = Number.isInteger(entry) && entry >= 1 && entry <= most;
    demand(known, `unknown-${noun}`, `there is no such ${noun}`);
    demand(!seen.has(entry), `repeated-${noun}`, `a ${noun} stands twice`);
    seen.add(entry);
  }
  return seen;
}

/** PROB-4 */
function checkTrip({ n }, trip) {
  demand(trip.length > 0, "empty-list", "there is no stop");
  const stops = distinct(trip, 2 * n, "node");
  const paired = trip.every((node) => stops.has(node > n ? node - n : node + n));
  demand(paired, "missing-node", "a request has only one of its nodes");
  for (const node of trip) {
    stops.delete(node);
    demand(node <= n || !stops.has(node - n), "delivery-before-pickup", "a delivery is too early");
  }
}

/** PROB-5 */
function checkNodeList(instance, nodes) {
  checkTrip(instance, nodes);
  demand(nodes.length === 2 * instance.n, "missing-node", "a request is absent");
}

/** PROB-7 */
function tripCost(instance, trip) {
  return [...trip, 0].reduce((sum, node, k) => sum + instance.cost(trip[k - 1] ?? 0, node), 0);
}

// ---- 2.1 Evaluating a trip ----

const CRITERIA = ["TRT", "TD", "TWT", "VTW", "VRT", "VC", "VTD"];
const TD = CRITERIA.indexOf("TD");
const FIRST_VIOLATION = CRITERIA.indexOf("VTW");

/** EVAL-8 */
function isFeasible(z) {
  return z.every((value, index) => index < FIRST_VIOLATION || value === 0);
}

/** Evaluates trips one after another in the same columns, which are indexed by position. */
class Evaluator {
  constructor(instance, reading) {
    demand(["standard", "paper"].includes(reading), "unknown-reading", "there is no such reading");
    this.instance = instance;
    this.paper = reading === "paper"; // EVAL-9
    this.end = 0; // the position of the return, q + 1
    const size = 2 * instance.n + 2;
    this.node = new Int32Array(size);
    this.boarded = new Int32Array(size); // by request: the position of its pickup
    for (const column of ["opens", "closes", "service", "leg", "load", "A", "W", "B", "D"]) {
      this[column] = new Float64Array(size);
    }
  }

  /** Schedules a trip that passes PROB-4, and returns its criteria z. */
  evaluate(trip) {
    this.layOut(trip);
    this.begin(0, this.opens[0]); // EVAL-1
    this.delay(0); // EVAL-3
    for (let j = 1; j < this.end; j++) {
      if (this.node[j] <= this.instance.n) this.delay(j); // EVAL-4
    }
    return this.criteria();
  }

  layOut(trip) {
    const { instance } = this;
    this.end = trip.length + 1;
    for (let k = 0; k <= this.end; k++) {
      const node = k === 0 || k === this.end ? 0 : trip[k - 1];
      this.node[k] = node;
      this.opens[k] = k === this.end ? instance.returnOpens : instance.earliest[node];
      this.closes[k] = k === this.end ? instance.returnCloses : instance.latest[node];
      this.service[k] = instance.service[node];
      if (k === 0) continue;
      this.leg[k] = instance.time(this.node[k - 1], node);
      this.load[k] = this.load[k - 1] + instance.load[node];
      if (node <= instance.n) this.boarded[node] = k;
    }
  }

  /** EVAL-1 */
  begin(j, b) {
    const { A, W, B, D, opens, service, leg, end } = this;
    if (j === 0) A[0] = b;
    B[j] = b;
    W[j] = b - A[j];
    D[j] = b + service[j];
    for (let k = j + 1; k <= end; k++) {
      A[k] = D[k - 1] + leg[k];
      B[k] = Math.max(A[k], opens[k]);
      W[k] = B[k] - A[k];
      D[k] = B[k] + service[k];
    }
  }

  /** Delays position j by its forward slack (EVAL-2), but by no more than the waits after it. */
  delay(j) {
    const { n, maxRide } = this.instance;
    const floor = this.paper && j === 0 ? -Infinity : 0; // EVAL-9
    let slack = Infinity;
    let waits = 0;
    for (let k = j; k <= this.end; k++) {
      if (k > j) waits += this.W[k];
      let margin = this.closes[k] - this.B[k];
      const request = this.node[k] - n;
      if (request > 0 && this.boarded[request] < j) {
        margin = Math.min(margin, maxRide[request] - this.ride(k));
      }
      slack = Math.min(slack, waits + Math.max(floor, margin));
    }
    this.begin(j, this.B[j] + Math.min(slack, waits));
  }

  /** EVAL-5 */
  ride(k) {
    const request = this.node[k] - this.instance.n;
    return request > 0 ? this.B[k] - this.D[this.boarded[request]] : 0;
  }

  /** EVAL-6, EVAL-7 */
  criteria() {
    const { n, maxRide, capacity, maxDuration } = this.instance;
    const { B, end } = this;
    let trt = 0, twt = 0, vtw = 0, vrt = 0, peak = 0;
    for (let k = 1; k < end; k++) {
      twt += this.W[k];
      vtw += excess(B[k], this.closes[k]);
      peak = Math.max(peak, this.load[k]);
      if (this.node[k] > n) {
        trt += this.ride(k);
        vrt += excess(this.ride(k), maxRide[this.node[k] - n]);
      }
    }
    if (!this.paper) vtw += excess(B[end], this.closes[end]); // EVAL-9
    const td = B[end] - B[0];
    return [trt, td, twt, vtw, vrt, excess(peak, capacity), excess(td, maxDuration)];
  }

  /** EVAL-5, for the trip evaluated last. */
  timetable() {
    const positions = range(0, this.end);
    const column = (name) => [name, positions.map((k) => this[name][k])];
    const columns = Object.fromEntries(["node", "A", "W", "B", "D", "load"].map(column));
    return { ...columns, R: positions.map((k) => this.ride(k)) };
  }
}

// ---- 2.2 The load along a list ----

/** LOAD-1 */
function loadsAlong(instance, nodes) {
  let aboard = 0;
  return nodes.map((node) => (aboard += instance.load[node]));
}

/** LOAD-2 */
function delimitersOf(loads) {
  return range(1, loads.length).filter((k) => loads[k - 1] === 0);
}

// ---- 2.3 Split ----

/** SPLIT-3 */
function scoreOf(left, z) {
  return [-left, ...z.map((x) => Math.floor(x * 1e6 + 0.5))];
}

function nowhereHigher(score, other) {
  return score.every((value, index) => value <= other[index]);
}

/** SPLIT-2 */
function makeLabel(node, left, z, father) {
  return { node, left, z, father, score: scoreOf(left, z) };
}

function byScore(a, b) {
  const first = a.score.findIndex((value, index) => value !== b.score[index]);
  return first < 0 ? 0 : a.score[first] - b.score[first];
}

/** SPLIT-4, SPLIT-5. After a stable sort, what dominates or equals a label stands before it. */
function undominated(candidates) {
  const kept = [];
  for (const label of candidates.sort(byScore)) {
    if (!kept.some((other) => nowhereHigher(other.score, label.score))) kept.push(label);
  }
  return kept;
}

/** SPLIT-6 */
function cutsOf(label) {
  const cuts = [];
  for (let at = label.father; at.node > 0; at = at.father) cuts.unshift(at.node);
  return cuts;
}

/** The labels on node 2n. */
function split(evaluator, nodes, feasibleOnly) {
  const { instance } = evaluator;
  const labels = new Map([[0, [makeLabel(0, instance.vehicles, CRITERIA.map(() => 0), null)]]]);
  for (const j of delimitersOf(loadsAlong(instance, nodes))) {
    const candidates = [];
    for (const [i, held] of labels) {
      const fathers = held.filter((label) => label.left > 0); // SPLIT-2
      if (fathers.length === 0) continue;
      const weight = evaluator.evaluate(nodes.slice(i, j)); // SPLIT-1
      if (feasibleOnly && !isFeasible(weight)) continue; // SPLIT-7
      for (const father of fathers) {
        const z = father.z.map((value, index) => value + weight[index]);
        candidates.push(makeLabel(j, father.left - 1, z, father));
      }
    }
    labels.set(j, undominated(candidates));
  }
  return labels.get(nodes.length);
}

// ---- 3. The insertion heuristic ----

const TIE = 1e-9; // INS-4
const SAFETY = 1e-3; // keeps the shortcut clear of the tolerance and of rounding

/** INS-1 */
function defaultOrder({ n, latest }) {
  const nodes = range(1, 2 * n).sort((a, b) => latest[a] - latest[b] || a - b);
  return [...new Set(nodes.map((node) => (node > n ? node - n : node)))];
}

/** INS-2 */
function checkOrder({ n }, order) {
  demand(distinct(order, n, "request").size === n, "missing-request", "a request is absent");
}

/** Chapter 3's shortcut: bounds on B that hold in every feasible trip. It changes no answer. */
class Shortcut {
  constructor(instance, paper) {
    const { n, earliest, latest, service, maxRide } = instance;
    this.instance = instance;
    this.departure = paper ? -Infinity : earliest[0];
    this.opens = earliest.slice();
    this.closes = latest.slice();
    for (let i = 1; i <= n; i++) {
      const reach = service[i] + maxRide[i] + SAFETY;
      this.opens[i] = Math.max(earliest[i], earliest[n + i] - reach);
      this.closes[n + i] = Math.min(latest[n + i], latest[i] + reach);
    }
  }

  /** The earliest D at `to` after leaving `from`, or Infinity if that is too late. */
  leave(from, leaves, to) {
    const begins = Math.max(leaves + this.instance.time(from, to), this.opens[to]);
    return excess(begins, this.closes[to]) > 0 ? Infinity : begins + this.instance.service[to];
  }

  /** The candidates of INS-3, in order, without those that must be late. */
  candidates(trip, pickup) {
    const delivery = pickup + this.instance.n;
    const q = trip.length;
    const found = [];
    let before = this.departure; // D after the first p1 stops
    for (let p1 = 0; p1 <= q; p1++) {
      const previous = p1 > 0 ? trip[p1 - 1] : 0;
      let riding = this.leave(previous, before, pickup); // D just before the delivery
      for (let p2 = p1; p2 <= q && riding < Infinity; p2++) {
        const last = p2 > p1 ? trip[p2 - 1] : pickup;
        let after = this.leave(last, riding, delivery);
        for (let k = p2; k < q && after < Infinity; k++) {
          after = this.leave(k > p2 ? trip[k - 1] : delivery, after, trip[k]);
        }
        if (after < Infinity) {
          const between = trip.slice(p1, p2);
          found.push([...trip.slice(0, p1), pickup, ...between, delivery, ...trip.slice(p2)]);
        }
        if (p2 < q) riding = this.leave(last, riding, trip[p2]);
      }
      if (p1 < q) before = this.leave(previous, before, trip[p1]);
    }
    return found;
  }
}

/** INS-3, INS-4: the best of the feasible candidates, or undefined. */
function bestCandidate(evaluator, candidates) {
  const found = [];
  for (const stops of candidates) {
    const z = evaluator.evaluate(stops);
    if (isFeasible(z)) found.push({ stops, duration: z[TD] });
  }
  const least = found.reduce((low, { duration }) => Math.min(low, duration), Infinity);
  return found.findLast(({ duration }) => duration - least <= TIE)?.stops;
}

/** INS-5, INS-6 */
function insertion(evaluator, order) {
  const shortcut = new Shortcut(evaluator.instance, evaluator.paper);
  const trips = [];
  let unserved = order;
  for (;;) {
    let trip = [];
    const skipped = [];
    for (const request of unserved) {
      const longer = bestCandidate(evaluator, shortcut.candidates(trip, request));
      if (longer) trip = longer;
      else skipped.push(request);
    }
    if (trip.length === 0) return { trips, unplaced: skipped };
    trips.push(trip);
    unserved = skipped;
  }
}

// ---- The protocol ----

const PROTOCOL = 1;
const FEATURES = ["matrices", "paper-reading", "validation"];

function named(z) {
  return Object.fromEntries(CRITERIA.map((name, index) => [name, z[index]]));
}

const OPERATIONS = {
  load({ instance: data, sequence }) {
    const instance = new Instance(data);
    checkTrip(instance, sequence);
    const profile = loadsAlong(instance, sequence);
    return { profile, delimiters: delimitersOf(profile) };
  },

  evaluate({ instance: data, trip, reading }) {
    const instance = new Instance(data);
    checkTrip(instance, trip);
    const evaluator = new Evaluator(instance, reading);
    const z = evaluator.evaluate(trip);
    return {
      timetable: evaluator.timetable(),
      criteria: named(z),
      cost: tripCost(instance, trip),
      feasible: isFeasible(z),
    };
  },

  dominance({ first, second }) {
    const [a, b] = [first, second].map(({ vehicles_left: left, criteria }) =>
      scoreOf(left, CRITERIA.map((name) => criteria[name])),
    );
    return { dominates: nowhereHigher(a, b) && !nowhereHigher(b, a) }; // SPLIT-4
  },

  split({ instance: data, sequence, reading, feasible_only: feasibleOnly }) {
    const instance = new Instance(data);
    checkNodeList(instance, sequence);
    const labels = split(new Evaluator(instance, reading), sequence, feasibleOnly);
    const splits = labels.map((label) => ({
      vehicles: instance.vehicles - label.left, // SPLIT-6
      criteria: named(label.z),
      feasible: isFeasible(label.z),
      cuts: cutsOf(label),
    }));
    return { splits };
  },

  insertion({ instance: data, order, reading }) {
    const instance = new Instance(data);
    if (order) checkOrder(instance, order);
    return insertion(new Evaluator(instance, reading), order ?? defaultOrder(instance));
  },
};

function answer(request) {
  if (request.op === "hello") {
    const operations = Object.keys(OPERATIONS);
    return { protocol: PROTOCOL, name: "refdarp.js", operations, features: FEATURES };
  }
  demand(Object.hasOwn(OPERATIONS, request.op), "unsupported", "there is no such operation");
  return OPERATIONS[request.op](request);
}

function parse(line) {
  try {
    return JSON.parse(line);
  } catch {
    return null;
  }
}

function reply(line) {
  const request = parse(line);
  const id = typeof request?.id === "string" ? request.id : null;
  try {
    demand(id !== null && typeof request.op === "string", "bad-request", "this is no request");
    return { id, result: answer(request) };
  } catch (error) {
    const code = error instanceof Refusal ? error.code : "internal";
    return { id, error: { code, message: error.message } };
  }
}

readline
  .createInterface({ input: process.stdin, crlfDelay: Infinity })
  .on("line", (line) => process.stdout.write(JSON.stringify(reply(line)) + "\n"));
