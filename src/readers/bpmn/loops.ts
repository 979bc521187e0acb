import type { Transfer } from '../../model/data';
import type { Loop } from '../../model/flow';
import { sourceAt } from '../flow/transfers';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { portsOf, readDeclaration } from './data';
import type { Reading } from './reading';
import { readSnippet } from './snippets';

/** The variable at the other end of the association that a loop's port has. */
function variableBehind(
  activity: XmlElement,
  port: string,
  direction: 'Input' | 'Output',
  reading: Reading,
): string {
  const [near, far] = direction === 'Input' ? ['targetRef', 'sourceRef'] : ['sourceRef', 'targetRef'];
  const association = activity
    .children(`data${direction}Association`)
    .find((each) => textIn(each.child(near)) === port);
  const reference =
    textIn(association?.child(far)) ?? textIn(association?.child('assignment')?.child('from'));
  return reading.variableAt(reference ?? portsOf(activity, `data${direction}`).get(port) ?? port);
}

export function readLoop(activity: XmlElement, reading: Reading): Loop | undefined {
  const standard = activity.child('standardLoopCharacteristics');
  if (standard) {
    const most = given(standard, 'loopMaximum');
    return {
      kind: 'while',
      condition: readSnippet(standard.child('loopCondition'), reading),
      testsFirst: standard.attribute('testBefore') === 'true',
      most: most !== undefined && /^\d+$/.test(most) ? Number(most) : undefined,
    };
  }
  const element = activity.child('multiInstanceLoopCharacteristics');
  if (!element) return undefined;
  const [input, output] = ['loopDataInputRef', 'loopDataOutputRef'].map((name) =>
    textIn(element.child(name)),
  );
  const count = readSnippet(element.child('loopCardinality'), reading, { untyped: true });
  const items: Transfer | undefined =
    input === undefined
      ? count && { target: '', expression: count }
      : {
          target: portsOf(activity, 'dataInput').get(input) ?? input,
          ...sourceAt(variableBehind(activity, input, 'Input', reading), element, reading),
        };
  if (!items) {
    reading.diagnostics.warning(
      'ignored',
      element.at,
      'This multi-instance activity names no collection and no count, so it runs once.',
      'Give it a <loopDataInputRef> or a <loopCardinality>.',
    );
    return undefined;
  }
  const [item, outputItem] = ['inputDataItem', 'outputDataItem'].map((name) =>
    element.children(name).find((each) => given(each, 'id')),
  );
  return {
    kind: 'each',
    sequential: element.attribute('isSequential') === 'true',
    scriptsOnce: /^(subProcess|transaction|adHocSubProcess)$/.test(activity.name) || undefined,
    items,
    item: item && readDeclaration(item, reading),
    output: outputItem && readDeclaration(outputItem, reading),
    outputs: output === undefined ? undefined : variableBehind(activity, output, 'Output', reading),
    completion: readSnippet(element.child('completionCondition'), reading, { untyped: true }),
  };
}
