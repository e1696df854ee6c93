// Faults that porters make and no mutation tool does. Each is a name, then pairs of a text that
// stands once in the port and its replacement, in which $& is that text.

"use strict";

const GRID = "Math.floor(x * 1e6 + 0.5)";
const RESULT = "return { id, result: answer(request) };";
const LATE_STOP = "vtw += excess(B[k], this.closes[k]);";
const LATE_RETURN = "vtw += excess(B[end], this.closes[end]);";
const LONG_RIDE = "excess(this.ride(k), maxRide[this.node[k] - n])";
const LONG_TRIP = "excess(td, maxDuration)";
const SHORTCUT = "excess(begins, this.closes[to])";
const DELAY = "this.begin(j, this.B[j] + Math.min(slack, waits));";
const EACH_PICKUP = "if (this.node[j] <= this.instance.n) this.delay(j);";
const ARC = "if (feasibleOnly && !isFeasible(weight)) continue;";
const KEEP = "labels.set(j, undominated(candidates));";
const TIES = "found.findLast(({ duration }) => duration - least <= TIE)?.stops";
const SORT = "latest[a] - latest[b] || a - b";
const PICKUP = "let riding = this.leave(previous, before, pickup);";
const DELIVERY = "let after = this.leave(last, riding, delivery);";
const REACH = "const reach = service";
const OFFER = "const longer = bestCandidate(evaluator, shortcut.candidates(trip, request));";
const TRY = "if (isFeasible(z)) found.push({ stops, duration: z[TD] });";

const each = (values, fault) => values.map(fault);
const narrowed = (field, type) => [
  `this.${field} = Float64Array.from(data.${field});`,
  `this.${field} = ${type}.from(data.${field});`,
];

const WIDTHS = [
  ...each(["earliest", "latest", "service", "load"], (field) => [
    `${field} in a float`,
    narrowed(field, "Float32Array"),
  ]),
  ["load in 16 bits", narrowed("load", "Int16Array")],
  ["windows are whole numbers", narrowed("latest", "Int32Array")],
  ["ride limits in a float", ["Float64Array.from([0,", "Float32Array.from([0,"]],
  ["T in a float", ["this.maxDuration = data.max_duration", "$&; this.maxDuration = Math.fround(this.maxDuration)"]],
  ["Q in a float", ["this.capacity = data.capacity", "this.capacity = Math.fround(data.capacity)"]],
  ["return window in a float", ["] = data.return_window", "$&.map(Math.fround)"]],
  ["coordinates in a float", ["this.coordinates = data.coordinates", "$&?.map((p) => p.map(Math.fround))"]],
  ["times in a float", ["return this.timeMatrix[row][column]", "return Math.fround(this.timeMatrix[row][column])"]],
  ["costs in a float", ["this.costMatrix = data.cost_matrix", "$&?.map((r) => r.map(Math.fround))"]],
  ["squared distance in 32 bits", ["Math.sqrt(dx * dx + dy * dy)", "Math.sqrt((dx * dx + dy * dy) % 2 ** 31)"]],
  ["matrix index in 16 bits", ["return this.timeMatrix[row][column]", "{ const m = this.timeMatrix, at = (row * m.length + column) & 0xffff; return m[Math.floor(at / m.length)][at % m.length]; }"]],
  ["profile in 32 bits", ["(aboard += instance.load[node])", "(aboard = (aboard + instance.load[node]) | 0)"]],
  ["peak load in 32 bits", ["(aboard += this.load[node])", "(aboard = (aboard + this.load[node]) >>> 0)"]],
  ["nodes in 8 bits", ["this.node = new Int32Array", "this.node = new Uint8Array"]],
  ["positions in 8 bits", ["this.boarded = new Int32Array", "this.boarded = new Uint8Array"]],
  ["fleet in 16 bits", ["count: instance.vehicles", "$& & 0xffff"]],
  ["vehicles left in a float", ["(count) => -count", "(count) => -Math.fround(count)"]],
  ["grid in 32 bits", [GRID, "($&) | 0"]],
  ["grid in 32 unsigned bits", [GRID, "($&) >>> 0"]],
  ["grid saturates at 2^63", [GRID, "Math.min($&, 2 ** 63)"]],
  ["grid saturates at 2^64", [GRID, "Math.min($&, 2 ** 64)"]],
  ["grid in a float", [GRID, "Math.fround($&)"]],
  ["Split's grid overflows 64 bits", ["score: scoreOf(left, z)", "$&.map((x) => (x < 2 ** 63 ? x : -(2 ** 63)))"]],
  ["Split's grid in 32 bits", ["score: scoreOf(left, z)", "$&.map((x) => x | 0)"]],
  ["durations compared as floats", ["duration: z[TD]", "duration: Math.fround(z[TD])"]],
  ["stops cut to 32 bits", ["const request = parse(line);", "$& if (request?.trip) request.trip = request.trip.map((x) => x | 0);"]],
  ...each([9, 12, 14], (digits) => [
    `${digits} printed digits`,
    [RESULT, `return JSON.parse(JSON.stringify({ id, result: answer(request) }), (_, x) => (typeof x === "number" && x % 1 ? +x.toPrecision(${digits}) : x));`],
  ]),
];

