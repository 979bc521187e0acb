import type { Variables } from '../../model/values';
import { toInt } from '../../script/conversion';
import { fromText } from '../../script/records';
import { finishing } from '../flow/frames';
import { expand, inputsOf } from '../flow/transfers';
import type { Operations } from '../frames';
import { MAX_FIRINGS, MAX_FIRINGS_OF_TASK } from '../limits';
import { fireRules, withSession } from '../rules/firing';
import type { Behaviour } from './behaviour';

const LIMIT = 'FireRuleLimit';

/** As in jBPM, all the rules fire that can, those of the group first. */
export const ruleTask: Behaviour<'rules'> = {
  execute(node, token, run) {
    const [group, inputs] = [expand(run, node.group, token), inputsOf(run, token, node)];
    const limit = inputs.get(LIMIT) ?? MAX_FIRINGS_OF_TASK;
    const most = Math.min(
      toInt(typeof limit === 'string' ? fromText(limit, 'int') : limit),
      10 * MAX_FIRINGS,
    );
    inputs.delete(LIMIT);
    withSession(run, ({ memory }) => {
      const { lastId } = memory;
      const facts = [...inputs].map(([name, value]): [string, number] => [name, memory.insert(value).id]);
      // An input that was a fact before stays one.
      const inserted = facts.flatMap(([, id]) => (id > lastId ? id : []));
      run.next([fireRules(token, { group, most }), { op: 'leaveRules', token, node, facts, inserted }]);
    });
  },
};

export const ruleTaskOperations: Operations<'leaveRules'> = {
  leaveRules: {
    perform({ token, node, facts, inserted }, run) {
      const results = withSession(run, ({ memory }): Variables => {
        const held = new Map(facts.map(([name, id]) => [name, memory.facts.get(id)?.value ?? null]));
        for (const fact of inserted.flatMap((id) => memory.facts.get(id) ?? [])) memory.retract(fact);
        return held;
      });
      if (!token.ended) run.push(finishing(token, node, results));
    },
  },
};
