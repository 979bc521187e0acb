/** Data on its way into a node, and out of it. */
import { TRANSFERRED, type Template, type Transfer } from '../../model/data';
import type { Script } from '../../model/definition';
import type { FlowNode } from '../../model/flow';
import type { Value, Variables } from '../../model/values';
import { conform, fromText } from '../../script/records';
import { boundedText, Runtime } from '../../script/runtime';
import { textOf } from '../../script/text';
import { FaultError } from '../faults';
import type { Insertion } from '../handler-protocol';
import type { Run } from '../run';
import type { Token } from '../state';
import { getVariable, setVariable } from '../variables';
import { scopeHeldBy } from './scopes';
import { runSnippet } from './snippets';

/** The name of an event's data. */
export const DATA = 'event';

export function dataOf(value: Value): Variables {
  return new Map([[DATA, value]]);
}

/** An event has one datum, whatever the node's outputs call it. */
export function resultsOfEvent({ outputs }: FlowNode, data: Variables): Variables {
  const value = data.get(DATA) ?? null;
  return new Map([...(outputs ?? []).map(({ source = DATA }) => [source, value] as const), ...data]);
}

/** `undefined` where the script fails, unless that is by a limit. */
function attempt(run: Run, script: Script, token: Token, names?: Variables): Value | undefined {
  try {
    return runSnippet(run, script, token, names);
  } catch (error) {
    if (error instanceof FaultError && error.fault.code === 'script-failed') return undefined;
    throw error;
  }
}

/** As in jBPM, null is no text, and an expression that fails stays as it is written. */
export function expand(
  run: Run,
  template: Template,
  token: Token,
  onInsert?: (start: number, end: number) => void,
): string {
  let text = '';
  for (const part of template) {
    if (typeof part === 'string') {
      text += part;
      continue;
    }
    // A variable's name need not be one that MVEL can spell.
    const named = getVariable(token, part.source);
    const value = named === undefined ? attempt(run, part, token) : named;
    const start = text.length;
    text = boundedText(
      text +
        (value === undefined ? `#{${part.source}}` : value === null ? '' : textOf(value, new Runtime(run))),
    );
    onInsert?.(start, text.length);
  }
  return text;
}

/** Given `results`, the source is one of those, and otherwise a variable. */
export function valueOf(run: Run, token: Token, transfer: Transfer, results?: Variables): Value {
  const { target, source, text, expression, lenient } = transfer;
  if (text) return expand(run, text, token);
  const found = source === undefined ? undefined : results ? results.get(source) : getVariable(token, source);
  if (!expression || ((lenient ?? source === expression.source) && found !== undefined)) return found ?? null;
  const names = results ?? (found === undefined ? undefined : new Map([[target, found]]));
  return (
    (lenient ? attempt(run, expression, token, names) : runSnippet(run, expression, token, names)) ?? null
  );
}

/** Without those that are null. `insertions` gets the places where values have gone into text. */
export function inputsOf(
  run: Run,
  token: Token,
  { inputs = [] }: FlowNode,
  insertions?: Insertion[],
): Variables {
  const values: Variables = token.parameters ? new Map(token.parameters) : new Map<string, Value>();
  for (const transfer of inputs) {
    const { target, text } = transfer;
    const inserted: Insertion[] = [];
    const value = text
      ? expand(run, text, token, (start, end) => inserted.push([target, start, end]))
      : valueOf(run, token, transfer);
    if (value === null) continue;
    if (insertions && (inserted.length > 0 || values.has(target)))
      insertions.splice(0, Infinity, ...insertions.filter(([name]) => name !== target), ...inserted);
    values.set(target, value);
  }
  return values;
}

export function declaredType(run: Run, token: Token, name: string): string | undefined {
  for (let holder: Token | undefined = token; holder; holder = holder.parent) {
    if (!holder.variables.has(name)) continue;
    const { loop } = (holder.parent?.loop && (holder.node as FlowNode)) ?? {};
    const own = loop?.kind === 'each' ? [loop.item, loop.output] : [];
    return [...(scopeHeldBy(run, holder)?.variables ?? []), ...own].find((each) => each?.name === name)?.type;
  }
  return undefined;
}

/** A result that is missing makes its variable null, and a work item's text is read as the variable's type. */
export function storeOutputs(run: Run, token: Token, { kind, outputs }: FlowNode, results: Variables): void {
  if (!outputs) return;
  run.state.unreviewed = true;
  const values = outputs.map((transfer) => {
    const [value, type] = [valueOf(run, token, transfer, results), declaredType(run, token, transfer.target)];
    return kind === 'work' && typeof value === 'string' && type !== undefined && !transfer.assignment
      ? fromText(value, type)
      : conform(value, type, run);
  });
  outputs.forEach(({ target, assignment, expression, lenient }, index) => {
    const value = values[index] ?? null;
    if (value === null && (assignment ?? (expression && !lenient))) return;
    if (assignment) runSnippet(run, assignment, token, new Map([[TRANSFERRED, value]]));
    else setVariable(run, token, target, value);
  });
}