const INFINITIES = [
  ...each([1e4, 1e6, 1e9], (large) => [`slack starts at ${large}`, ["let slack = Infinity", `let slack = ${large}`]]),
  ["least TD starts below 1e9", ["Math.min(low, duration), Infinity)", "Math.min(low, duration), 999999999)"]],
  ["paper departs at -1e9", ["paper ? -Infinity : earliest[0]", "paper ? -1e9 : earliest[0]"]],
  ["paper departs at 0", ["paper ? -Infinity : earliest[0]", "paper ? 0 : earliest[0]"]],
  ["a limit of 1e9 is none", ["return value - limit > TOLERANCE", "return limit < 1e9 && value - limit > TOLERANCE"]],
  ["T of 0 is none", [LONG_TRIP, "(maxDuration && $&)"]],
  ["L of 0 is none", [LONG_RIDE, "maxRide[this.node[k] - n] && $&"]],
  ["a time of 0 is missing", ["if (this.timeMatrix) return", "if (this.timeMatrix && (this.timeMatrix[row][column] || !this.coordinates)) return"]],
];

const SIZES = [
  ...each([64, 512], (kib) => [`lines of ${kib} KiB`, ["return JSON.parse(line)", `return JSON.parse(line.slice(0, ${kib} * 1024))`]]),
  ...each([64, 256, 1024], (size) => [`${size} positions`, ["const size = 2 * instance.n + 2", `const size = ${size}`]]),
  ...each([32, 64], (bits) => [`seen nodes in ${bits} bits`, ["!seen.has(entry)", `!seen.has(entry - ${bits}) && !seen.has(entry + ${bits}) && $&`]]),
  ...each([64, 1024], (most) => [`${most} labels a node`, [KEEP, `labels.set(j, undominated(candidates).slice(0, ${most}));`]]),
  ["dominance looks back 16 labels", ["kept.some(", "kept.slice(-16).some("]],
  ["arcs of 64 stops", [ARC, "$& if (j - i > 64) continue;"]],
  ["64 cuts", ["chain.slice(0, -1)", "$&.slice(0, 64)"]],
  ["the slack looks 100 stops ahead", ["slack = Math.min(slack,", "if (k < j + 100) $&"]],
  ["128 trips", ["    trips.push(trip);\n    unserved", "    if (trips.length < 128) trips.push(trip);\n    unserved"]],
  ["trips of 64 stops", ["if (longer) trip", "if (longer && trip.length < 64) trip"]],
  ["256 candidates", ["of candidates) {", "of candidates.slice(0, 256)) {"]],
  ["unstable sort past 16 nodes", [SORT, "latest[a] - latest[b] || (n > 8 ? b - a : a - b)"]],
  ["unstable sort past 32 nodes", [SORT, "latest[a] - latest[b] || (n > 16 ? b - a : a - b)"]],
];

