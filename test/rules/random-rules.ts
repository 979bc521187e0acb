/** Random rules as data, and as DRL. The naive matcher reads the data, and the real one the text. */
import fc from 'fast-check';

export type Fields = Record<'x' | 'y', number>;
export type Fact = Fields & { $type: string };

export interface Test {
  field: keyof Fields;
  operator: '==' | '!=' | '<' | '>=';
  /** A number, or a field of the pattern that lies `back` before this one. */
  other: number | { back: number; field: keyof Fields };
}

export interface Pattern {
  type: string;
  tests: Test[];
}

export type Condition =
  | { kind: 'pattern'; pattern: Pattern }
  | { kind: 'or'; patterns: [Pattern, Pattern] }
  | { kind: 'not' | 'exists'; patterns: Pattern[] }
  | { kind: 'forall'; patterns: [Pattern, Pattern] }
  | { kind: 'accumulate'; pattern: Pattern; function: 'count' | 'sum' | 'max'; least: number }
  | { kind: 'eval'; least: number };

export interface Rule {
  salience: number;
  conditions: Condition[];
  /** All but `insert` act on the last pattern's fact, if there is one. */
  action?:
    | { kind: 'insert' | 'insertLogical'; fact: Fact }
    | { kind: 'modify'; fields: Partial<Fields> }
    | { kind: 'retract' };
  attributes?: string;
}

export type Change =
  | { kind: 'insert'; fact: Fact }
  | { kind: 'update'; pick: number; fields: Fields }
  | { kind: 'retract'; pick: number }
  | { kind: 'fire'; limit: number }
  | { kind: 'snapshot' };

// Few values, so that joins have something to find.
const small = fc.nat(2);
const field = fc.constantFrom('x', 'y');
const type = fc.constantFrom('A', 'B', 'C');
const fields = fc.record({ x: small, y: small });
export const fact = fc.record({ $type: type, x: small, y: small }, { noNullPrototype: true });

const pattern = fc.record({
  type,
  tests: fc.array(
    fc.record({
      field,
      operator: fc.constantFrom('==', '==', '!=', '<', '>='),
      other: fc.oneof(small, fc.record({ back: small, field })),
    }),
    { maxLength: 2 },
  ),
});

const condition: fc.Arbitrary<Condition> = fc.oneof(
  { weight: 8, arbitrary: fc.record({ kind: fc.constant('pattern'), pattern }) },
  {
    weight: 4,
    arbitrary: fc.record({
      kind: fc.constantFrom('not', 'exists'),
      patterns: fc.array(pattern, { minLength: 1, maxLength: 2 }),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      kind: fc.constant('accumulate'),
      pattern,
      function: fc.constantFrom('count', 'sum', 'max'),
      least: small,
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constantFrom('or', 'forall'), patterns: fc.tuple(pattern, pattern) }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('eval'), least: small }) },
);

export const statedAction = fc.oneof(
  fc.constant(undefined),
  fc.record({ kind: fc.constant('insert'), fact }),
  fc.record({
    kind: fc.constant('modify'),
    fields: fc.oneof(fields, fc.record({ x: small }), fc.record({ y: small })),
  }),
  fc.record({ kind: fc.constant('retract') }),
);

/** Some begin alike, so that they share nodes. */
export function rulesWith(action: fc.Arbitrary<Rule['action']>, attributes = fc.constant('')) {
  const own = fc.record({
    salience: fc.nat(1),
    conditions: fc.array(condition, { minLength: 1, maxLength: 3 }),
    shared: fc.nat(2),
    action,
    attributes,
  });
  return fc.array(own, { minLength: 1, maxLength: 5 }).map((rules): Rule[] =>
    rules.map(({ shared, conditions, ...rest }, index) => ({
      ...rest,
      conditions:
        index === 0 ? conditions : [...rules[0].conditions.slice(0, shared), ...conditions].slice(0, 4),
    })),
  );
}

