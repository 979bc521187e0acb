import type { WorkItemCall } from '../../src/engine/handler-protocol';
import { WorkFailure } from '../../src/handlers/attempt';
import type { Piece } from '../../src/model/html';
import { isJsonObject, own, type Json } from '../../src/model/json';
import { withoutTags } from '../../src/model/plain';

/** A work item's parameters, for the built-in handlers. Editors write empty ones, which count as absent. */
export class Parameters {
  constructor(private readonly item: Pick<WorkItemCall, 'parameters' | 'insertions'>) {}

  /** The first of the names that is given. */
  nameOf(...names: string[]): string | undefined {
    return names.find((name) => {
      const value = own(this.item.parameters, name) ?? '';
      return typeof value !== 'string' || value.trim() !== '';
    });
  }

  value(name: string): Json {
    return own(this.item.parameters, name) ?? null;
  }

  text(...names: string[]): string | undefined {
    const name = this.nameOf(...names);
    if (name === undefined) return undefined;
    const value = withoutTags(this.value(name));
    if (typeof value === 'object')
      throw new WorkFailure(`${name} must be text, not ${isJsonObject(value) ? 'an object' : 'a list'}.`);
    return String(value);
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined) throw new WorkFailure(`The parameter ${name} is missing.`);
    return text.trim();
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : text.trim().toLowerCase() === 'true';
  }

  milliseconds(...names: string[]): number | undefined {
    const text = this.text(...names)?.trim();
    if (text === undefined || /^\d{1,9}$/.test(text)) return text === undefined ? text : Number(text);
    throw new WorkFailure(`${this.nameOf(...names) ?? ''} must be a number of milliseconds, not "${text}".`);
  }

  /** A parameter that is one value and nothing else has been put together by its process, and counts as written. */
  pieces(name: string): Piece[] {
    const text = this.text(name) ?? '';
    const pieces: Piece[] = [];
    let position = 0;
    for (const [parameter, start, end] of this.item.insertions ?? []) {
      if (parameter !== name || (text.slice(0, start) + text.slice(end)).trim() === '') continue;
      pieces.push(
        { text: text.slice(position, start), isValue: false },
        { text: text.slice(start, end), isValue: true },
      );
      position = end;
    }
    return [...pieces, { text: text.slice(position), isValue: false }];
  }

  /** The text, with each value passed through `escape`, which is shown what stands before it. */
  escaped(name: string, escape: (value: string, before: string) => string): string {
    return this.pieces(name).reduce(
      (before, { text, isValue }) => before + (isValue ? escape(text, before) : text),
      '',
    );
  }

  /** A value at the very beginning is a base URL. Any other cannot change the host, the path's shape or the query's. */
  url(name: string): string {
    this.required(name);
    return this.escaped(name, (value, before) => {
      const refusal = new WorkFailure(
        `The value ${JSON.stringify(value.slice(0, 100))} cannot stand at its place in ${name}.`,
      );
      // That is what is left of an expression that fails.
      if (/^#\{.*\}$/s.test(value)) throw refusal;
      if (before.trim() === '') return value;
      if (/[?#]/.test(before)) return encoded(value);
      const isInHost = /^[^/]*(\/\/[^/]*)?$/.test(before);
      if (isInHost && !value.startsWith('/')) {
        // After a host that is complete, `.evil.example` would make it another.
        if (value === '' || (/^[\w.:[\]-]+$/.test(value) && /[/.:-]$/.test(before))) return value;
        throw refusal;
      }
      const segments = isInHost ? value.split('/') : [value];
      // With no id, `DELETE /orders/#{id}` would be about all orders.
      if (segments.some((each) => /^\.\.?$/.test(each)) || (value === '' && before.endsWith('/')))
        throw refusal;
      return segments.map(encoded).join('/');
    }).trim();
  }
}

export function encoded(value: string): string {
  return encodeURIComponent(Buffer.from(value).toString());
}
