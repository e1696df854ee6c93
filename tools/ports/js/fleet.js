// 6. Unequal vehicles.

"use strict";

const { Evaluator, isFeasible } = require("./evaluation.js");
const { onePass } = require("./insertion.js");
const { Instance } = require("./problem.js");

function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** FLEET-4: each set S of resources, with the capacity in N(S). */
function setsOf({ resources, upgrades }, capacity) {
  let sets = [[]];
  for (const r of resources.keys()) sets = [...sets, ...sets.map((set) => [...set, r])];
  return sets.map((members) => {
    const names = members.map((r) => resources[r]);
    const reach = [...names, ...upgrades.filter(([a]) => names.includes(a)).map(([, b]) => b)];
    return { members, room: sum(capacity.filter((_, r) => reach.includes(resources[r]))) };
  });
}

/** FLEET-3: the instance that one type sees. */
class View extends Instance {
  constructor(fleet, type) {
    const totals = fleet.loads.map(sum);
    const withDepot = (first, byStop) => [first, ...byStop.slice(1)];
    super({
      ...fleet,
      max_duration: type.max_duration,
      return_window: type.return_window,
      earliest: withDepot(type.shift[0], fleet.earliest),
      latest: withDepot(type.shift[1], fleet.latest),
      service: withDepot(0, fleet.service),
      load: [0, ...totals, ...totals.map((total) => -total)],
    });
    this.leaving = withDepot(type.start, fleet.place);
    this.arriving = withDepot(type.end, fleet.place);
    this.loads = fleet.loads;
    this.sets = setsOf(fleet, type.capacity);
  }

  /** FLEET-6: the most load that is without a place after any one stop. */
  overload(trip) {
    const { n, loads } = this;
    let most = 0;
    for (const { members, room } of this.sets) {
      let aboard = 0;
      for (const node of trip) {
        for (const r of members) aboard += node > n ? -loads[node - n - 1][r] : loads[node - 1][r];
        most = Math.max(most, aboard - room);
      }
    }
    return most;
  }
}

/** FLEET-2 */
function poolsOf(fleet, reading) {
  const pools = new Map();
  for (const [index, type] of fleet.types.entries()) {
    const { capacity, start, end, shift, return_window: back, max_duration: longest } = type;
    const key = JSON.stringify([capacity, start, end, shift, back, longest]);
    if (!pools.has(key)) {
      const evaluator = new Evaluator(new View(fleet, type), reading);
      pools.set(key, { number: index + 1, count: 0, evaluator });
    }
    pools.get(key).count += type.count;
  }
  return [...pools.values()];
}

/** FLEET-11. The sort is stable, so the pools' numbers break ties. */
function ranked(pools, unserved) {
  const keyed = pools.map((pool) => {
    const { evaluator } = pool;
    const suits = (i) => isFeasible(evaluator.evaluate([i, i + evaluator.instance.n]));
    return { pool, spent: pool.count <= 0, suited: unserved.filter(suits).length };
  });
  return keyed.sort((a, b) => a.spent - b.spent || a.suited - b.suited).map(({ pool }) => pool);
}

/** FLEET-12: the first pass that is not empty, or undefined. */
function nextTrip(pools, unserved) {
  for (const pool of ranked(pools, unserved)) {
    const pass = onePass(pool.evaluator, unserved);
    if (pass.trip.length > 0) return { pool, ...pass };
  }
}

/** FLEET-12. It uses up the pools' counts. */
function fleetInsertion(pools, order) {
  const result = { trips: [], types: [], unplaced: order };
  for (let next; (next = nextTrip(pools, result.unplaced)); ) {
    next.pool.count--;
    result.trips.push(next.trip);
    result.types.push(next.pool.number);
    result.unplaced = next.skipped;
  }
  return result;
}

module.exports = { View, poolsOf, fleetInsertion };
