/** What can be asked of an instance beside its view. Each is a Temporal query of the same name, and changes nothing. */
import type { Definition } from '../model/definition';
import type { Json, JsonObject } from '../model/json';
import type { Value } from '../model/values';
import { iso } from '../time/iso';
import { readUserVariables } from './commands/arguments';
import { FaultError, Refusal } from './faults';
import type { Environment } from './messages';
import { operationFor } from './operations';
import { agendaOf, type AgendaView } from './rules/agenda-view';
import { factViews, rowsOf, type FactView } from './rules/facts';
import { Run } from './run';
import { restore, save } from './snapshot';
import type { InstanceState } from './state';
import { Trail, type TrailAnswer, type TrailQuestion } from './trail/store';

export interface Questions {
  /** With a type, only the facts of that type and its subtypes. */
  facts(type?: string | null): FactView[];
  agenda(): AgendaView | { refusal: string };
  /** The rows of a DRL query, or why there are none. */
  rows(query: string, args?: Json[] | null): { rows: JsonObject[] } | { refusal: string };
  /** This run's part of it. */
  trail(question?: TrailQuestion | null): TrailAnswer;
  /** What a command about facts or rules came to. */
  outcome(command: string): JsonObject | null;
}

export type Question = keyof Questions;

export const DESCRIPTIONS: Record<Question, string> = {
  facts: 'The facts in the working memory',
  agenda: 'The matches of rules that wait to fire',
  rows: 'Runs a DRL query: its name, and a list of arguments',
  trail: 'This run\'s part of the audit trail: { "after"?, "limit"?, "kinds"? }',
  outcome: 'What the command with this id came to',
};

export function answersOf(
  definition: Definition,
  state: InstanceState,
  { trail = new Trail(), ...environment }: Environment,
): Questions {
  // For the questions that let the network catch up.
  const onCopy = <T>(ask: (copy: Run) => T): T | { refusal: string } => {
    try {
      return ask(
        new Run(definition, restore(definition, save(definition, state)), environment, operationFor),
      );
    } catch (error) {
      if (error instanceof FaultError) return { refusal: error.fault.message };
      if (error instanceof Refusal) return { refusal: error.message };
      throw error;
    }
  };
  return {
    facts: (type) => factViews(new Run(definition, state, environment, operationFor), type ?? undefined),
    trail: (question) => ({ ...trail.read(question ?? {}), startedAt: iso(state.startedAt) }),
    outcome: (command) => state.outcomes?.findLast(([id]) => id === command)?.[1] ?? null,
    agenda: () => onCopy(agendaOf),
    rows: (query, args) =>
      onCopy((copy) => {
        if (!Array.isArray(args ?? [])) throw new Refusal('invalid', 'The arguments must be a list.');
        return {
          rows: rowsOf(copy, query, readUserVariables({ arguments: args ?? [] }).get('arguments') as Value[]),
        };
      }),
  };
}
