// Runs paths through the quads. A round moves every lane on by one step: whole steps need no attention, the last
// step of a leg is cut short, and a quad with a rough step goes through the bridge.
import { allocate, create, Slice, slice } from "../memory";
import { Bridge, beginStep, shortenStep } from "./bridge";
import { SMOOTH } from "./cell";
import { AXIS_FIELDS, Field } from "./fields";
import { Lane } from "./lane";
import { beginLeg, beginPart, endLeg, stopLeg } from "./legs";
import { Queue } from "./path";
import { Batch, Quad } from "./quad";
import { Run } from "./run";
import { Scheme } from "./scheme";
import { correlate, factorSize, Shocks } from "./shocks";
import { Tally } from "./tally";
import { TRAIL_POINTS, Trail } from "./trail";
import { all, ONE } from "./vector";
import { WholeSteps } from "./whole-steps";

/** Enough quads for their work to overlap, and few enough to stay in the fastest cache. */
const MOST_QUADS = 24;
const MOST_COORDINATES = 80;

@final
@unmanaged
export class Engine {
  run: Run;
  tally: Tally;
  private scheme: Scheme;
  private bridge: Bridge;
  /** Null unless the setting has whole steps. */
  private whole: WholeSteps;
  private queue: Queue;
  /** Separate goods with correlation take a group of quads, with a path in the same lane of each. */
  private group: i32;
  /** Four to a quad. */
  private lanes: Slice<Lane>;
  private quadCount: i32;
  private quads: Slice<Quad>;
  /** The quads that hold a path; those that need attention in this round; and those of them that are rough. */
  private busy: Batch;
  private alarmed: Batch;
  private rough: Batch;
  private alarms: Slice<u8>;
  private hasNewVacancy: bool;
  /** Those of all quads; and how many vectors of shocks the busy ones span. */
  private seeds: Quad;
  private shocks: Quad;
  private drawn: i32;
  private round: u32;

  static create(run: Run): Engine {
    const engine = create<Engine>();
    const setting = run.setting;
    const width = setting.width;
    const group = run.factors ? setting.partCount : 1;
    const most = <f64>max(min(MOST_QUADS, MOST_COORDINATES / (group * width)), 1);
    const needed = ceil((<f64>run.paths * <f64>(setting.partCount / group)) / 4);
    // Paths are about equally long, so they pass in waves, and the last should be as full as the others.
    const quads = group * <i32>ceil(needed / ceil(needed / most));
    const trail = create<Trail>();
    engine.run = run;
    engine.tally = Tally.create(run);
    engine.group = group;
    engine.quadCount = quads;
    engine.quads = slice<Quad>(quads);
    engine.lanes = slice<Lane>(4 * quads);
    engine.scheme = Scheme.create(run, trail, engine.lanes, quads);
    engine.bridge = Bridge.create(run, engine.scheme, engine.lanes, quads);
    if (setting.hasWholeSteps) engine.whole = WholeSteps.create(engine.scheme, trail, engine.lanes, quads);
    engine.queue = Queue.create(run.paths, setting.partCount, (4 * quads) / group, group < setting.partCount);
    engine.busy = Batch.create(quads);
    engine.alarmed = Batch.create(quads);
    engine.rough = Batch.create(quads);
    engine.alarms = slice<u8>(quads + 31);
    engine.seeds = Quad.create(2 * quads * width);
    engine.shocks = Quad.create(2 * quads * width);
    trail.hasDrifts = engine.tally.service.hasCapacity;
    const pointBytes = width * (trail.hasDrifts ? 32 : 16);
    // An odd number of cache lines, so that a lane's points do not all fall in one set of the cache.
    trail.pitch = ((quads * pointBytes + 63) & ~63) | 64;
    const points = (allocate(<f64>trail.pitch * (TRAIL_POINTS + 1) + 64) + 63) & ~63;
    for (let index = 0; index < quads; index++) {
      const quad = Quad.create(Field.Position + width * AXIS_FIELDS + engine.scheme.terms);
      engine.quads[index] = quad;
      quad.index = index;
      quad.alarm = engine.alarms.from(index);
      quad.seeds = engine.seeds.from(2 * index * width);
      quad.shocks = engine.shocks.from(index * width);
      quad.trail = points + index * pointBytes;
      if (run.factors && index % group === 0) quad.factor = Quad.create(factorSize(run.problem.goods));
      for (let k = 0; k < 4; k++) {
        const lane = Lane.create(run, quad, k, trail);
        engine.lanes[4 * index + k] = lane;
        engine.vacate(lane);
      }
    }
    return engine;
  }

  /** Runs until all paths are done or the work left falls below `pause`. */
  runUntil(pause: f64): void {
    const run = this.run;
    const busy = this.busy;
    const whole = this.whole;
    const alarmed = this.alarmed;
    const rough = this.rough;
    while (this.tally.paths < run.paths && run.workLeft >= pause) {
      const round = this.round;
      // Shocks come in pairs, so a path waits for an even round.
      if ((round & 1) === 0 && this.hasNewVacancy) this.refill();
      Shocks.draw(this.seeds, this.shocks, this.drawn, round);
      if (run.factors) correlate(busy.quads, busy.end, this.group, run.problem.goods);
      if (whole) whole.advance(this.drawn, round);
      this.answerAlarms(round);
      if (rough.count > 0) this.bridge.step(whole ? rough : busy, rough, round);
      else if (!whole) this.scheme.stride(busy, rough, round, 0);
      for (let at = alarmed.quads, end = alarmed.end; at !== end; at = at.from(1)) this.endRound(at[0]);
      this.round++;
    }
  }

