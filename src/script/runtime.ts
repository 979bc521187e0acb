import type { Value } from '../model/values';
import type { Timekeeping } from '../time/business-calendar';
import type { Classes } from './application-class';
import { bulkOf, CHARACTERS_PER_FUEL } from './costs';
import { LimitError } from './errors';

/** Loop turns and calls that one script may make. Work on long texts and collections counts by their size. */
export const FUEL = 2_000_000;
export const MAX_TEXT_LENGTH = 1_000_000;
export const MAX_CALL_DEPTH = 200;
/** The levels of syntax in all the functions that are being called, which is what fills the stack. */
export const MAX_STACK_DEPTH = 2_500;

export type Stream = 'out' | 'err';

/** All that a script can reach of the world. */
export interface Host extends Timekeeping {
  readonly now: number;
  readonly classes?: Classes;
  /** On whose behalf the script runs. */
  readonly actor?: string;
  /** Objects of a class that is not known are equal only to themselves, as in Java, and not by their fields. */
  readonly comparesIdentities?: boolean;
  print(text: string, stream: Stream): void;
  /** From 0 up to 1, out of a sequence that replays alike. */
  random(): number;
}

/** One run of one script. */
export class Runtime {
  spent = 0;
  callDepth = 0;
  stackDepth = 0;
  /** The length of the text that `open` has last paid for. */
  private opened = 0;

  constructor(readonly host: Host) {}

  spend(fuel: number): void {
    if (fuel > 0) this.spent += fuel;
    if (this.spent > FUEL) {
      throw new LimitError(
        `The script did not finish within its limit of ${FUEL.toLocaleString('en-US')} loop turns and calls.`,
      );
    }
  }

  /** Pays for going once through so many items or characters. */
  scan(size: number): void {
    this.spend(size / 16);
  }

  /** Pays for working on all of a value, or for keeping it. */
  handle<T extends Value>(value: T): T {
    if (typeof value !== 'number') this.spend(bulkOf(value));
    return value;
  }

  /** Pays for looking into a text. JavaScript puts a joined text together at the first look, and further looks are free. */
  open(text: string): void {
    if (text.length < CHARACTERS_PER_FUEL || text.length === this.opened) return;
    this.opened = this.handle(text).length;
  }

  join(left: string, right: string): string {
    const length = left.length + right.length;
    checkLength(length);
    this.spend(1 / 2);
    if (length === this.opened) this.opened = 0;
    return left + right;
  }
}

export function checkLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) {
    throw new LimitError(
      `The script made a text longer than the limit of ${MAX_TEXT_LENGTH.toLocaleString('en-US')} characters.`,
    );
  }
}

export function boundedText(text: string): string {
  checkLength(text.length);
  return text;
}

/** A method that returns nothing gives `null`. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- lets a setter be one expression
export type Method<Self> = (self: Self, args: Value[], runtime: Runtime) => Value | void;
export type Methods<Self> = Readonly<Record<string, Method<Self>>>;
