import type { ConditionView } from './judge';

/** Why the conditions do not all hold. Undefined if they do. */
export function objectionIn(conditions: readonly ConditionView[]): string | undefined {
  const failing = conditions
    .filter(({ holds }) => !holds)
    .map(({ sentence, detail }) => (detail === '' ? sentence : `${sentence} (${detail})`));
  return failing.length === 0 ? undefined : `Not met: ${failing.join('; ').slice(0, 800)}.`;
}
