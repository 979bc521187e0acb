/** Settles what each name in a condition stands for, and leaves the rest to the script compiler. */
import { quoted } from '../../model/diagnostics';
import { Bean, simpleName } from '../../model/values';
import { compileExpression } from '../../script/compile-expression';
import { MVEL, type Dialect } from '../../script/dialects';
import { isComparison } from '../../script/java-operators';
import { accessorNamed } from '../../script/members';
import { signatureOf } from '../../script/scope';
import { dottedName, mapParts, SUBJECT, type Expression, type ExpressionOf } from '../../script/syntax';
import { runtimeOf } from '../network/runtime';
import { operatorOf } from '../parsing/syntax';
import { comparison, relation } from './relations';
import { bindingTerm, combined, constantTerm, fieldTerm, type Binding, type Term } from './terms';
import type { Vocabulary } from './vocabulary';

/** In a set of watched properties, all of them. */
export const EVERYTHING = '*';

/** Where an expression stands. */
export interface Place {
  vocabulary: Vocabulary;
  /** How many entries the match has before it. */
  depth: number;
  bindings: ReadonlyMap<string, Binding>;
  /** In a pattern: what bare names are fields of. */
  subject?: Term;
  /** Gets the properties of the pattern's fact that it reads. */
  watched?: Set<string>;
  /** By default MVEL, with the comparisons of constraints. */
  dialect?: Dialect;
  /** Inside a projection, whose items bring names of their own. */
  hasOwnNames?: boolean;
}

const WIDENING = ['int', 'long', 'float', 'double', 'BigDecimal'];
const UNBOXED = new Map(
  Object.entries({
    Integer: 'int',
    Long: 'long',
    Float: 'float',
    Double: 'double',
    short: 'int',
    byte: 'int',
  }),
);

/** `prefersField` is for the left of a relation, where `customer == customer` begins with the field. */
export function termOf(node: Expression, place: Place, prefersField = false): Term {
  switch (node.kind) {
    case 'literal':
      return constantTerm(node.value);
    case 'name': {
      const term = named(node.name, place, prefersField);
      if (term.part && term.part.field === undefined) place.watched?.add(EVERYTHING);
      return term;
    }
    case 'member':
      return member(node, place, prefersField);
    case 'call':
      return call(node, place, prefersField);
    case 'binary':
      if (place.dialect || !isComparison(node.operator)) break;
      return comparison(node.operator, termOf(node.left, place, true), termOf(node.right, place));
    case 'unary':
      if (node.operator === '-' && node.operand.kind === 'literal' && typeof node.operand.value === 'number')
        return constantTerm(0 - node.operand.value);
      break;
    case 'new':
      return { ...scripted(node, place), type: place.vocabulary.construction(node.type, node.args.length) };
    case 'cast':
      return { ...scripted(node, place), type: simpleName(node.type.name) };
    case 'projection':
      return scripted(node, { ...place, hasOwnNames: true });
    default:
  }
  return scripted(node, place);
}

/** `kept` is a part that the script compiler must see as it is, such as the name of a class. */
function scripted(node: Expression, place: Place, kept?: { part: Expression; term?: Term }): Term {
  const parts: Term[] = [];
  const prepared = mapParts(node, (part): Expression => {
    const term = part === kept?.part ? kept.term : termOf(part, place);
    if (!term) return part;
    parts.push(term);
    return { kind: 'prepared', evaluate: term.evaluate };
  });
  if (node.kind === 'assign')
    place.vocabulary.report('rule-syntax', '=', 'A condition cannot assign.', 'Compare with "==".');
  const evaluate =
    node.kind === 'assign' ? (): null => null : compileExpression(prepared, place.dialect ?? MVEL);
  const isArithmetic = node.kind === 'binary' && !isComparison(node.operator);
  return combined(
    `${place.dialect?.name ?? ''}${JSON.stringify(prepared)}`,
    parts,
    evaluate,
    isArithmetic ? widest(parts) : undefined,
  );
}

function widest(parts: readonly Term[]): string | undefined {
  const ranks = parts.map(({ type = '' }) => WIDENING.indexOf(UNBOXED.get(type) ?? type));
  return ranks.includes(-1) ? undefined : WIDENING[Math.max(...ranks)];
}

function isVariable(name: string, { bindings, vocabulary, subject }: Place): boolean {
  const { globals, classes } = vocabulary.shared;
  return (
    name === 'this' ||
    bindings.has(name) ||
    globals.has(name) ||
    (classes.get(subject?.type ?? '')?.fields.has(name) ?? false)
  );
}

function named(name: string, place: Place, prefersField: boolean): Term {
  const { vocabulary, subject, bindings, depth } = place;
  const binding = bindings.get(name);
  if (name === 'this' && subject) return subject;
  const isField = subject && !name.startsWith('$') ? vocabulary.hasField(subject.type, name) : false;
  if (subject && prefersField && isField) return field(subject, name, place);
  if (subject && prefersField && isField === undefined && binding && binding.depth !== depth)
    return fieldOrBinding(field(subject, name, place), subject, name, bindingTerm(binding, depth));
  if (binding) return bindingTerm(binding, depth);
  const { globals } = vocabulary.shared;
  if (globals.has(name))
    return combined(
      `global ${name}`,
      [],
      (scope) => runtimeOf(scope).session.globals.get(name) ?? null,
      globals.get(name),
    );
  const imported = isField ? undefined : vocabulary.importOf(name, false);
  if (imported !== undefined) return constantTerm(vocabulary.constant(imported, name) ?? null);
  if (name === SUBJECT || place.hasOwnNames)
    return combined(name, [], compileExpression({ kind: 'name', name }, MVEL));
  if (subject && !name.startsWith('$')) return field(subject, name, place);
  const known = [...bindings.keys()].filter((each) => !each.startsWith('('));
  vocabulary.report(
    'unknown-name',
    name,
    `"${name}" is not bound here.`,
    known.length > 0
      ? `The conditions before it bind ${quoted(known)}.`
      : 'Bind it in an earlier pattern, or declare it as a global.',
  );
  return constantTerm(null);
}

