// 3. The insertion heuristic.

"use strict";

const { TD, isFeasible } = require("./evaluation.js");
const { excess, range } = require("./problem.js");

const TIE = 1e-9; // INS-4
const SAFETY = 1e-3; // keeps the shortcut clear of the tolerance and of rounding

/** INS-1 */
function defaultOrder({ n, latest }) {
  const nodes = range(1, 2 * n).sort((a, b) => latest[a] - latest[b] || a - b);
  return [...new Set(nodes.map((node) => (node > n ? node - n : node)))];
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

/** INS-5: offers each request once to a trip that starts empty. */
function onePass(evaluator, unserved) {
  const shortcut = new Shortcut(evaluator.instance, evaluator.paper);
  let trip = [];
  const skipped = [];
  for (const request of unserved) {
    const longer = bestCandidate(evaluator, shortcut.candidates(trip, request));
    if (longer) trip = longer;
    else skipped.push(request);
  }
  return { trip, skipped };
}

/** INS-6 */
function insertion(evaluator, order) {
  const trips = [];
  for (let unserved = order; ; ) {
    const { trip, skipped } = onePass(evaluator, unserved);
    if (trip.length === 0) return { trips, unplaced: skipped };
    trips.push(trip);
    unserved = skipped;
  }
}

module.exports = { defaultOrder, onePass, insertion };
