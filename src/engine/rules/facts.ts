/** Facts and globals that come from outside, and what the outside sees of them. */
import { JavaMap } from '../../model/collections';
import type { Json, JsonObject } from '../../model/json';
import { plainValue, plainVariables } from '../../model/plain';
import { Bean, type Value, type Variables } from '../../model/values';
import { DEFAULT_ENTRY_POINT } from '../../rules/network/fact';
import { Session } from '../../rules/session';
import { isInstance } from '../../script/classes';
import { conform } from '../../script/records';
import { CONTENT } from '../commands/arguments';
import { globalsOf } from '../flow/snippets';
import type { Operations } from '../frames';
import type { Run } from '../run';
import { insertion, recordOutcome } from '../outcomes';
import type { InstanceState } from '../state';
import { withSession } from './firing';
import { isSubject } from './subjects';

export interface FactView {
  id: number;
  /** Absent for the default one. */
  entryPoint?: string;
  value: Json;
}

export interface FactDetails {
  /** The content is a list. */
  insertFacts: { content: Variables; entryPoint?: string; command?: string };
  /** The content is a map of the fields that change. */
  updateFact: { fact: number; content: Variables };
  retractFact: { fact: number };
  setGlobals: { globals: Variables };
}

/** It does not bring a restored session to life, so that asking changes nothing. */
function heldFacts({ memory }: InstanceState): { id: number; entryPoint?: string; value: Value }[] {
  const all =
    memory instanceof Session
      ? [...memory.memory.facts.values()]
      : (memory?.facts.map((fact) => ({ ...fact, value: memory.values.get(String(fact.id)) ?? null })) ?? []);
  return all.filter(({ value }) => !isSubject(value));
}

export function heldFact({ memory }: InstanceState, id: number): Value | undefined {
  const value =
    memory instanceof Session ? memory.memory.facts.get(id)?.value : memory?.values.get(String(id));
  return value === undefined || isSubject(value) ? undefined : value;
}

export function factViews({ state, classes }: Run, type?: string): FactView[] {
  const facts = heldFacts(state).filter(
    ({ value }) => type === undefined || isInstance(value, { name: type, dimensions: 0 }, classes),
  );
  return facts.map(({ id, entryPoint, value }) => ({
    id,
    ...(entryPoint !== undefined && entryPoint !== DEFAULT_ENTRY_POINT && { entryPoint }),
    value: plainValue(value),
  }));
}

/** It lets the network catch up, so the run must be on a copy of the state. */
export function rowsOf(run: Run, query: string, args: Value[]): JsonObject[] {
  return withSession(run, (session) => session.ask(query, args).map(plainVariables));
}

export const factOperations: Operations<keyof FactDetails> = {
  insertFacts: {
    perform({ content, entryPoint, command }, run) {
      const ids = withSession(run, (session) =>
        (content.get(CONTENT) as Value[]).map((value) => session.take(value, entryPoint).id),
      );
      run.budget -= ids.length;
      recordOutcome(run.state, command, insertion(ids));
    },
  },

  updateFact: {
    perform({ fact: id, content }, run) {
      withSession(run, (session) => {
        const fact = session.memory.facts.get(id);
        const fields = content.get(CONTENT);
        if (fact?.value instanceof Bean && fields instanceof JavaMap) session.change(fact, fields);
      });
    },
  },

  retractFact: {
    perform({ fact: id }, run) {
      withSession(run, ({ memory }) => {
        const fact = memory.facts.get(id);
        if (fact) memory.retract(fact);
      });
    },
  },

  setGlobals: {
    perform({ globals }, run) {
      const held = globalsOf(run);
      for (const [name, value] of globals)
        held.set(name, conform(value, run.definition.globals?.find((each) => each.name === name)?.type, run));
      if (run.definition.rules) withSession(run, (session) => session.conformGlobals());
    },
  },
};
