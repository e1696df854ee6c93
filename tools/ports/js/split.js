// 2.3 Split. A pool is { evaluator, count }, and equal vehicles are one pool.

"use strict";

const { CRITERIA, isFeasible } = require("./evaluation.js");
const { delimitersOf, loadsAlong } = require("./problem.js");

/** SPLIT-3, FLEET-9 */
function scoreOf(left, z) {
  return [...left.map((count) => -count), ...z.map((x) => Math.floor(x * 1e6 + 0.5))];
}

function nowhereHigher(score, other) {
  return score.every((value, index) => value <= other[index]);
}

/** SPLIT-4 */
function dominates(score, other) {
  return nowhereHigher(score, other) && !nowhereHigher(other, score);
}

/** SPLIT-2, FLEET-8: the label after one more trip, by pool p. */
function extended(father, node, p, weight) {
  const left = father.left.map((count, index) => (index === p ? count - 1 : count));
  const z = father.z.map((value, index) => value + weight[index]);
  return { node, p, left, z, father, score: scoreOf(left, z) };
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

/** SPLIT-6: the labels that end each trip, in order. */
function chainOf(label) {
  const chain = [];
  for (let at = label; at.father; at = at.father) chain.unshift(at);
  return chain;
}

/** The chain of each label on node 2n. */
function split(pools, nodes, feasibleOnly) {
  const { instance } = pools[0].evaluator;
  const first = { left: pools.map((pool) => pool.count), z: CRITERIA.map(() => 0) };
  const labels = new Map([[0, [first]]]);
  for (const j of delimitersOf(loadsAlong(instance, nodes))) {
    const candidates = [];
    for (const [i, held] of labels) {
      for (const [p, { evaluator }] of pools.entries()) {
        const fathers = held.filter((label) => label.left[p] > 0); // SPLIT-2
        if (fathers.length === 0) continue;
        const weight = evaluator.evaluate(nodes.slice(i, j)); // SPLIT-1, FLEET-7
        if (feasibleOnly && !isFeasible(weight)) continue; // SPLIT-7
        for (const father of fathers) candidates.push(extended(father, j, p, weight));
      }
    }
    labels.set(j, undominated(candidates));
  }
  return labels.get(nodes.length).map(chainOf);
}

module.exports = { scoreOf, dominates, split };
