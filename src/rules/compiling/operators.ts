/** The operators that DRL adds to MVEL, but for those of time. */
import { JavaMap } from '../../model/collections';
import type { Value } from '../../model/values';
import { toInt } from '../../script/conversion';
import { matches, regex } from '../../script/library/patterns';
import { indexIn } from '../../script/library/strings';
import { itemsOf } from '../../script/members';
import type { Runtime } from '../../script/runtime';
import { textOf } from '../../script/text';
import { areEqual } from '../comparison';

type Relation = (left: Value, right: Value, runtime: Runtime) => boolean;

const contains: Relation = (whole, part, runtime) => {
  if (whole === null) return false;
  if (typeof whole === 'string')
    return part !== null && indexIn(whole, textOf(part, runtime), 0, runtime) >= 0;
  if (whole instanceof JavaMap) return whole.has(part);
  const items = itemsOf(whole, runtime);
  runtime.scan(items.length);
  return items.some((item) => areEqual(item, part, runtime));
};

function ofTexts(holds: (left: string, right: string, runtime: Runtime) => boolean): Relation {
  return (left, right, runtime) =>
    left !== null && right !== null && holds(textOf(left, runtime), textOf(right, runtime), runtime);
}

export const RELATIONS: Readonly<Record<string, Relation>> = {
  contains,
  memberOf: (part, whole, runtime) => contains(whole, part, runtime),
  same: (left, right) => left === right,
  startsWith: ofTexts((left, right) => left.startsWith(right)),
  endsWith: ofTexts((left, right) => left.endsWith(right)),
  length: (left, right, runtime) => left !== null && textOf(left, runtime).length === toInt(right),
  soundslike: ofTexts((left, right, runtime) => {
    runtime.spend(left.length + right.length);
    return soundex(left) !== '' && soundex(left) === soundex(right);
  }),
  matches: ofTexts((text, pattern, runtime) => matches(text, regex(pattern, runtime), runtime)),
};

const SOUNDS = ['AEIOUY', 'BFPV', 'CGJKQSXZ', 'DT', 'L', 'MN', 'R'];

/** American Soundex: a vowel parts two consonants that sound alike, and H and W do not. */
function soundex(word: string): string {
  const letters = word.toUpperCase().replace(/[^A-Z]/g, '');
  const sounds = Array.from(letters, (letter, at) => {
    const sound = SOUNDS.findIndex((group) => group.includes(letter));
    return sound >= 0 || at === 0 ? String(Math.max(sound, 0)) : '';
  }).join('');
  const code = sounds
    .replace(/(.)\1+/g, '$1')
    .slice(1)
    .replaceAll('0', '');
  return letters && letters.charAt(0) + code.padEnd(3, '0').slice(0, 3);
}
