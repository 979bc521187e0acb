/** What the rules of one file can name, and what is found wrong or missing while they are compiled. */
import { quoted } from '../../model/diagnostics';
import { own } from '../../model/json';
import type { RuleFile } from '../../model/rule-set';
import { simpleName, type Value } from '../../model/values';
import type { Classes } from '../../script/application-class';
import { isValueClass } from '../../script/classes';
import { PRIMITIVES } from '../../script/conversion';
import { isExceptionClass } from '../../script/exceptions';
import { libraryClass } from '../../script/library';
import { objectMethods } from '../../script/library/objects';
import { accessorNamed } from '../../script/members';
import { signatureOf } from '../../script/scope';
import { dottedName, type Expression } from '../../script/syntax';
import type { Where } from '../errors';
import type { Problem, RuleSource } from '../parsing/syntax';
import { isEngineClass } from './engine-classes';

/** Something of the application's that a file uses, and that neither it nor the configuration describes. */
export interface Need {
  class: string;
  kind: 'type' | 'constant' | 'constructor' | 'method';
  /** `ADULT`, or `total/1` with the number of arguments. */
  member?: string;
}

export interface Findings {
  problems: (Problem & { file: RuleFile })[];
  needs: (Need & { file: RuleFile; at: number })[];
}

export interface Shared extends Findings {
  classes: Classes;
  /** By name, the type. */
  globals: ReadonlyMap<string, string>;
  functions: ReadonlySet<string>;
}

const MAX_PLACED = 1_000;
const MAX_WORD_LENGTH = 1_000;

export class Vocabulary {
  constructor(
    readonly shared: Shared,
    private readonly imports: RuleSource['imports'],
    /** What is being compiled. */
    readonly where: Where,
  ) {}

  at(offset: number): Vocabulary {
    return new Vocabulary(this.shared, this.imports, { ...this.where, at: offset });
  }

  /** `word` is looked for from the present place on, to point at it. */
  report(code: Problem['code'], word: string, message: string, hint: string): void {
    this.shared.problems.push({ file: this.where.file, at: this.offsetOf(word), code, message, hint });
  }

  need(need: Need): void {
    const word =
      need.kind === 'constructor' ? need.class : (need.member?.replace(/\/\d+$/, '') ?? need.class);
    this.shared.needs.push({ ...need, file: this.where.file, at: this.offsetOf(word) });
  }

  isApplications(type: string | undefined): type is string {
    if (type === undefined || type.endsWith('[]') || PRIMITIVES.has(type)) return false;
    if (this.shared.classes.has(type)) return !isEngineClass(type);
    return !isValueClass(type) && !libraryClass(type) && type !== 'Entry';
  }

  /** True or false where all the type's fields are known. */
  hasField(type: string | undefined, name: string): boolean | undefined {
    const known = this.shared.classes.get(type ?? '');
    if (!known) return undefined;
    const suffix = name.charAt(0).toUpperCase() + name.slice(1);
    const isThere =
      [name, suffix, name.charAt(0).toLowerCase() + name.slice(1)].some((each) => known.fields.has(each)) ||
      [name, `get${suffix}`, `is${suffix}`].some((each) => known.methods.has(signatureOf(each, 0)));
    return (
      isThere ||
      (known.isOpen || known.values || name === 'class' || own(objectMethods, name) ? undefined : false)
    );
  }

  /** Gives the field's type, and reports one that a declared type lacks. `spelled` is how the file names it. */
  field(type: string | undefined, name: string, spelled = name): string | undefined {
    const known = this.shared.classes.get(type ?? '');
    if (known && this.hasField(type, name) === false) {
      const hint =
        known.fields.size > 0 ? `Its fields are ${quoted(known.fields.keys())}.` : 'It has no fields.';
      this.report('unknown-field', spelled, `${known.name} has no field "${name}".`, hint);
    }
    return known?.fields.get(name)?.type;
  }

