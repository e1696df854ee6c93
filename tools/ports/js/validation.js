// What must be refused, and with which code.

"use strict";

const { range } = require("./problem.js");

const LARGEST = 1e9; // PROB-3
const MOST_RESOURCES = 12; // FLEET-5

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

/** The faults of PROB-3 and FLEET-5 that lie in a number or a window, whatever its field. */
function checkNumbers({ amounts, windows, others }) {
  const all = (lists, test) => lists.every((list) => list.every(test));
  const inRange = (value) => Math.abs(value) <= LARGEST;
  demand(all([...amounts, ...windows, ...others], inRange), "out-of-range", "a number is past 1e9");
  demand(all(amounts, (value) => value >= 0), "negative-value", "a time or a cost is negative");
  const inOrder = windows.every(([opens, closes]) => opens <= closes);
  demand(inOrder, "reversed-window", "a window ends before it starts");
}

/** Checks that the travel data has `size` places, and returns the rows of its matrices. */
function checkRoads({ coordinates, time_matrix: times, cost_matrix: costs }, size) {
  demand(coordinates || times, "bad-shape", "there are no travel times");
  const matrices = [times, costs].filter(Boolean);
  const rows = matrices.flat();
  checkLengths([coordinates, ...matrices, ...rows].filter(Boolean), size);
  return rows;
}

function checkLengths(lists, length) {
  demand(lists.every((list) => list.length === length), "bad-shape", "a list has a wrong length");
}

/** PROB-3 */
function checkInstance(data) {
  const { earliest, latest, service, load, vehicles, capacity } = data;
  const n = data.max_ride.length;
  demand(n > 0, "bad-shape", "there is no request");
  checkLengths([earliest, latest, service, load], 2 * n + 1);
  const rows = checkRoads(data, 2 * n + 1);
  checkNumbers({
    amounts: [[data.max_duration], data.max_ride, service, ...rows],
    windows: [...earliest.map((opens, node) => [opens, latest[node]]), data.return_window],
    others: [[vehicles, capacity], load, ...(data.coordinates ?? [])],
  });
  demand(vehicles >= 1 && capacity >= 1, "bad-fleet", "K and Q count from 1");
  demand(load[0] === 0 && service[0] === 0, "bad-depot", "the depot has a load or a service");
  demand(
    range(1, n).every((i) => load[i] >= 1 && load[n + i] === -load[i]),
    "bad-load",
    "a delivery must take off what its pickup put on",
  );
}

/** FLEET-5 */
function checkFleet(data) {
  const { types, resources, loads, place, earliest, latest, service } = data;
  const n = data.max_ride.length;
  const places = (data.time_matrix ?? data.coordinates)?.length;
  const capacities = types.map((type) => type.capacity);
  const counts = types.map((type) => type.count);
  const stops = range(1, 2 * n);
  demand(n > 0 && resources.length > 0, "bad-shape", "there is no request or no resource");
  checkLengths([place, earliest, latest, service], 2 * n + 1);
  checkLengths([loads], n);
  checkLengths([...loads, ...capacities], resources.length);
  const rows = checkRoads(data, places);
  checkNumbers({
    amounts: [types.map((type) => type.max_duration), data.max_ride, service, ...rows],
    windows: [
      ...stops.map((stop) => [earliest[stop], latest[stop]]),
      ...types.flatMap((type) => [type.shift, type.return_window]),
    ],
    others: [counts, ...capacities, ...loads, ...(data.coordinates ?? [])],
  });
  const isSomething = (amounts) => Math.min(...amounts) >= 0 && Math.max(...amounts) > 0;
  demand(
    types.length > 0 && Math.min(...counts) >= 1 && capacities.every(isSomething),
    "bad-fleet",
    "there must be a type, and each needs a vehicle and some room",
  );
  const names = new Set(resources);
  demand(
    resources.length <= MOST_RESOURCES &&
      names.size === resources.length &&
      !names.has("") &&
      data.upgrades.flat().every((name) => names.has(name)),
    "bad-resource",
    "there may be 12 resources, each with its own name, and upgrades must name them",
  );
  const used = [...stops.map((stop) => place[stop]), ...types.flatMap((t) => [t.start, t.end])];
  demand(used.every((each) => each >= 0 && each < places), "unknown-place", "no such place");
  demand(loads.every(isSomething), "bad-load", "a load is negative or empty");
}

/** The entries as a set, if each is in 1..most and none repeats (PROB-4, INS-2). */
function distinct(entries, most, noun) {
  const seen = new Set();
  for (const entry of entries) {
    const known = entry >= 1 && entry <= most;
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

/** INS-2 */
function checkOrder({ n }, order) {
  demand(distinct(order, n, "request").size === n, "missing-request", "a request is absent");
}

module.exports = {
  Refusal,
  demand,
  checkInstance,
  checkFleet,
  checkTrip,
  checkNodeList,
  checkOrder,
};
