import { messageOf, type Position } from '../model/diagnostics';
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

/** In a DSLR file, it is the sentence's. */
export function positionOf({ text, origins }: RuleFile, offset: number): Position {
  const before = text.slice(0, offset).split('\n');
  const [line, column] = origins?.[before.length - 1] ?? [];
  return { line: line ?? before.length, column: column || (before.at(-1) ?? '').length + 1 };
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