/** After `customer : Customer()`, only the fact can tell whether `Ticket( customer == ... )` begins with a field. */
function fieldOrBinding(asField: Term, subject: Term, name: string, asBinding: Term): Term {
  return combined('either', [asField, asBinding], (scope) => {
    const fact = subject.evaluate(scope);
    return (fact instanceof Bean && fact.fields.has(name) ? asField : asBinding).evaluate(scope);
  });
}

function field(target: Term, name: string, { vocabulary, watched }: Place, spelled = name): Term {
  const type = vocabulary.field(target.type, name, spelled);
  if (target.part && target.part.field === undefined) {
    const isComputed = type === undefined && vocabulary.hasField(target.type, name) === true;
    watched
      ?.add(
        isComputed || !vocabulary.isApplications(target.type)
          ? EVERYTHING
          : name.charAt(0).toLowerCase() + name.slice(1),
      )
      .add(name);
  }
  return fieldTerm(target, name, type);
}

function classIn(node: Expression, place: Place): string | undefined {
  const [first = ''] = dottedName(node)?.split('.') ?? [];
  return first === '' || isVariable(first, place) ? undefined : place.vocabulary.classIn(node);
}

/** `this.age` watches only the age. */
function targetOf(node: Expression, place: Place, prefersField: boolean): Term {
  return node.kind === 'name' && node.name === 'this'
    ? named(node.name, place, false)
    : termOf(node, place, prefersField);
}

function member(node: ExpressionOf<'member'>, place: Place, prefersField: boolean): Term {
  // `_.neg` asks for a fact that is believed false, which Drools' usual truth maintenance never has.
  if (dottedName(node) === '_.neg') return constantTerm(false);
  const type = classIn(node.target, place);
  if (type === undefined)
    return field(
      targetOf(node.target, place, prefersField && !isBound(node.target, place)),
      node.name,
      place,
    );
  const value = place.vocabulary.constant(type, node.name);
  return value === undefined ? scripted(node, place, { part: node.target }) : constantTerm(value);
}

/** In `order.total > limit`, a name that is bound is the binding, unless it is known to be a field. */
function isBound(node: Expression, { bindings, vocabulary, subject }: Place): boolean {
  return (
    node.kind === 'name' && bindings.has(node.name) && vocabulary.hasField(subject?.type, node.name) !== true
  );
}

function call(node: ExpressionOf<'call'>, place: Place, prefersField: boolean): Term {
  const { vocabulary, subject } = place;
  const { name, args } = node;
  const operator = operatorOf(node) ?? (name === 'eval' && !node.target ? name : undefined);
  if (operator !== undefined) return operation(operator, args, place);
  if (!node.target && vocabulary.shared.functions.has(signatureOf(name, args.length)))
    return scripted(node, place);

  const imported =
    node.target || (subject && accessorNamed(name, args.length))
      ? undefined
      : vocabulary.importOf(name, true);
  const target: Expression = node.target ?? { kind: 'name', name: imported ?? 'this' };
  const type = imported ?? (node.target && classIn(node.target, place));
  if (type !== undefined) {
    vocabulary.staticMethod(type, name, args.length);
    return scripted({ ...node, target }, place, { part: target });
  }
  if (!node.target && !subject) {
    vocabulary.report(
      'unknown-name',
      name,
      `There is no function ${name}() with ${args.length} parameters.`,
      'Declare it with "function", or import it.',
    );
    return constantTerm(null);
  }
  const term = targetOf(target, place, prefersField && !isBound(target, place));
  const accessor = accessorNamed(name, args.length);
  if (accessor && vocabulary.hasField(term.type, accessor.field) === true)
    return field(term, accessor.field, place, name);
  if (term.part && term.part.field === undefined)
    place.watched?.add(accessor && vocabulary.isApplications(term.type) ? accessor.field : EVERYTHING);
  return {
    ...scripted({ ...node, target }, place, { part: target, term }),
    type: vocabulary.method(term.type, name, args.length),
  };
}

function operation(operator: string, [first, ...rest]: Expression[], place: Place): Term {
  if (!first) return constantTerm(true);
  if (operator === 'eval') {
    place.watched?.add(EVERYTHING);
    return termOf(first, place);
  }
  // What `forall` makes of one pattern must not wake for more than that pattern does.
  const left = termOf(first, operator === 'same' ? { ...place, watched: undefined } : place, true);
  if (operator === 'within') return termOf(rest[0] ?? first, { ...place, subject: left });
  const term = relation(operator, [left, ...rest.map((each) => termOf(each, place))]);
  if (operator === 'same' && rest[0]) term.equates = [left, termOf(rest[0], place)];
  return term;
}
