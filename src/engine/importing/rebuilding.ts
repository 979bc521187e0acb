/** What the parts of an import share: how they find what the JSON names, and how they object to it. */
import type { Node } from '../../model/definition';
import { messageOf, quoted } from '../../model/diagnostics';
import type { JsonObject } from '../../model/json';
import { hintFor } from '../../model/spelling';
import type { Variables } from '../../model/values';
import { faultOf } from '../faults';
import type { Run } from '../run';
import type { Task, Token } from '../state';
import { readBounded } from '../variables';
import type { Imported, ImportedCall, ImportedToken, Path, Remark } from './shapes';

/** The JSON describes something that the process cannot be in. */
export class Misfit extends Error {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

/** A token of the JSON, or one that it implies, which then has the path of the one that implies it. */
export interface Listed {
  entry: ImportedToken;
  node: Node;
  path: Path;
}

export class Rebuilding {
  readonly warnings: Remark[] = [];
  /** By the ids that the JSON gives them. */
  readonly tokens = new Map<string, Token>();
  readonly tasks = new Map<string, Task>();
  readonly calls: { path: Path; called: ImportedCall & { process: string }; isBoundEarly: boolean }[] = [];

  constructor(
    readonly run: Run,
    readonly imported: Imported,
  ) {}

  /** The run as it would have been at an earlier time. Nobody hears of what it does, which is no news. */
  asOf(now = this.run.now): Run {
    return Object.assign(Object.create(this.run) as Run, {
      now,
      listener: undefined,
      trail: undefined,
      skipsHooks: true,
    });
  }

  warn(path: Path, message: string): void {
    this.warnings.push({ path, message });
  }

  node(name: string, path: Path): Node {
    const { graph, definition } = this.run;
    const node = graph.find(name);
    if (node) return node;
    const namesakes = definition.nodes.filter((each) => each.name === name).map(({ id }) => id);
    throw new Misfit(
      path,
      namesakes.length > 0
        ? `The name "${name}" does not say which node is meant. Use one of the ids ${quoted(namesakes)}.`
        : `The process "${definition.name}" has no node "${name}". ${hintFor(
            name,
            definition.nodes.map((each) =>
              each.name && graph.find(each.name)?.id === each.id ? each.name : each.id,
            ),
          )}`,
    );
  }

  listed(): Listed[] {
    checkIds(this.imported.tokens, 'tokens');
    checkIds(this.imported.tasks, 'tasks');
    return this.imported.tokens.map((entry, index) => ({
      entry,
      node: this.node(entry.node, ['tokens', index, 'node']),
      path: ['tokens', index],
    }));
  }

  token(id: string, path: Path): Token {
    return found(this.tokens.get(id), path, `No token has the id "${id}".`);
  }

  /** Gives a token what the JSON says of it in every dialect. */
  fill(token: Token, { entry, path }: Listed): void {
    token.enteredAt = entry.since ?? token.enteredAt;
    variablesAt(entry.variables, [...path, 'variables']).forEach((value, name) =>
      token.variables.set(name, value),
    );
    if (entry.id !== undefined) this.tokens.set(entry.id, token);
  }
}

export function found<T>(value: T | undefined, path: Path, message: string): T {
  if (value === undefined) throw new Misfit(path, message);
  return value;
}

export function variablesAt(json: JsonObject | undefined, path: Path): Variables {
  return readBounded(json ?? {}, (message) => new Misfit(path, message));
}

/** For what evaluates a process's expressions against the imported variables. */
export function evaluated<T>(path: Path, advice: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Misfit) throw error;
    throw new Misfit(path, `${faultOf(error).message || messageOf(error)} ${advice}`.trim());
  }
}

/** Refuses fields that would otherwise be dropped without a word. */
export function checkAbsent<T extends object>(
  entry: T,
  fields: readonly (keyof T & string)[],
  path: Path,
  reason: string,
): void {
  const given = fields.find((field) => entry[field] !== undefined && entry[field] !== false);
  if (given !== undefined) throw new Misfit([...path, given], `"${given}" is only for ${reason}.`);
}

function checkIds(entries: readonly { id?: string }[], list: string): void {
  const seen = new Set<string>();
  for (const [index, { id }] of entries.entries()) {
    if (id === undefined) continue;
    if (seen.has(id)) throw new Misfit([list, index, 'id'], `Two ${list} have the id "${id}".`);
    seen.add(id);
  }
}
