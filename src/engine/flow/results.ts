/** What a throwing event brings about. */
import type { Result } from '../../model/events';
import type { FlowNode } from '../../model/flow';
import { mapValues } from '../../model/json';
import type { Variables } from '../../model/values';
import type { Operations } from '../frames';
import type { Run } from '../run';
import { correlationKeyOf, type Token } from '../state';
import { endInstance } from '../tokens';
import { compensate } from './compensation';
import { raise } from './errors';
import { deliver, eventOfType, send } from './events';
import { finishing } from './frames';
import { completeScope, withdrawChildren } from './scopes';
import { DATA, expand } from './transfers';
import { dispatch, openWorkItem } from './work-items';

export const resultOperations: Operations<'bringAbout'> = {
  bringAbout: {
    perform({ token, result, data }, run) {
      // The root throws for an event that lets its token leave first, which may have ended the instance.
      if (!token.ended || !token.parent) bringAbout(run, token, result, data);
    },
  },
};

function bringAbout(run: Run, token: Token, result: Result, data: Variables): void {
  const scope = token.parent ?? token;
  switch (result.kind) {
    case 'signal': {
      const event = eventOfType(expand(run, result.name, token));
      if (result.reach === 'all') send(run, event, data);
      return deliver(run, event, data);
    }
    case 'message':
      return send(run, result, data, { key: correlationKeyOf(run.state) });
    case 'work': {
      const inputs: Variables = new Map(
        Object.entries(mapValues(result.parameters, (text) => expand(run, text, token))),
      );
      const value = data.get(DATA) ?? null;
      if (value !== null) inputs.set(result.dataAs, value);
      const definition = {
        name: result.name,
        at: (token.node ?? run.definition).at,
        priority: 3,
        blocking: false,
        signalling: false,
      };
      return dispatch(run, openWorkItem(run, token, definition, inputs, false));
    }
    case 'error':
    case 'escalation':
      return raise(run, token, { kind: result.kind, code: result.code, data });
    case 'terminate':
      return result.endsInstance ? endInstance(run, 'completed') : completeScope(run, scope, result.via);
    case 'compensation': {
      const isUnderWay = compensate(run, scope, result.activity, result.waits ? token : scope);
      if (result.waits && isUnderWay) token.forked = true;
      else if (result.waits) run.push(finishing(token, token.node as FlowNode));
      return;
    }
    case 'cancel':
      withdrawChildren(run, scope);
      scope.ending = 'cancel';
      if (!compensate(run, scope, undefined, scope)) run.push({ op: 'checkScope', token: scope });
  }
}
