/** A copy of a value's beginning. It costs the same however large the value is, since a loop may set that at each turn. */
import { JavaMap, JavaSet } from '../../model/collections';
import type { Json } from '../../model/json';
import { keyText, plainValue } from '../../model/plain';
import { isMutable } from '../../model/value-graph';
import { Bean, JavaArray, type Value } from '../../model/values';
import { MAX_TRAIL_TEXT } from '../limits';

export interface Excerpt {
  value: Json;
  isCut?: true;
  /** Roughly, in characters of JSON. */
  size: number;
}

// In Temporal's sandbox, each look-up of a global costs more than copying a number does.
const { isFinite } = Number;
const { max, min } = Math;

const PART_SIZE = 4;
/** Their order takes a pass over all of them. */
const MAX_MEMBERS = MAX_TRAIL_TEXT / PART_SIZE;

export const OMITTED: Excerpt = { value: { $omitted: 'too large' }, isCut: true, size: 0 };

export function cutText(text: string, length = MAX_TRAIL_TEXT): string {
  if (text.length <= length) return text;
  const start = text.slice(0, max(length, 0)).replace(/[\ud800-\udbff]$/, '');
  // A slice would keep the whole text alive.
  return JSON.parse(JSON.stringify(`${start}…`)) as string;
}

function isPlain(value: Value): value is number | boolean | null {
  return value === null || typeof value === 'boolean' || isFinite(value);
}

export function excerptOf(value: Value): Excerpt {
  if (isPlain(value)) return { value, size: 0 };
  const copier = new Copier();
  try {
    return { value: copier.copy(value), isCut: copier.isCut, size: MAX_TRAIL_TEXT - copier.room };
  } catch (error) {
    // A date can be out of range, and noting it must not be what fails.
    if (error instanceof RangeError) return { ...OMITTED, value: { $omitted: 'not storable' } };
    throw error;
  }
}

class Copier {
  room = MAX_TRAIL_TEXT;
  isCut: true | undefined;

  private readonly path: Value[] = [];

  copy(value: Value): Json {
    if (typeof value === 'string') return this.text(value);
    if (isPlain(value)) {
      this.room -= typeof value === 'number' ? max(`${value}`.length, PART_SIZE) : PART_SIZE;
      return value;
    }
    if (!isMutable(value) || value instanceof Date) {
      const json = plainValue(value);
      const { length } = JSON.stringify(json);
      this.room -= min(max(length, PART_SIZE), MAX_TRAIL_TEXT);
      return length > MAX_TRAIL_TEXT ? this.omit() : json;
    }
    this.room -= PART_SIZE;
    if (this.path.includes(value)) return { $omitted: 'cycle' };
    this.path.push(value);
    const json = this.container(value);
    this.path.pop();
    return json;
  }

  private container(value: Value[] | JavaArray | JavaSet | JavaMap | Bean): Json {
    if (value instanceof Bean) return { $type: value.type, ...this.fields(value.fields) };
    if (value instanceof JavaMap)
      return value.size > MAX_MEMBERS ? this.omit() : this.fields(value.entries());
    if (value instanceof JavaSet && value.members.size > MAX_MEMBERS) return this.omit();
    const items = value instanceof JavaSet ? value.items() : value instanceof JavaArray ? value.items : value;
    return this.whileRoom(items, (item) => this.copy(item));
  }

  private fields(entries: Iterable<readonly [Value, Value]>): Record<string, Json> {
    return Object.fromEntries(
      this.whileRoom(entries, ([key, item]): [string, Json] => [keyText(this.copy(key)), this.copy(item)]),
    );
  }

  private whileRoom<T, U>(parts: Iterable<T>, copy: (part: T) => U): U[] {
    const copies: U[] = [];
    for (const part of parts) {
      if (this.room <= 0) {
        this.isCut = true;
        break;
      }
      copies.push(copy(part));
    }
    return copies;
  }

  private text(text: string): string {
    const room = max(this.room, 0);
    if (text.length > room) this.isCut = true;
    this.room -= min(text.length, room) + PART_SIZE;
    return cutText(text, room);
  }

  private omit(): Json {
    this.isCut = true;
    return OMITTED.value;
  }
}
