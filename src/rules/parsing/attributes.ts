/** The attributes of a rule. Outside a rule, they are the defaults of the file. */
import { ScriptSyntaxError } from '../../script/errors';
import type { Expression } from '../../script/syntax';
import { parseCron } from '../../time/cron';
import { TimeError } from '../../time/duration';
import { parseRuleDate } from '../../time/rule-date';
import { plainExpression } from './constraints';
import { literal, type Attributes, type Timer } from './syntax';
import { duration, durationOf, lexRules, RuleCursor } from './tokens';

const READERS: Record<string, (cursor: RuleCursor) => Attributes> = {
  salience: (cursor) => ({ salience: cursor.at('(') ? enclosed(cursor) : whole(cursor) }),
  enabled: (cursor) => ({ enabled: cursor.at('(') ? enclosed(cursor) : literal(flag(cursor)) }),
  'no-loop': (cursor) => ({ noLoop: flag(cursor) }),
  'lock-on-active': (cursor) => ({ lockOnActive: flag(cursor) }),
  'auto-focus': (cursor) => ({ autoFocus: flag(cursor) }),
  'agenda-group': (cursor) => ({ agendaGroup: cursor.name() }),
  'ruleflow-group': (cursor) => ({ ruleflowGroup: cursor.name() }),
  'activation-group': (cursor) => ({ activationGroup: cursor.name() }),
  'xor-group': (cursor) => ({ activationGroup: cursor.name() }),
  'date-effective': (cursor) => ({ effective: date(cursor) }),
  'date-expires': (cursor) => ({ expires: date(cursor) }),
  duration: (cursor) => ({ timer: cursor.at('(') ? timer(cursor) : { delay: whole(cursor) } }),
  timer: (cursor) => ({ timer: cursor.at('(') ? timer(cursor) : { delay: whole(cursor) } }),
  calendars(cursor) {
    const calendars = [cursor.name()];
    while (cursor.peek(1).kind === 'literal' && cursor.accept(',')) calendars.push(cursor.name());
    return { calendars };
  },
  dialect(cursor) {
    const at = cursor.offset;
    const dialect = cursor.name().toLowerCase();
    if (dialect === 'java' || dialect === 'mvel') return { dialect };
    throw new ScriptSyntaxError(`The dialect is "java" or "mvel", not "${dialect}"`, at);
  },
};

export const ATTRIBUTE_NAMES = Object.keys(READERS);

/** Undefined, having read nothing, if no attribute is next. */
export function attribute(cursor: RuleCursor): Attributes | undefined {
  const name = ATTRIBUTE_NAMES.find((each) => cursor.acceptPhrase(each));
  return name === undefined ? undefined : READERS[name]?.(cursor);
}

function flag(cursor: RuleCursor): boolean {
  return cursor.accept('true') || !cursor.accept('false');
}

function whole(cursor: RuleCursor): Expression {
  const sign = cursor.accept('-') ? -1 : 1;
  cursor.accept('+');
  const { value } = cursor.peek();
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw cursor.expected('a whole number, or an expression in parentheses');
  cursor.next();
  return literal(sign * Number(value));
}

function enclosed(cursor: RuleCursor): Expression {
  const inner = cursor.inside('(');
  const parsed = plainExpression(inner);
  inner.finish();
  return parsed;
}

function date(cursor: RuleCursor): string {
  const at = cursor.offset;
  const text = cursor.name();
  if (!parseRuleDate(text, 'UTC'))
    throw new ScriptSyntaxError(`"${text}" is not a date such as 05-Jan-2026`, at);
  return text;
}

/** `int: 10s 1m`, `cron: 0 0/15 * * * ?` or `expr: $delay, $period`; then perhaps `; start=..., end=..., repeat-limit=...`. */
function timer(cursor: RuleCursor): Timer {
  const at = cursor.offset;
  const written = cursor.inside('(').rest();
  const [, kind = 'int', main = '', options = ''] =
    /^(?:(int|cron|expr)\s*:)?(.*?)(?:[;,\s]\s*((?:start|end|repeat-limit)\s*=.*))?$/s.exec(written) ?? [];
  const parts = main.trim().replace(/;$/, '');
  const found: Timer = {};
  try {
    if (kind === 'cron') {
      parseCron(parts);
      found.cron = parts;
    } else if (kind === 'expr') {
      [found.delay, found.period] = parts.split(/,(?![^(]*\))/).map(computed);
    } else {
      [found.delay, found.period] = parts.split(/[\s,]+/).map((part) => literal(duration(part, at)));
    }
    for (const [, name, value = ''] of options.matchAll(/([\w-]+)\s*=\s*([^\s,;]+)/g)) {
      if (name === 'repeat-limit') found.mostFirings = duration(value, at);
      else
        found[name === 'start' ? 'start' : 'end'] = parseRuleDate(value, 'UTC')
          ? literal(value)
          : computed(value);
    }
  } catch (error) {
    if (!(error instanceof TimeError || error instanceof ScriptSyntaxError)) throw error;
    throw new ScriptSyntaxError(error.message.replace(/\.$/, ''), at);
  }
  return found;
}

function computed(text: string): Expression {
  const constant = durationOf(text);
  if (constant !== undefined) return literal(constant);
  const cursor = new RuleCursor(text, lexRules(text));
  const parsed = plainExpression(cursor);
  cursor.finish();
  return parsed;
}
