import type { Action, ActionOf, DueDate, Script } from '../../model/definition';
import { messageOf, type Diagnostics, type Position } from '../../model/diagnostics';
import { parseDuration } from '../../time/duration';
import { checkScript } from '../script-checks';
import { collapse, type XmlElement } from '../xml/element';

/** What the parts of the jPDL reader share while they read one file. */
export class Reading {
  readonly namedActions = new Map<string, Action>();
  readonly references: ActionOf<'reference'>[] = [];
  readonly swimlaneNames = new Set<string>();
  readsSettings = false;

  constructor(readonly diagnostics: Diagnostics) {}

  flag(element: XmlElement, name: string, fallback: boolean): boolean {
    const value = element.attribute(name);
    const flag = flagIn(value);
    if (value !== undefined && flag === undefined) {
      this.diagnostics.warning(
        'invalid-value',
        element.attributeAt(name),
        `${name}="${value}" is neither true nor false, so it counts as ${String(fallback)}.`,
        'Write "true" or "false".',
      );
    }
    return flag ?? fallback;
  }

  async(element: XmlElement): Action['async'] {
    if (element.attribute('async')?.toLowerCase() === 'exclusive') return 'exclusive';
    return this.flag(element, 'async', false) ? 'concurrent' : undefined;
  }

  description(element: XmlElement): string | undefined {
    const child = element.child('description');
    child?.readContent();
    return child && collapse(child.text);
  }

  /** The expression in an attribute. `shape` says which part of the value it is. */
  expression(
    element: XmlElement,
    name: string,
    shape = (value: string): string => value,
  ): Script | undefined {
    const value = element.attribute(name);
    const start = element.attributes.get(name)?.valueStart;
    return value === undefined || start === undefined
      ? undefined
      : this.script('el', shape(value), element, start);
  }

  /** The script that is an element's text. jBPM collapses its white space, inside string literals too. */
  content(element: XmlElement, language: Script['language']): Script {
    return this.script(language, collapse(element.text), element, element.contentStart, element.text);
  }

  /** A condition is an attribute, or a child with its text or an `expression`. */
  condition(element: XmlElement): Script | undefined {
    const child = element.attribute('condition') === undefined ? element.child('condition') : undefined;
    const written = child && collapse(child.text) !== '' ? this.content(child, 'el') : undefined;
    const condition = child
      ? (written ?? this.expression(child, 'expression'))
      : this.expression(element, 'condition');
    if (condition && !/^([#$]\{.*\}|true|false)$/is.test(condition.source)) {
      this.diagnostics.warning(
        'constant-condition',
        condition.at,
        `The condition "${condition.source}" is text, not an expression, so it never holds.`,
        'Put all of it inside #{ }.',
      );
    }
    return condition;
  }

  /** `3 days`, `#{date}`, or `#{date} - 2 business hours`. */
  dueDate(element: XmlElement, name: string): DueDate | undefined {
    const value = element.attribute(name)?.trim();
    if (value === undefined) return undefined;
    this.readsSettings = true;
    const at = element.attributeAt(name);
    const base = /^[#$]\{[^}]*\}?/.exec(value)?.[0];
    if (base === undefined) return { offset: this.duration(value, at) };
    const offset = value.slice(base.length).trim();
    if (offset !== '' && !/^[+-]/.test(offset)) {
      this.diagnostics.error(
        'invalid-duration',
        at,
        `"${offset}" cannot follow the expression in a due date.`,
        'The expression must give a date. Follow it with + or - and a duration.',
      );
      return {};
    }
    return {
      base: this.expression(element, name, () => base),
      offset: offset === '' ? undefined : this.duration(offset, at),
    };
  }

  duration(text: string, at: Position): string {
    try {
      parseDuration(text);
    } catch (error) {
      this.diagnostics.error(
        'invalid-duration',
        at,
        messageOf(error),
        'Write a number, "business" if only working hours count, and a unit from seconds to years.',
      );
    }
    return text;
  }

  private script(
    language: Script['language'],
    source: string,
    element: XmlElement,
    start: number,
    uncollapsed?: string,
  ): Script {
    const locate = (text: string, offset: number): Position =>
      element.source.positionInText(start, text, offset);
    const script = { language, source, at: locate(source, 0) };
    this.readsSettings ||= language === 'beanshell' || /[#$]\{/.test(source);
    checkScript(script, this.diagnostics, locate, { uncollapsed });
    return script;
  }
}

export function flagIn(value: string | undefined): boolean | undefined {
  if (/^(true|yes|on)$/i.test(value ?? '')) return true;
  return /^(false|no|off)$/i.test(value ?? '') ? false : undefined;
}