  /** Finds the quads that need attention in this round. */
  private answerAlarms(round: u32): void {
    const now = i8x16.splat(<u8>round);
    this.alarmed.count = 0;
    this.rough.count = 0;
    let first = 0;
    do {
      const alarms = this.alarms.span(first, 32);
      const low = i8x16.bitmask(i8x16.eq(v128.load(alarms), now));
      const high = i8x16.bitmask(i8x16.eq(v128.load(alarms, 16), now));
      for (let ringing = low | (high << 16); ringing; ringing &= ringing - 1) {
        const index = first + ctz(ringing);
        if (index >= this.quadCount) break;
        const quad = this.quads[index];
        if (quad.vacancies !== 15) this.attend(quad, round);
      }
      first += 32;
    } while (first < this.quadCount);
  }

  /** Whether its next step needs no bridge. */
  @inline
  private isCalm(quad: Quad): bool {
    return this.whole ? quad.attended === 0 : (quad.sharedFlags & SMOOTH) !== 0;
  }

  private attend(quad: Quad, round: u32): void {
    const whole = this.whole;
    const width = this.run.setting.width;
    if (whole) {
      for (let due = quad.due(round) & ~quad.attended; due; due &= due - 1)
        whole.finish(this.lanes[4 * quad.index + ctz(due)], round);
      // It may not overtake an earlier quad; see `turnLeg`.
      if (!quad.attended && this.alarmed.count === 0) {
        this.endRound(quad);
        return;
      }
    }
    this.alarmed.push(quad);
    shortenStep(quad, width, round);
    if (this.isCalm(quad)) return;
    this.rough.push(quad);
    beginStep(quad, width);
    if (whole) whole.trace(quad, round);
  }

  private endRound(quad: Quad): void {
    const round = this.round;
    const due = quad.due(round);
    for (let lanes = quad.attended & ~due; lanes; lanes &= lanes - 1)
      this.whole.reclaim(this.lanes[4 * quad.index + ctz(lanes)], round + 1);
    for (let lanes = due; lanes; lanes &= lanes - 1) this.turnLeg(this.lanes[4 * quad.index + ctz(lanes)]);
    this.rest(quad, round + 1);
  }

  /** Sets a quad to take whole steps from `round` on. */
  private rest(quad: Quad, round: u32): void {
    let waits = i32x4.sub(quad[Field.Due], i32x4.splat(round));
    waits = i32x4.min_u(waits, i32x4.shuffle(waits, waits, 2, 3, 0, 1));
    waits = i32x4.min_u(waits, i32x4.shuffle(waits, waits, 1, 0, 3, 2));
    quad.alarm[0] = <u8>(round + select<u32>(i32x4.extract_lane(waits, 0), 0, this.isCalm(quad)));
    if (this.whole) return;
    quad[Field.Rough] = i32x4.splat(0);
    quad.setStride(all(ONE), all(ONE));
  }

  private place(lane: Lane, round: u32): void {
    const factor = lane.quad.factor;
    if (factor) factor.column(lane.index).fill(0, this.run.factors[lane.regime], factorSize(this.run.problem.goods));
    beginLeg(lane, round);
    if (this.whole) this.whole.place(lane);
    else this.scheme.place(lane);
  }

  private turnLeg(lane: Lane): void {
    if (!this.whole || lane.quad.attended & (1 << lane.index)) stopLeg(lane, this.round);
    this.tally.addLeg(lane);
    if (endLeg(lane)) {
      this.place(lane, this.round + 1);
      return;
    }
    // The parts of a path take equally many rounds, so they end in the order in which they began.
    if (this.tally.addPart(lane)) this.queue.release(lane.path);
    this.vacate(lane);
  }

  private vacate(lane: Lane): void {
    this.scheme.vacate(lane);
    if (this.whole) this.whole.vacate(lane);
    lane.quad.vacancies |= 1 << lane.index;
    this.hasNewVacancy = true;
  }

  /** Starts paths in the vacant lanes, and lists the quads that have any. */
  private refill(): void {
    const queue = this.queue;
    const busy = this.busy;
    this.hasNewVacancy = false;
    busy.count = 0;
    for (let first = 0; first < this.quadCount; first += this.group) {
      const leader = this.quads[first];
      for (let lanes = leader.vacancies; lanes && queue.hasMore; lanes &= lanes - 1) {
        for (let index = first; index < first + this.group; index++) {
          const lane = this.lanes[4 * index + ctz(lanes)];
          const part = queue.part;
          beginPart(lane, queue.take(), part, this.round);
          this.place(lane, this.round);
          this.rest(lane.quad, this.round);
          lane.quad.vacancies &= ~(1 << lane.index);
        }
      }
      if (leader.vacancies === 15) continue;
      for (let index = first; index < first + this.group; index++) busy.push(this.quads[index]);
      this.drawn = (first + this.group) * this.run.setting.width;
    }
  }
}
