/** Script tasks, work items and sub-processes. */
import { readVariables } from '../../model/packing';
import { scheduleDeadlines } from '../deadlines';
import { FaultError } from '../faults';
import { finish } from '../flow/progress';
import { openScope, startScope } from '../flow/scopes';
import { runSnippet } from '../flow/snippets';
import { subscribe } from '../flow/subscriptions';
import { inputsOf } from '../flow/transfers';
import { dispatch, openWorkItem } from '../flow/work-items';
import type { Insertion } from '../handler-protocol';
import { MAX_SHOWN_COLLECTION } from '../limits';
import { fireRules } from '../rules/firing';
import { sessionOf } from '../rules/session';
import { rulesMatchWork } from '../rules/subjects';
import type { Behaviour } from './behaviour';

export const scriptTask: Behaviour<'script'> = {
  execute(node, token, run) {
    if (node.script) runSnippet(run, node.script, token);
    if (!token.ended) finish(run, token, node);
  },
};

export const workItem: Behaviour<'work'> = {
  execute(node, token, run) {
    const insertions: Insertion[] = [];
    const inputs = inputsOf(run, token, node, insertions);
    if (node.constants)
      for (const [name, value] of readVariables(node.constants))
        if (!inputs.has(name)) inputs.set(name, value);
    // Each of thousands of items would otherwise carry all the others, to its handler and in every view.
    if (node.loop?.kind === 'each' && (token.parent?.loop?.count ?? 0) > MAX_SHOWN_COLLECTION)
      inputs.delete(node.loop.items.target);
    for (const name of token.results ? (node.unmapped ?? []) : []) {
      const passed = token.results?.get(name) ?? null;
      if (passed !== null) inputs.set(name, passed);
    }
    const task = openWorkItem(run, token, node.task, inputs, node.task.signalling);
    if (node.isHuman) scheduleDeadlines(run, task, insertions);
    else if (insertions.length > 0) task.insertions = insertions;
    if (node.triggers) subscribe(run, token, 'own', [node]);
    else if (!node.isHuman) dispatch(run, task);
    // Assignment rules have their turn before any handler's.
    if (run.definition.rulesWatch && rulesMatchWork(sessionOf(run))) run.push(fireRules(token));
    if (!task.signalling) finish(run, token, node);
  },
};

export const subProcess: Behaviour<'sub-process'> = {
  arrive: (node, token, run) => openScope(run, token, node.scope),
  execute: (node, token, run) => startScope(run, token, node.scope),
};

export const unsupported: Behaviour<'unsupported'> = {
  execute({ reason, at }) {
    throw new FaultError({ code: 'unsupported', message: reason, at });
  },
};
