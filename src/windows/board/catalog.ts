/** The policies and the DSLs of an installation. They change together, so that no policy is ever left without its sentences. */
import { Diagnostics, quoted, type Position } from '../../model/diagnostics';
import { readMapping } from '../../rules/dsl/mapping';
import { Phrasebook, type Condition } from '../conditions/sentences';
import { readLength } from '../policy/lengths';
import { DEFAULT_METRIC_TTL, Mistake, type Problem, type WindowPolicy } from '../policy/policy';
import { nameProblem, readPolicy } from '../policy/reading';

export interface Entry {
  name: string;
  policy: WindowPolicy;
  conditions: Condition[];
  /** The base name of the file that it came from. */
  file?: string;
}

export interface Dsl {
  /** A file's base name. The one that is edited in place has none. */
  name: string;
  text: string;
}

export interface Catalog {
  entries: Entry[];
  dsls: Dsl[];
  metricEventTtl: string;
}

export const EMPTY_CATALOG: Catalog = { entries: [], dsls: [], metricEventTtl: DEFAULT_METRIC_TTL };

export interface Change {
  put?: { name: string; properties: unknown; file?: string }[];
  remove?: string[];
  /** One with no text is removed. */
  dsls?: Dsl[];
  metricEventTtl?: string;
}

/** A problem with a policy that is put, with a DSL, or else with the change as a whole. */
export interface Objection extends Problem {
  code: 'invalid-policy' | 'unknown-sentence' | 'dsl-syntax' | 'breaks-policy' | 'too-large';
  policy?: string;
  dsl?: string;
  at?: Position;
}

/** It shares with the metric events what a workflow can carry over. */
const MAX_SIZE = 400_000;

/** The catalog counts only if there is no objection. */
export function changed(before: Catalog, change: Change): { catalog: Catalog; objections: Objection[] } {
  const { put = [], remove = [], dsls: edits = [], metricEventTtl = before.metricEventTtl } = change;
  const objections = [...edits.flatMap(syntaxObjections), ...ttlObjections(metricEventTtl)];
  const dsls = [...before.dsls.filter(({ name }) => !edits.some((each) => each.name === name)), ...edits]
    .filter(({ text }) => text.trim() !== '')
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const phrasebook = new Phrasebook(dsls.map(({ text }) => text));
  const gone = new Set([...remove, ...put.map(({ name }) => name)]);
  const mustReadAgain = JSON.stringify(dsls) !== JSON.stringify(before.dsls) && objections.length === 0;

  const kept = before.entries
    .filter(({ name }) => !gone.has(name))
    .map((entry) => {
      if (!mustReadAgain) return entry;
      const { conditions, problems } = phrasebook.read(entry.policy.conditions);
      objections.push(...problems.map((problem) => breaking(entry, problem, before, edits)));
      return { ...entry, conditions };
    });
  const added = put.flatMap(({ name, properties, file }) => {
    const { policy, sentences, problems } = readPolicy(properties);
    const { conditions, problems: unread } = phrasebook.read(sentences);
    for (const problem of [nameProblem(name) ?? [], problems].flat())
      objections.push({ ...problem, code: 'invalid-policy', policy: name });
    for (const problem of unread) objections.push({ ...problem, code: 'unknown-sentence', policy: name });
    return policy ? { name, policy, conditions, file } : [];
  });

  const entries = [...kept, ...added].sort((a, b) => (a.name < b.name ? -1 : 1));
  const catalog = { entries, dsls, metricEventTtl };
  if (new TextEncoder().encode(JSON.stringify(catalog)).length > MAX_SIZE)
    objections.push({
      code: 'too-large',
      path: [],
      message: `The policies and DSLs of one task queue would pass ${MAX_SIZE / 1000} kB.`,
      hint: 'Delete some, or give them smaller inputs.',
    });
  return { catalog, objections };
}

function syntaxObjections({ name, text }: Dsl): Objection[] {
  const diagnostics = new Diagnostics(name);
  readMapping(text, diagnostics);
  return diagnostics.list().map(({ line, column, message, hint }) => ({
    code: 'dsl-syntax',
    dsl: name,
    at: { line, column },
    path: [],
    message,
    hint,
  }));
}

function ttlObjections(ttl: string): Objection[] {
  try {
    if (readLength(ttl) < 1_000) throw new Mistake(`"${ttl}" is too short.`, 'The least is 1s.');
    return [];
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return [{ code: 'invalid-policy', path: ['metricEventTtl'], message: error.message, hint: error.hint }];
  }
}

function breaking({ name }: Entry, { message }: Problem, before: Catalog, edits: readonly Dsl[]): Objection {
  const isEdited = ({ name: dsl, text }: Dsl): boolean =>
    before.dsls.find((each) => each.name === dsl)?.text !== text;
  return {
    code: 'breaks-policy',
    dsl: edits.find(isEdited)?.name,
    path: [],
    message: `This would break the policy ${quoted([name])}. ${message}`,
    hint: 'Change or delete that policy first.',
  };
}
