/** What a session has around it: a clock, an output, and whoever follows what it does. */
import type { Value } from '../model/values';
import type { Host } from '../script/runtime';
import type { Match } from './agenda/match';
import type { FactChange } from './memory/working-memory';
import type { Fact } from './network/fact';
import type { Session } from './session';

export interface World extends Omit<Host, 'classes' | 'comparesIdentities'> {
  readonly ruleCalendars?: Readonly<Record<string, string>>;
  /** What rules get for the session, where that can also start and signal processes. */
  kieRuntime?(): Value;
  /** What a rule sends to a channel. */
  send(channel: string, value: Value): void;
  /** Before the consequence runs. */
  onFiring?(match: Match): void;
  onChange?(change: FactChange, fact: Fact): void;
}

/** The world can be another at each call. */
export function hostOf(session: Session): Host {
  return {
    classes: session.base.classes,
    comparesIdentities: true,
    get now() {
      return session.world.now;
    },
    get zone() {
      return session.world.zone;
    },
    get calendar() {
      return session.world.calendar;
    },
    print: (text, stream) => session.world.print(text, stream),
    random: () => session.world.random(),
  };
}
