import { messageOf, type Position } from '../model/diagnostics';
import { Lines } from '../model/lines';
import type { RuleFile } from '../model/rule-set';
import { exceptionOf } from '../script/errors';

/** A place in a rule or a query. */
export interface Where {
  /** As a message names it: `rule "discount"`. */
  owner: string;
  file: RuleFile;
  /** An offset into the file's text. */
  at: number;
}

const lines = new WeakMap<RuleFile, Lines>();

export function linesOf(file: RuleFile): Lines {
  let found = lines.get(file);
  if (!found) lines.set(file, (found = new Lines(file.text)));
  return found;
}

/** In a DSLR file, it is the sentence's. */
export function positionOf(file: RuleFile, offset: number): Position {
  const written = linesOf(file).position(Math.min(offset, file.text.length));
  const [line, column] = file.origins?.[written.line - 1] ?? [];
  return { line: line ?? written.line, column: column || written.column };
}

/** A rule has failed, or rules have met a limit. The session stays whole. */
export class RuleFailure extends Error {
  constructor(
    message: string,
    where?: Where,
    readonly reason?: unknown,
  ) {
    const at = where && positionOf(where.file, where.at);
    const place = at && `${where.file.name}:${at.line}:${at.column}`;
    super(place ? `${place}: ${message}` : message);
  }
}

/** `facts` are the numbers of those that it failed on. */
export function failureIn(part: string, where: Where, facts: readonly number[], error: unknown): RuleFailure {
  if (error instanceof RuleFailure) return error;
  const thrown = exceptionOf(error);
  const detail = thrown?.get('message');
  const reason = thrown
    ? `${thrown.type}: ${typeof detail === 'string' ? detail : 'no message'}`
    : messageOf(error);
  const on = facts.length > 0 ? ` on the fact${facts.length > 1 ? 's' : ''} ${facts.join(', ')}` : '';
  return new RuleFailure(`${part} of the ${where.owner} failed${on}. ${reason}`, where, error);
}
