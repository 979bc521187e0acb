/** From the properties that a user gave to a policy, with all that is wrong found in one pass. */
import { IANAZone } from 'luxon';
import { quoted } from '../../model/diagnostics';
import { isJsonObject, own } from '../../model/json';
import { readLength } from './lengths';
import { nearest } from './nearest';
import { AFTER_DOWNTIME, DEFAULTS, Mistake, type Problem, type WindowPolicy } from './policy';
import { timerOf } from './timer';

const MAX_NAME_LENGTH = 100;
const MAX_CONDITIONS = 20;
const MAX_SENTENCE_LENGTH = 500;
const MAX_INPUTS_SIZE = 32_000;

function shown(value: unknown): string {
  return (typeof value === 'bigint' ? String(value) : JSON.stringify(value)).slice(0, 100);
}

function text(value: unknown): string {
  if (typeof value === 'string' && /^\P{C}{1,200}$/u.test(value.trim())) return value.trim();
  throw new Mistake(`${shown(value)} is not a short text.`, 'Write 1 to 200 characters on one line.');
}

function oneOf<T extends string>(choices: readonly T[], value: unknown): T {
  const found = choices.find((choice) => choice === value);
  if (found !== undefined) return found;
  throw new Mistake(`${shown(value)} is not one of ${quoted(choices)}.`, meaning(shown(value), choices));
}

function meaning(given: string, candidates: readonly string[], otherwise = 'Use one of them.'): string {
  const meant = nearest(given, candidates);
  return meant === undefined ? otherwise : `The nearest is "${meant}".`;
}

/** Alien4Cloud holds every scalar as text, and some of its exports show it. */
function flag(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string' && /^(true|false)$/i.test(value)) return /^true$/i.test(value);
  throw new Mistake(`${shown(value)} is neither true nor false.`, 'Write one of the two.');
}

function length(value: unknown): string {
  const written = typeof value === 'number' ? String(value) : text(value);
  readLength(written);
  return written === '0' ? '0s' : written;
}

const READERS: { [K in keyof WindowPolicy]-?: (value: unknown) => WindowPolicy[K] } = {
  workflow_name: text,
  cron_expression: (value) => text(typeof value === 'number' ? String(value) : value),
  timer_type: (value) => oneOf(['cron', 'int'], value),
  duration: length,
  retry_on_error: flag,
  loop: flag,
  delay: length,
  max_run(value) {
    const given = isJsonObject(value) ? value.$double : value;
    const most = typeof given === 'string' && /^-?\d+$/.test(given) ? Number(given) : given;
    if (typeof most === 'number' && Number.isSafeInteger(most) && (most > 0 || most === -1)) return most;
    throw new Mistake(`${shown(value)} is not a number of runs.`, 'Write 1 or more, or -1 for no limit.');
  },
  only_one_running: flag,
  cancel_on_timeout: flag,
  conditions(value) {
    const isSentence = (each: unknown): each is string =>
      typeof each === 'string' && each.trim() !== '' && each.length <= MAX_SENTENCE_LENGTH;
    if (Array.isArray(value) && value.length <= MAX_CONDITIONS && value.every(isSentence))
      return value.map((sentence) => sentence.trim().replace(/\s*\n\s*/g, ' '));
    throw new Mistake(
      `${shown(value)} is not a list of sentences.`,
      `Give a list of at most ${MAX_CONDITIONS} texts, each of at most ${MAX_SENTENCE_LENGTH} characters.`,
    );
  },
  time_zone(value) {
    const zone = text(value);
    if (IANAZone.isValidZone(zone)) return zone;
    const hint = meaning(zone, Intl.supportedValuesOf('timeZone'), 'Write it as in Europe/Berlin.');
    throw new Mistake(`"${zone}" is not an IANA time zone.`, hint);
  },
  after_downtime: (value) => oneOf(AFTER_DOWNTIME, value),
  task_queue: text,
  inputs(value) {
    if (!isJsonObject(value) && !Array.isArray(value))
      throw new Mistake(`${shown(value)} is not an object.`, 'Give the variables by name.');
    if (JSON.stringify(value).length <= MAX_INPUTS_SIZE) return value as WindowPolicy['inputs'];
    throw new Mistake(`They are larger than ${MAX_INPUTS_SIZE / 1000} kB.`, 'Pass a reference instead.');
  },
};

const REQUIRED = {
  workflow_name: 'Name the process that it launches.',
  cron_expression: 'Say when its windows open, as in "0 0 2 * * ?".',
};

export function nameProblem(name: unknown): Problem | undefined {
  if (typeof name === 'string' && /^\P{C}+$/u.test(name) && name.length <= MAX_NAME_LENGTH) return undefined;
  const hint = `A policy's name has 1 to ${MAX_NAME_LENGTH} printable characters.`;
  return { path: [], message: 'That is not a name.', hint };
}

/** The policy is there only if nothing is wrong. Its sentences are checked apart, since that needs the DSL. */
export function readPolicy(properties: unknown): {
  policy?: WindowPolicy;
  sentences: string[];
  problems: Problem[];
} {
  const names = Object.keys(READERS);
  if (!isJsonObject(properties))
    return {
      sentences: [],
      problems: [{ path: [], message: 'A policy is an object.', hint: `It has ${quoted(names, 20)}.` }],
    };
  const problems: Problem[] = [];
  const checking = (name: string, check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      problems.push({ path: [name], message: error.message, hint: error.hint });
    }
  };
  const read: Record<string, unknown> = { ...DEFAULTS };
  for (const [name, value] of Object.entries<unknown>(properties)) {
    checking(name.slice(0, 100), () => {
      const reader = own<(given: unknown) => unknown>(READERS, name);
      if (!reader)
        throw new Mistake(
          'There is no such property.',
          meaning(name, names, `There are ${quoted(names, 20)}.`),
        );
      if (value !== null && value !== undefined) read[name] = reader(value);
    });
  }
  for (const [name, hint] of Object.entries(REQUIRED))
    if ((properties[name] ?? null) === null) problems.push({ path: [name], message: 'It is missing.', hint });

  // In one order, so that two policies can be compared as text.
  const given = Object.fromEntries(names.flatMap((name) => (name in read ? [[name, read[name]]] : [])));
  const policy = given as unknown as WindowPolicy;
  if (!problems.some(({ path: [name] }) => name === 'cron_expression' || name === 'timer_type'))
    checking('cron_expression', () => timerOf(policy, 0));
  if (Array.isArray(policy.inputs) && policy.task_queue === undefined)
    problems.push({
      path: ['inputs'],
      message: 'A process takes no list.',
      hint: 'Give its variables by name.',
    });
  return { policy: problems.length === 0 ? policy : undefined, sentences: policy.conditions, problems };
}
