/** An instance's working memory. It is made when it is first needed, and made again from its snapshot after a restore. */
import type { RecordType } from '../../model/data';
import type { Definition } from '../../model/definition';
import { simpleName } from '../../model/values';
import { factsOf } from '../../rules/network/tuple';
import { RuleBase } from '../../rules/rule-base';
import { Session } from '../../rules/session';
import type { World } from '../../rules/world';
import { restoreSession, saveSession, type SavedSession } from '../../rules/snapshot';
import { classOf } from '../../script/classes';
import { globalsOf } from '../flow/snippets';
import { MAX_PARTIAL_MATCHES, MAX_WORK_PER_FIRING } from '../limits';
import type { Run } from '../run';
import { kieRuntimeOf, signalFromScript } from '../script-api/kcontext';
import { note } from '../trail';
import { followSubject, rebindSubjects, withSubjects, withoutSubjects } from './subjects';

const NO_CLASSES: RecordType[] = [];
const bases = new WeakMap<Definition, { classes: RecordType[]; base: RuleBase }>();

function baseOf({ definition, settings: { classes = NO_CLASSES } }: Run): RuleBase {
  const known = bases.get(definition);
  if (known && (known.classes === classes || JSON.stringify(known.classes) === JSON.stringify(classes)))
    return known.base;
  const base = new RuleBase(definition.rules ?? [], { classes: [...classes, ...(definition.types ?? [])] });
  bases.set(definition, { classes, base });
  return base;
}

export function sessionOf(run: Run): Session {
  if (run.session) return run.session;
  const { state, sharedSession } = run;
  const { memory } = state;
  const base = sharedSession?.session.base ?? baseOf(run);
  let session =
    sharedSession?.session ?? (memory instanceof Session && memory.base === base ? memory : undefined);
  const world = worldOf(run, () => session as Session);
  if (!session) {
    session = new Session(base, world, globalsOf(run), {
      mostPartialMatches: MAX_PARTIAL_MATCHES,
      mostWork: MAX_WORK_PER_FIRING,
    });
    if (memory) restoreSession(session, withSubjects(run, savedMemory(memory)));
  }
  session.world = world;
  state.memory = run.session = session;
  rebindSubjects(run, session);
  return session;
}

export function savedMemory(memory: Session | SavedSession): SavedSession {
  return memory instanceof Session ? withoutSubjects(saveSession(memory)) : memory;
}

function worldOf(run: Run, session: () => Session): World {
  const { now, zone, calendar, settings, sharedSession } = run;
  const outer = sharedSession?.world;
  return {
    now,
    zone,
    calendar,
    ruleCalendars: settings.ruleCalendars,
    print: (text, stream) => run.print(text, stream),
    random: () => run.random(),
    send:
      outer?.send.bind(outer) ?? ((channel, value): void => signalFromScript(run, channel, value, undefined)),
    kieRuntime: () => kieRuntimeOf(run),
    onFiring(match) {
      const { name: rule } = match.path.plan.rule;
      outer?.onFiring?.(match);
      run.fired.push(rule);
      note(run, { kind: 'rule', rule, facts: factsOf(match.tuple).map(({ id }) => id) });
    },
    onChange(change, fact) {
      outer?.onChange?.(change, fact);
      followSubject(session(), change, fact);
      note(run, {
        kind: change,
        fact: fact.id,
        type: simpleName(classOf(fact.value)),
        rule: session().current?.match.path.plan.rule.name,
      });
    },
  };
}
