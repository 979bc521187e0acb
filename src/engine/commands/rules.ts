/** The commands about facts and rules. Each acts in a frame, by which time the worker's settings are there. */
import { JavaMap } from '../../model/collections';
import { Bean } from '../../model/values';
import { aClassOf } from '../../script/classes';
import { misfitIn } from '../../script/misfits';
import { dropIncidents } from '../agenda';
import { Refusal } from '../faults';
import type { Frame } from '../frames';
import { heldFact } from '../rules/facts';
import { fireRules as firing } from '../rules/firing';
import type { Run } from '../run';
import {
  checkActive,
  CONTENT,
  OBJECT,
  readFacts,
  readUserVariables,
  TEXT,
  WHOLE,
  type CommandType,
  type Field,
  type Plan,
} from './arguments';

const FACT: Field = { ...WHOLE, required: true };
const NAMES: Field = {
  is: 'a list of texts',
  fits: (value) => Array.isArray(value) && value.every((each) => TEXT.fits(each)),
};

function checkHasFacts(run: Run): void {
  checkActive(run);
  if (!run.definition.scope)
    throw new Refusal('conflict', `The instance ${run.state.id} is of a jPDL process, which has no facts.`);
}

function checkFact(run: Run, id: number): void {
  checkHasFacts(run);
  if (heldFact(run.state, id) === undefined)
    throw new Refusal(
      'not-found',
      `There is no fact ${id} in ${run.state.id}. It may have been retracted, or have expired.`,
    );
}

/** A firing takes the place of one that has failed, and goes on where that stopped. */
function planned(
  run: Run,
  frames: Frame[],
  fire: Frame | undefined = run.state.firesAtOnce ? firing(run.state.root) : undefined,
): Plan {
  const { state } = run;
  return {
    apply: () => {
      if (fire) dropIncidents(state, ({ op, token }) => op === 'fireRules' && token === state.root);
      run.spawn(fire ? [...frames, fire, { op: 'fireBelow', token: state.root }] : frames, {});
    },
  };
}

export const insertFacts: CommandType<'insertFacts'> = {
  description: 'Inserts facts: { "facts": [{ "$type": "Order", ... }], "entryPoint"? }',
  fields: { facts: { is: 'a list', fits: Array.isArray, required: true }, entryPoint: TEXT },

  plan({ facts, entryPoint, id }, run) {
    checkHasFacts(run);
    return planned(run, [
      {
        op: 'insertFacts',
        token: run.state.root,
        content: readFacts(facts, run.classes),
        entryPoint,
        command: id,
      },
    ]);
  },
};

export const updateFact: CommandType<'updateFact'> = {
  description: 'Changes fields of a fact: { "fact", "fields" }',
  fields: { fact: FACT, fields: { ...OBJECT, required: true } },

  plan({ fact, fields: { $type, ...fields } }, run) {
    checkFact(run, fact);
    const value = heldFact(run.state, fact);
    if (!(value instanceof Bean))
      throw new Refusal('conflict', `The fact ${fact} is ${aClassOf(value)}, which has no fields.`);
    const changes = readUserVariables(fields);
    const misfit = misfitIn(new Bean(value.type, Object.fromEntries(changes)), run.classes);
    if (misfit !== undefined) throw new Refusal('invalid', misfit);
    const content = new Map([[CONTENT, new JavaMap('linked', changes)]]);
    return planned(run, [{ op: 'updateFact', token: run.state.root, fact, content }]);
  },
};

export const retractFact: CommandType<'retractFact'> = {
  description: 'Removes a fact: { "fact" }',
  fields: { fact: FACT },

  plan({ fact }, run) {
    checkFact(run, fact);
    return planned(run, [{ op: 'retractFact', token: run.state.root, fact }]);
  },
};

export const setGlobals: CommandType<'setGlobals'> = {
  description: 'Sets globals: { "globals" }',
  fields: { globals: { ...OBJECT, required: true } },

  plan({ globals }, run) {
    checkHasFacts(run);
    return planned(run, [{ op: 'setGlobals', token: run.state.root, globals: readUserVariables(globals) }]);
  },
};

export const fireRules: CommandType<'fireRules'> = {
  description: 'Fires the rules that match: { "limit"?, "focus"?, "rules"? }',
  fields: {
    limit: { is: 'a whole number from 0', fits: (value) => WHOLE.fits(value) && Number(value) >= 0 },
    focus: TEXT,
    rules: NAMES,
  },

  plan({ limit, focus, rules, id }, run) {
    checkHasFacts(run);
    return planned(run, [], firing(run.state.root, { limit, group: focus, rules, command: id }));
  },
};