  /** Gives the type of the result, if it is a getter's. */
  method(type: string | undefined, name: string, arity: number): string | undefined {
    const member = signatureOf(name, arity);
    if (
      !this.isApplications(type) ||
      own(objectMethods, name) ||
      this.shared.classes.get(type)?.methods.has(member)
    )
      return undefined;
    const accessor = accessorNamed(name, arity);
    if (accessor) return this.field(type, accessor.field, name);
    if (!this.shared.classes.get(type)?.values && !isExceptionClass(type))
      this.need({ class: type, kind: 'method', member });
    return undefined;
  }

  construction(written: string, arity: number): string {
    const type = simpleName(written);
    const known = this.shared.classes.get(type);
    const isKnown = known
      ? known.constructors.some(({ length }) => length === arity)
      : arity === 0 || isExceptionClass(type);
    if (!isKnown && known && !known.isOpen) {
      const lists = new Set(known.constructors.map((fields) => `( ${fields.join(', ')} )`.replace('  ', '')));
      this.report(
        'unknown-field',
        type,
        `${type} has no constructor with ${arity} arguments.`,
        `It has ${[...lists].join(' and ')}.`,
      );
    } else if (!isKnown && this.isApplications(type))
      this.need({ class: type, kind: 'constructor', member: signatureOf('new', arity) });
    return type;
  }

  /** The class that `Order` or `com.acme.Order.State` names. The caller knows that its first name is no variable. */
  classIn(node: Expression): string | undefined {
    const dotted = dottedName(node);
    if (dotted === undefined || !/^(\p{Ll}[^.]*\.)*\p{Lu}[^.]*(\.\p{Lu}[^.]*)*$/u.test(dotted))
      return undefined;
    const [last = '', before = ''] = dotted.split('.').reverse();
    const isConstant =
      /^\p{Lu}/u.test(before) && (!/\p{Ll}/u.test(last) || this.constantsOf(before)?.[last] !== undefined);
    return isConstant && !this.shared.classes.has(last) ? undefined : last;
  }

  /** One that nobody has given is taken for an enum's, which JSON has by its name. */
  constant(type: string, name: string): Value | undefined {
    const value = own(this.constantsOf(type), name);
    if (value !== undefined || libraryClass(type) || name === 'class') return value;
    if (this.shared.classes.get(type)?.values) {
      const names = quoted(Object.keys(this.constantsOf(type) ?? {}));
      this.report('unknown-name', name, `${type} has no constant "${name}".`, `It has ${names}.`);
    } else {
      this.need({ class: type, kind: 'constant', member: name });
    }
    return name;
  }

  staticMethod(type: string, name: string, arity: number): void {
    if (!libraryClass(type) && !own(this.shared.classes.get(type)?.statics.methods, name))
      this.need({ class: type, kind: 'method', member: signatureOf(name, arity) });
  }

  /** The class that a function or a constant was imported from. */
  importOf(name: string, isFunction: boolean): string | undefined {
    const has = (type: string): boolean => {
      const statics = libraryClass(type) ?? this.shared.classes.get(type)?.statics;
      if (!statics) return isFunction || !/\p{Ll}/u.test(name);
      return own<unknown>(isFunction ? statics.methods : statics.constants, name) !== undefined;
    };
    const { imports } = this;
    return (
      imports.find((each) => each.name === name) ??
      imports.find((each) => each.name === '*' && has(each.from))
    )?.from;
  }

  private constantsOf(type: string): Readonly<Record<string, Value>> | undefined {
    return (this.shared.classes.get(type)?.statics ?? libraryClass(type))?.constants;
  }

  private offsetOf(word: string): number {
    const { file, at } = this.where;
    // Each look can go through the whole file, and a regular expression cannot be of any length.
    if (this.shared.problems.length > MAX_PLACED || word.length > MAX_WORD_LENGTH) return at;
    const pattern = new RegExp(`(?<![\\w$])${word.replace(/\W/g, '\\$&')}(?![\\w$])`, 'g');
    pattern.lastIndex = at;
    return (word !== '' && pattern.exec(file.text)?.index) || at;
  }
}
