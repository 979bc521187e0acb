import type { Fact } from '../network/fact';
import { entriesOf, type Tuple } from '../network/tuple';
import type { Path } from './path';

/** `spent` has fired, or was kept from firing. `timed` waits for its timer. `gone` no longer holds, or has been renewed. */
export type MatchStatus = 'pending' | 'timed' | 'spent' | 'gone';

export interface Timing {
  /** Absent once the timer has run out. */
  due?: number;
  firings: number;
}

/** One way in which a rule's conditions hold. */
export class Match {
  status: MatchStatus = 'spent';
  salience = 0;
  /** The logical facts that it holds up. */
  supported: Fact[] | undefined = undefined;
  timing: Timing | undefined = undefined;
  /** Only one out of a snapshot has it, until its rule is next looked at. Its tuple is then a stand-in. */
  signature: Signature | undefined = undefined;

  constructor(
    readonly path: Path,
    readonly tuple: Tuple,
  ) {}
}

/** The key tells which facts have matched, and the version which changes to them the rule has seen. */
export type Signature = [key: string, version: string];

export function signatureOf({ signature, tuple }: Match): Signature {
  if (signature) return signature;
  const entries = entriesOf(tuple);
  return [entries.map(({ id }) => id).join(), entries.map(({ version }) => version).join()];
}
