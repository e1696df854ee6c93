// 1. The problem, and 2.2 the load along a list.

"use strict";

const TOLERANCE = 1e-6; // PROB-6

/** PROB-6 */
function excess(value, limit) {
  return value - limit > TOLERANCE ? value - limit : 0;
}

/** first, first + 1, ..., last */
function range(first, last) {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** PROB-1, from valid data. */
class Instance {
  constructor(data) {
    this.n = data.max_ride.length;
    this.capacity = data.capacity;
    this.maxDuration = data.max_duration;
    this.maxRide = Float64Array.from([0, ...data.max_ride]); // by request, from 1
    this.earliest = Float64Array.from(data.earliest);
    this.latest = Float64Array.from(data.latest);
    this.service = Float64Array.from(data.service);
    this.load = Float64Array.from(data.load);
    [this.returnOpens, this.returnCloses] = data.return_window;
    this.coordinates = data.coordinates;
    this.timeMatrix = data.time_matrix;
    this.costMatrix = data.cost_matrix;
    // By node, the row and the column of the travel data.
    this.leaving = this.arriving = range(0, 2 * this.n);
  }

  /** PROB-2. Math.hypot would round differently. */
  time(from, to) {
    const row = this.leaving[from];
    const column = this.arriving[to];
    if (this.timeMatrix) return this.timeMatrix[row][column];
    const dx = this.coordinates[row][0] - this.coordinates[column][0];
    const dy = this.coordinates[row][1] - this.coordinates[column][1];
    return Math.sqrt(dx * dx + dy * dy);
  }

  cost(from, to) {
    if (this.costMatrix) return this.costMatrix[this.leaving[from]][this.arriving[to]];
    return this.time(from, to);
  }

  /** VC (EVAL-7) */
  overload(trip) {
    let aboard = 0;
    let peak = 0;
    for (const node of trip) peak = Math.max(peak, (aboard += this.load[node]));
    return excess(peak, this.capacity);
  }
}

/** PROB-7 */
function tripCost(instance, trip) {
  return [...trip, 0].reduce((sum, node, k) => sum + instance.cost(trip[k - 1] ?? 0, node), 0);
}

/** LOAD-1 */
function loadsAlong(instance, nodes) {
  let aboard = 0;
  return nodes.map((node) => (aboard += instance.load[node]));
}

/** LOAD-2 */
function delimitersOf(loads) {
  return range(1, loads.length).filter((k) => loads[k - 1] === 0);
}

module.exports = { excess, range, Instance, tripCost, loadsAlong, delimitersOf };
