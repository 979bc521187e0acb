import { evaluate } from 'feelin';
import { mapValues } from '../../src/model/json';
import { fromJavaScript, toJavaScript } from '../../src/model/plain';
import type { Evaluator } from './thread';

export const evaluateFeel: Evaluator = ({ source, variables, isCondition }) => {
  const { value } = evaluate(source, mapValues(variables, toJavaScript));
  // FEEL gives null for what it cannot compare, and such a condition does not hold.
  return { value: isCondition ? (fromJavaScript(value) ?? false) : fromJavaScript(value) };
};