const LIMITS = { stop: LATE_STOP, return: LATE_RETURN, ride: LONG_RIDE, duration: LONG_TRIP, shortcut: SHORTCUT };
const JUDGES = {
  "no tolerance": "v > l",
  "a tolerance of 9e-7": "v - l > 9e-7",
  "a tolerance of 1.1e-6": "v - l > 1.1e-6",
  "an open tolerance": "v - l >= 1e-6",
  "a relative tolerance": "v - l > 1e-6 * Math.max(1, Math.abs(l) / 1e6)",
};
const TOLERANCES = [
  ...Object.entries(LIMITS).flatMap(([limit, text]) =>
    Object.entries(JUDGES)
      .filter(([judge]) => limit !== "shortcut" || !/1\.1|relative/.test(judge)) // those are safe
      .map(([judge, test]) => [`${limit}: ${judge}`, [text, text.replace("excess", `((v, l) => (${test} ? v - l : 0))`)]]),
  ),
  ["tolerance on the sum", [LATE_STOP, "vtw += Math.max(0, B[k] - this.closes[k]);"], ["twt, vtw, vrt,", "twt, excess(vtw, 0), vrt,"]],
  ["tolerance again in feasible", ["value === 0", "value <= 2e-6"]],
  ["tiny delays skipped", [DELAY, "if (Math.abs(Math.min(slack, waits)) > 1e-6) $&"]],
  ["tolerance in the slack", ["let margin = this.closes[k] - this.B[k]", "$& + 9e-7"]],
  ["narrow windows without a margin", ["const SAFETY = 1e-3", "const SAFETY = 0"]],
  ["narrow windows without the service", ["service[i] + maxRide[i]", "maxRide[i]"]],
  ...each([0, 1e-10, 1e-8, 1e-6], (tie) => [`ties within ${tie}`, ["const TIE = 1e-9", `const TIE = ${tie}`]]),
  ["relative ties", ["duration - least <= TIE", "$& * Math.max(1, least)"]],
  ["ties against the running best", [TIES, "found.reduce((best, each) => (!best || each.duration - best.duration <= TIE ? each : best), undefined)?.stops"]],
  ["ties from the end", [TIES, "found.reduceRight((best, each) => (!best || best.duration - each.duration > TIE ? each : best), undefined)?.stops"]],
  ["grid rounds halves to even", [GRID, "((x * 1e6) % 2 === 0.5 ? Math.floor(x * 1e6) : $&)"]],
  ["grid rounds halves down", [GRID, "Math.ceil(x * 1e6 - 0.5)"]],
  ["grid cuts", [GRID, "Math.floor(x * 1e6)"]],
  ["no grid for violations", ["z.map((x) => " + GRID, "z.map((x, k) => k > 2 ? x : " + GRID]],
  ["Split without the grid", ["score: scoreOf(left, z)", "score: [...left.map((x) => -x), ...z]"]],
  ["labels keep rounded sums", ["value + weight[index]", "Math.round(($&) * 1e6) / 1e6"]],
];

const ORDERS = [
  ["ties by request", [SORT, "latest[a] - latest[b] || ((a - 1) % n) - ((b - 1) % n)"]],
  ["ties by the window's start", ["function defaultOrder({ n, latest", "$&, earliest"], [SORT, "latest[a] - latest[b] || earliest[a] - earliest[b] || a - b"]],
  ["deadlines within the tolerance tie", [SORT, "(Math.abs(latest[a] - latest[b]) > 1e-6 && latest[a] - latest[b]) || a - b"]],
  ["deadlines as whole numbers", [SORT, "Math.trunc(latest[a] - latest[b]) || a - b"]],
  ["unplaced are sorted", ["unplaced: skipped", "$&.sort((a, b) => a - b)"]],
  ["candidates by delivery first", ["    return found;\n  }\n}", "    return found.sort((a, b) => a.indexOf(delivery) - b.indexOf(delivery));\n  }\n}"]],
  ["pickups delayed by number", ["for (let j = 1; j < this.end; j++) {", "for (const j of range(1, this.end - 1).sort((a, b) => this.node[a] - this.node[b])) {"]],
  ["unknown nodes sought first", ["const seen = new Set();", "$& demand(entries.every((x) => x >= 1 && x <= most), `unknown-${noun}`);"]],
  ["repeats sought first", ["const seen = new Set();", "$& demand(new Set(entries).size === entries.length, `repeated-${noun}`);"]],
  ["precedence before pairing", ["const paired =", 'demand(trip.every((x, k) => x <= n || trip.indexOf(x - n) < k), "delivery-before-pickup"); $&']],
  ["length before the list's faults", ["  checkTrip(instance, nodes);", 'demand(nodes.length === 0 || nodes.length >= 2 * instance.n, "missing-node"); $&']],
  ["diagonals not validated", ["const rows = matrices.flat();", "const rows = matrices.flatMap((m) => m.map((r, i) => r.map((x, j) => (i === j ? 0 : x))));"]],
  ["an empty matrix is none", ["[times, costs].filter(Boolean)", "[times, costs].filter((m) => m?.length)"]],
  ["tolerance in validation", ["opens <= closes", "$& + 1e-9"]],
];

