/** What rules in the application's own process can reach: its clock, its output, its channels and its log. */
import { own } from '../model/json';
import type { Settings } from '../model/settings';
import { Bean, type Value } from '../model/values';
import { SESSION_METHODS } from '../rules/api';
import { factsOf } from '../rules/network/tuple';
import type { Session } from '../rules/session';
import type { World } from '../rules/world';
import { ScriptError } from '../script/errors';
import { Handle } from '../script/handle';
import { map, text } from '../script/library/arguments';
import type { FlowStart } from './flows';
import type { LogEntry } from './log';
import type { SessionOptions } from './options';
import type { Printer } from './printer';
import type { Converter } from './values';

export interface Wiring {
  settings: Settings;
  channels: SessionOptions['channels'];
  converter: Converter;
  printer: Printer;
  /** Gets the processes that a consequence starts. */
  starts: FlowStart[];
  session: () => Session;
  note: ((entry: LogEntry) => void) | undefined;
  onFiring: ((rule: string) => void) | undefined;
}

export function worldAt(
  now: number,
  { settings, channels, converter, printer, starts, session, note, onFiring }: Wiring,
): World & { now: number } {
  const { zone, calendar, ruleCalendars } = settings;
  const start = ([process, parameters]: Value[], origin?: string): Value => {
    const entries = parameters ? map(parameters).inserted() : [];
    starts.push({
      process: text(process),
      origin,
      variables: new Map(entries.map(([name, value]) => [text(name), value])),
    });
    return new Bean('ProcessInstance', { processId: text(process) });
  };
  const runtime = {
    type: 'org.kie.api.runtime.KieRuntime',
    methods: {
      ...SESSION_METHODS,
      startProcess: (_: Session, args: Value[]): Value => start(args),
      startProcessFromNodeIds: (_: Session, args: Value[]): Value => start(args, text(args[2])),
    },
  };
  return {
    now,
    zone,
    calendar,
    ruleCalendars,
    random: Math.random,
    print: (written, stream) => printer.write(written, stream),
    kieRuntime: () => new Handle(runtime, session()),
    send(channel, value) {
      const send = own(channels, channel);
      if (!send)
        throw new ScriptError(
          `The session has no channel "${channel}". Give it one with the option "channels".`,
        );
      send(converter.fromValue(value));
    },
    onFiring({ path, tuple }) {
      const { name: rule } = path.plan.rule;
      onFiring?.(rule);
      note?.({
        kind: 'rule',
        rule,
        facts: factsOf(tuple).map(({ id, value }) => ({ handle: id, fact: converter.fromValue(value) })),
      });
    },
    onChange:
      note &&
      ((kind, { id, value }): void => {
        const rule = session().current?.match.path.plan.rule.name;
        note({ kind, handle: id, fact: converter.fromValue(value), ...(rule !== undefined && { rule }) });
      }),
  };
}
