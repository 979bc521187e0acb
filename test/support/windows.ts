import { Board } from '../../src/windows/board/board';
import { changed, type Change } from '../../src/windows/board/catalog';
import {
  createState,
  type Effect,
  type Input,
  type Outcome,
  type PolicyState,
} from '../../src/windows/machine/state';
import { nextDeadline, step } from '../../src/windows/machine/step';
import { windowView } from '../../src/windows/machine/view';
import { readLength } from '../../src/windows/policy/lengths';
import { nextOpening, timerOf } from '../../src/windows/policy/timer';

export const MIDNIGHT = Date.UTC(2026, 0, 5);

/** `10:30` is minutes and seconds after midnight. */
export const timeOf = (clock: string) =>
  MIDNIGHT +
  Math.sign(clock.startsWith('-') ? -1 : 1) *
    clock
      .replace('-', '')
      .split(':')
      .reduce((sum, part) => sum * 60 + Number(part), 0) *
    1000;

export function clockOf(time: number) {
  const seconds = (time - MIDNIGHT) / 1000;
  return `${String(Math.floor(seconds / 60)).padStart(2, '0')}:${String(seconds % 60).padStart(2, '0')}`;
}

export const throughJson = <T>(value: T): T => JSON.parse(JSON.stringify(value));

export function boardWith(change: Change) {
  const board = new Board();
  const { catalog, objections } = changed(board.catalog, change);
  expect(objections).toEqual([]);
  board.take(catalog);
  return board;
}

/** How long a run takes, and how it ends. */
export type Course = [length: string, state?: Outcome['state']];

/** One policy with its board, its Schedule and its runs, on a clock of its own. The state goes through JSON at each step. */
export class Rehearsal {
  readonly log: string[] = [];
  state: PolicyState;
  now = MIDNIGHT - 1000;

  private readonly board: Board;
  private readonly ends = new Map<string, { at: number; state: Outcome['state'] }>();
  private boardDue: number | undefined;
  private rungAt = this.now;

  /** The last course stands for all later runs. */
  constructor(
    properties: object,
    private readonly courses: Course[] = [['1m']],
  ) {
    this.board = boardWith({ put: [{ name: 'p', properties: { workflow_name: 'run', ...properties } }] });
    this.state = createState('p', this.board.entry('p')!.policy, 'run', this.now);
  }

  get windows() {
    return this.state.windows.map(windowView);
  }

  get launches() {
    return this.log.filter((line) => line.endsWith('launch')).map((line) => line.split(' ')[0]);
  }

  until(clock: string | number) {
    const end = typeof clock === 'string' ? timeOf(clock) : clock;
    for (;;) {
      const ringAt = nextOpening(
        timerOf(this.state.policy, this.state.since),
        Math.max(this.rungAt, this.state.since),
      );
      const times = [
        ringAt,
        nextDeadline(this.state),
        this.boardDue,
        ...[...this.ends.values()].map(({ at }) => at),
      ];
      const next = Math.min(...times.map((time) => time ?? Infinity));
      if (next > end) break;
      this.now = Math.max(this.now, next);
      for (const [run, { at, state }] of this.ends) if (at <= this.now) this.end(run, state);
      if ((ringAt ?? Infinity) <= this.now) {
        this.rungAt = this.now;
        this.feed({ kind: 'ring', at: ringAt });
      }
      this.feed({ kind: 'tick' });
    }
    this.now = end;
    return this;
  }

  /** Nothing happens until then, and the Schedule then rings once. */
  downUntil(clock: string | number) {
    this.now = typeof clock === 'string' ? timeOf(clock) : clock;
    return this.until(this.now);
  }

  publish(label: string, value: number) {
    this.board.publish({ label, value }, this.now);
    return this.judge();
  }

  end(run: string, state: Outcome['state']) {
    this.ends.delete(run);
    this.log.push(`${clockOf(this.now)} ${state}`);
    return this.feed({ kind: 'ended', run, outcome: { state } });
  }

  feed(input: Input): this {
    this.state = throughJson(this.state);
    for (const effect of step(this.state, input, this.now)) this.perform(effect);
    return this.judge();
  }

  private judge(): this {
    const { verdicts, next } = this.board.decide(this.now);
    this.boardDue = next;
    for (const { verdict } of verdicts) this.feed({ kind: 'verdict', ...verdict });
    return this;
  }

  private perform(effect: Effect) {
    if (effect.kind === 'ask') return this.board.ask({ ...effect, policy: 'p' });
    if (effect.kind === 'cancel') return void this.ends.set(effect.run, { at: this.now, state: 'cancelled' });
    const [length, state = 'succeeded'] = this.courses[this.launches.length] ?? this.courses.at(-1)!;
    this.log.push(`${clockOf(this.now)} launch`);
    this.ends.set(effect.run, { at: this.now + readLength(length), state });
  }
}
