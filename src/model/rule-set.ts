/** Rules as they are stored: as text, so that a later release can match them in a better way. */
import { constantOf } from './data';
import { DEFINITION_FORMAT, type Definition, type Script } from './definition';

export interface RuleFile {
  /** The base name of the file, for messages. */
  name: string;
  /** DRL. The sentences of a DSLR file have been expanded. */
  text: string;
  /** Of a DSLR file: for each line of the text, the line and column of the sentence that it came from. */
  origins?: [line: number, column: number][];
  /** It belongs to another rule set, and is here for its types, functions, globals and queries. */
  isLibrary?: boolean;
}

/** A rule set is deployed, and its durable sessions run, as a process with no nodes, under this prefix and its name. */
export const RULE_SET_PREFIX = 'rules:';

type Rules = Pick<Definition, 'rules' | 'types' | 'ruleGroups' | 'rulesWatch'>;

const START = { line: 1, column: 1 };

export function ruleSetDefinition(name: string, file: string, rules: Rules): Definition {
  return {
    format: DEFINITION_FORMAT,
    name: RULE_SET_PREFIX + name,
    file,
    at: START,
    scope: { variables: [], starts: [], handlers: [], staysOpen: true },
    nodes: [],
    swimlanes: [],
    tasks: [],
    actions: [],
    readsSettings: true,
    ...rules,
  };
}

export function isRuleSet(process: string): boolean {
  return process.startsWith(RULE_SET_PREFIX);
}

/** Of a process, or of a rule set without its prefix. */
export function nameOf(process: string): string {
  return isRuleSet(process) ? process.slice(RULE_SET_PREFIX.length) : process;
}

/** For a message: `process "order"`, or `rule set "prices"`. */
export function titleOf(process: string): string {
  return `${isRuleSet(process) ? 'rule set' : 'process'} "${nameOf(process)}"`;
}

/** The groups that its rule tasks name outright. */
export function groupsNamedBy({ nodes }: Definition): string[] {
  return [...new Set(nodes.flatMap((node) => (node.kind === 'rules' ? (constantOf(node.group) ?? []) : [])))];
}

export function mayNeedRules(definition: Definition): boolean {
  return definition.ruleSets !== undefined || definition.nodes.some(({ kind }) => kind === 'rules');
}

/** Those that were deployed with the process, and those that have a group which it names and they lack. */
export function ruleSetsFor<T extends { name: string; ruleGroups?: string[] }>(
  definition: Definition,
  deployed: readonly T[],
): T[] {
  const own = deployed.filter(({ name }) => definition.ruleSets?.includes(name));
  const lacking = groupsNamedBy(definition).filter(
    (group) => !own.some(({ ruleGroups }) => ruleGroups?.includes(group)),
  );
  return deployed.filter(
    (each) => own.includes(each) || each.ruleGroups?.some((group) => lacking.includes(group)),
  );
}

/** The definition that an instance starts with: the process, and the files of its rule sets. */
export function withRules(definition: Definition, ruleSets: readonly Definition[]): Definition {
  if (ruleSets.length === 0) return definition;
  const files = ruleSets.flatMap(({ rules = [] }) => rules);
  const own = files.filter(({ isLibrary }) => !isLibrary);
  const libraries = files.filter(
    (file, index) =>
      !own.some(({ text }) => text === file.text) &&
      files.findIndex(({ text }) => text === file.text) === index,
  );
  const types = [definition, ...ruleSets].flatMap((each) => each.types ?? []);
  return {
    ...definition,
    rules: [...libraries, ...own],
    types: [...new Map(types.toReversed().map((type) => [JSON.stringify(type), type])).values()].reverse(),
    rulesWatch: ruleSets.some(({ rulesWatch }) => rulesWatch) || undefined,
    readsSettings: true,
  };
}

/** `latest` has the latest version of each process and rule set. */
export function boundTo(latest: readonly Definition[], definition: Definition): Definition {
  return mayNeedRules(definition) ? withRules(definition, ruleSetsFor(definition, latest)) : definition;
}

/** A condition in DRL, as a file whose places are those in the process's. */
export function conditionFile({ file }: Definition, { source, at }: Script): RuleFile {
  const lines = source.split('\n');
  const indented = ' '.repeat(at.column - 1) + source;
  return { name: file, text: indented, origins: lines.map((_, index) => [at.line + index, 0]) };
}
