// 2.1 Evaluating a trip.

"use strict";

const { excess, range } = require("./problem.js");
const { demand } = require("./validation.js");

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
    return this.criteria(trip);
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
  criteria(trip) {
    const { n, maxRide, maxDuration } = this.instance;
    const { B, end } = this;
    let trt = 0, twt = 0, vtw = 0, vrt = 0;
    for (let k = 1; k < end; k++) {
      twt += this.W[k];
      vtw += excess(B[k], this.closes[k]);
      if (this.node[k] > n) {
        trt += this.ride(k);
        vrt += excess(this.ride(k), maxRide[this.node[k] - n]);
      }
    }
    if (!this.paper) vtw += excess(B[end], this.closes[end]); // EVAL-9
    const td = B[end] - B[0];
    return [trt, td, twt, vtw, vrt, this.instance.overload(trip), excess(td, maxDuration)];
  }

  /** EVAL-5, for the trip evaluated last. */
  timetable() {
    const positions = range(0, this.end);
    const column = (name) => [name, positions.map((k) => this[name][k])];
    const columns = Object.fromEntries(["node", "A", "W", "B", "D", "load"].map(column));
    return { ...columns, R: positions.map((k) => this.ride(k)) };
  }
}

module.exports = { CRITERIA, TD, isFeasible, Evaluator };
