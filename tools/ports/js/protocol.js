// The adapter protocol: from a line of request to its reply.

"use strict";

const { CRITERIA, Evaluator, isFeasible } = require("./evaluation.js");
const { View, fleetInsertion, poolsOf } = require("./fleet.js");
const { defaultOrder, insertion } = require("./insertion.js");
const { Instance, delimitersOf, loadsAlong, tripCost } = require("./problem.js");
const { dominates, scoreOf, split } = require("./split.js");
const { Refusal, demand, checkInstance, checkFleet, checkTrip, checkNodeList, checkOrder } =
  require("./validation.js");

const PROTOCOL = 1;
const FEATURES = ["matrices", "paper-reading", "validation", "mixed-fleet"];

function named(z) {
  return Object.fromEntries(CRITERIA.map((name, index) => [name, z[index]]));
}

/** The instance of a request, or the one that its type sees. */
function instanceOf({ instance, fleet, type }) {
  if (fleet) {
    checkFleet(fleet);
    demand(type >= 1 && type <= fleet.types.length, "unknown-type", "there is no such type");
    return new View(fleet, fleet.types[type - 1]);
  }
  checkInstance(instance);
  return new Instance(instance);
}

/** The pools of a request. Equal vehicles are one. */
function vehiclesOf(request) {
  const { instance, fleet, reading } = request;
  if (fleet) {
    checkFleet(fleet);
    return poolsOf(fleet, reading);
  }
  return [{ evaluator: new Evaluator(instanceOf(request), reading), count: instance.vehicles }];
}

const OPERATIONS = {
  load(request) {
    const instance = instanceOf(request);
    checkTrip(instance, request.sequence);
    const profile = loadsAlong(instance, request.sequence);
    return { profile, delimiters: delimitersOf(profile) };
  },

  evaluate(request) {
    const { trip, reading } = request;
    const instance = instanceOf(request);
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

  /** The eight steps find a timetable whenever there is one. */
  feasible(request) {
    const { feasible, cost, timetable } = OPERATIONS.evaluate({ ...request, reading: "standard" });
    return feasible ? { feasible, cost, B: timetable.B } : { feasible, cost };
  },

  dominance({ first, second }) {
    const [a, b] = [first, second].map(({ vehicles_left: left, criteria }) =>
      scoreOf([left].flat(), CRITERIA.map((name) => criteria[name])),
    );
    return { dominates: dominates(a, b) };
  },

  split(request) {
    const pools = vehiclesOf(request);
    checkNodeList(pools[0].evaluator.instance, request.sequence);
    const splits = split(pools, request.sequence, request.feasible_only).map((chain) => ({
      vehicles: chain.length, // SPLIT-6
      criteria: named(chain.at(-1).z),
      feasible: isFeasible(chain.at(-1).z),
      cuts: chain.slice(0, -1).map(({ node }) => node),
      types: request.fleet && chain.map(({ p }) => pools[p].number), // FLEET-10
    }));
    return { splits };
  },

  insertion(request) {
    const pools = vehiclesOf(request);
    const [{ evaluator }] = pools;
    const order = request.order ?? defaultOrder(evaluator.instance);
    checkOrder(evaluator.instance, order);
    return request.fleet ? fleetInsertion(pools, order) : insertion(evaluator, order);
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

module.exports = { reply };