const PRUNINGS = [
  ["an infeasible arc ends its start", [ARC, "if (feasibleOnly && !isFeasible(weight)) { labels.delete(i); continue; }"]],
  ["a late arc ends its start", [ARC, "if (feasibleOnly && weight[3] > 0) labels.delete(i); $&"]],
  ["an unreached node ends Split", [KEEP, "$& if (!candidates.length) return [];"]],
  ["an infeasible arc rules out longer ones", [ARC, "$& if (feasibleOnly && [...labels.keys()].some((k) => k > i && !isFeasible(evaluator.evaluate(nodes.slice(k, j))))) continue;"]],
  ["overloaded arcs dropped", [ARC, "$& if (weight[5] > 0 && i > 0) continue;"]],
  ["pruned on the last node only", [KEEP, "labels.set(j, j === nodes.length || j > 12 ? undominated(candidates) : candidates);"]],
  ["a late pickup ends the search", [PICKUP, "$& if (riding === Infinity) break;"]],
  ["a late delivery ends the search", [DELIVERY, "$& if (after === Infinity) break;"]],
  ["a late tail ends the search", ["if (after < Infinity) {", "if (after === Infinity && this.leave(last, riding, delivery) < Infinity) break; $&"]],
  ["the pickup must fit alone", [PICKUP, "$& if (p1 < q && this.leave(pickup, riding, trip[p1]) === Infinity) riding = Infinity;"]],
  ["a long ride ends the search", [TRY, "$& else if (z[4] > 0) candidates.splice(candidates.indexOf(stops) + 1, 1);"]],
  ["no insertion shortens a trip", [OFFER, "const all = shortcut.candidates(trip, request), was = trip.length ? evaluator.evaluate(trip)[TD] : 0; const longer = bestCandidate(evaluator, all.filter((c) => evaluator.evaluate(c)[TD] >= was - 1e-6));"]],
  ["the direct ride must fit", [OFFER, "const { instance: m } = evaluator; const longer = m.time(request, request + m.n) <= m.maxRide[request] + 1e-3 && bestCandidate(evaluator, shortcut.candidates(trip, request));"]],
  ["windows narrowed by the direct ride", [REACH, "this.closes[i] = Math.min(latest[i], latest[n + i] - instance.time(i, n + i) + SAFETY); $&"]],
  ["windows narrowed by the way out", [REACH, "if (!paper && earliest[0] + instance.time(0, i) > latest[i] + SAFETY) this.closes[i] = -Infinity; $&"]],
  ["windows narrowed by the way home", [REACH, "if (!paper) latest[n + i] < Infinity && instance.time(n + i, 0) + earliest[0] > instance.returnCloses + SAFETY && (this.closes[i] = -Infinity); $&"]],
  ["paper prunes from e_0", ["paper ? -Infinity : earliest[0]", "earliest[0]"]],
  ["paper prunes a late return", [TRY, "if (evaluator.B[evaluator.end] <= evaluator.instance.returnCloses + 1e-6) $&"]],
  ["paper's Split prunes from e_0", [ARC, "$& if (feasibleOnly && evaluator.B[0] < evaluator.opens[0] - 1e-3) continue;"]],
  ["skipped requests are offered again", ["  return { trip, skipped };", "for (const r of [...skipped]) { const t = bestCandidate(evaluator, shortcut.candidates(trip, r)); if (t) { trip = t; skipped.splice(skipped.indexOf(r), 1); } } $&"]],
  ["no slack ends the delays", [EACH_PICKUP, "if (this.node[j] <= this.instance.n) { const b = this.B[j]; this.delay(j); if (this.B[j] === b && b > this.closes[j]) break; }"]],
  ["overloaded trips are not delayed", [EACH_PICKUP, "if (!this.instance.overload(trip)) $&"]],
];

module.exports = [...WIDTHS, ...INFINITIES, ...SIZES, ...TOLERANCES, ...ORDERS, ...PRUNINGS];