const insertion = fc.record({ kind: fc.constant('insert'), fact });
const later = fc.array<Change>(
  fc.oneof(
    { weight: 4, arbitrary: insertion },
    { weight: 3, arbitrary: fc.record({ kind: fc.constant('update'), pick: fc.nat(), fields }) },
    { weight: 3, arbitrary: fc.record({ kind: fc.constant('retract'), pick: fc.nat() }) },
    { weight: 4, arbitrary: fc.record({ kind: fc.constant('fire'), limit: fc.constantFrom(1, 2, 12, 12) }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant('snapshot') }) },
  ),
  { maxLength: 40, size: 'max' },
);
export const changes = fc
  .tuple(fc.array(insertion, { maxLength: 12, size: 'max' }), later)
  .map((parts): Change[] => parts.flat());

function patternText({ type, tests }: Pattern, name: string, bound: string[]) {
  const texts = tests.map(({ field, operator, other }) => {
    if (typeof other === 'number') return `${field} ${operator} ${other}`;
    const owner = bound.at(-1 - (other.back % bound.length));
    return `${field} ${operator} ${bound.length > 0 ? `${owner}.${other.field}` : other.back}`;
  });
  return `${name} : ${type}( ${texts.join(', ')} )`;
}

function actionText({ action }: Rule, last: string | undefined) {
  if (!action) return '';
  if ('fact' in action)
    return `${action.kind}( new ${action.fact.$type}( ${action.fact.x}, ${action.fact.y} ) );`;
  if (last === undefined) return '';
  if (action.kind === 'retract') return `retract( ${last} );`;
  const setters = Object.entries(action.fields).map(
    ([name, value]) => `set${name.toUpperCase()}( ${value} )`,
  );
  return `modify( ${last} ) { ${setters.join(', ')} }`;
}

function ruleText(rule: Rule, index: number) {
  const bound: string[] = [];
  const results: string[] = [];
  // As in Drools, what an `eval` or an accumulate reads is not watched by itself.
  const watch = rule.conditions.some(({ kind }) => kind === 'eval' || kind === 'accumulate')
    ? ' @watch( x, y )'
    : '';
  const conditions = rule.conditions.map((each, at) => {
    const name = `$p${at}`;
    const inner = (patterns: Pattern[]) =>
      patterns.map((one, place) =>
        patternText(one, `${name}_${place}`, place > 0 ? [...bound, `${name}_0`] : bound),
      );
    switch (each.kind) {
      case 'pattern':
      case 'or': {
        const choices = (each.kind === 'or' ? each.patterns : [each.pattern]).map(
          (one) => patternText(one, name, bound) + watch,
        );
        bound.push(name);
        return choices.length > 1 ? `( ${choices.join(' or ')} )` : choices[0];
      }
      case 'forall':
        return `forall( ${inner(each.patterns).join(' ')} )`;
      case 'accumulate':
        results.push(name);
        return `accumulate( ${inner([each.pattern])[0]} @watch( x ); ${name} : ${each.function}( ${name}_0.x ); ${name} >= ${each.least} )`;
      case 'eval':
        return `eval( ${bound.length > 0 ? `${bound[0]}.getX() + ${bound.at(-1)}.getY()` : 1} >= ${each.least} )`;
      default:
        return `${each.kind} ( ${inner(each.patterns).join(' and ')} )`;
    }
  });
  return `rule "${index}" salience ${rule.salience} ${rule.attributes ?? ''}
when
  ${conditions.join('\n  ')}
then
  System.out.println( "results"${results.map((name) => ` + " " + ${name}`).join('')} );
  ${actionText(rule, bound.at(-1))}
end`;
}

export function textOf(rules: Rule[], annotation = '') {
  const types = ['A', 'B', 'C'].map((name) => `declare ${name} ${annotation}\n  x : int\n  y : int\nend`);
  return [...types, ...rules.map(ruleText)].join('\n');
}
