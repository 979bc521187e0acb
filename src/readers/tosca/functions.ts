/** TOSCA's functions. Those on properties are worked out now, and the others when an instance gets to them. */
import { quoted } from '../../model/diagnostics';
import { mapValues } from '../../model/json';
import type { Dependencies } from './dependencies';
import { hintFor } from '../../model/spelling';
import type { Template } from './templates';
import { concatenation, inside, isKnown, termOf, textOf, type Term } from './terms';
import type { Item } from './yaml';

/** The variable that has, by node, the results of each job that has begun. */
export const JOBS = 'batchJobs';

const READ = [
  'get_input',
  'get_property',
  'get_attribute',
  'get_operation_output',
  'concat',
  'join',
  'token',
];
const FUNCTION =
  /^\$?(get_(input|property|attribute|operation_output|secret|artifact|nodes_of_type)|concat|join|token)$/;

/** `user` is the job that is to get the value, and `self` the node that it is written in. */
interface Scope {
  self?: Template;
  user?: Template;
  /** The calls that have led here. */
  way: Item[];
}

export class Functions {
  readonly usedInputs = new Set<string>();
  /** By job, the variables of its scripts that something reads. */
  readonly usedOutputs = new Map<Template, Set<string>>();

  constructor(
    private readonly inputs: ReadonlyMap<string, Item>,
    private readonly dependencies: Dependencies,
  ) {}

  /** With no `job`, it is for the end of the run. */
  evaluate(item: Item, job?: Template): Term {
    return this.term(item, { self: job, user: job, way: [] });
  }

  private term(item: Item, scope: Scope): Term {
    const { value } = item;
    if (Array.isArray(value))
      return { kind: 'list', items: value.map((each) => this.term(each, scope)), item };
    if (!(value instanceof Map)) return termOf(value, item);
    const [[name, given] = []] = value;
    if (value.size !== 1 || !given || !FUNCTION.test(name ?? ''))
      return {
        kind: 'map',
        entries: mapValues(Object.fromEntries(value), (each) => this.term(each, scope)),
        item,
      };
    if (scope.way.includes(item))
      item.diagnostics.error(
        'dependency-cycle',
        item.at,
        'This value is worked out from itself.',
        'Give one of them a value.',
      );
    const args = Array.isArray(given.value) ? given.value : [given];
    const inner = { ...scope, way: [...scope.way, item] };
    // One that has been reported counts as not known, so that it is not reported again as missing.
    const found = scope.way.includes(item)
      ? undefined
      : this.call((name ?? '').replace('$', ''), args, item, inner);
    return found ?? { kind: 'code', mvel: 'null', item };
  }

  private call(name: string, args: Item[], item: Item, scope: Scope): Term | undefined {
    const [first, second, ...rest] = args;
    const terms = (): Term[] => args.map((each) => this.term(each, scope));
    if (name === 'concat') return concatenation(terms(), item);
    if (name === 'get_input' && first) return within(this.input(first), args.slice(1));
    if (name === 'join' || name === 'token') {
      const found = (name === 'join' ? join : token)(terms(), item);
      if (found) return found;
    } else if (READ.includes(name) && first && second) {
      const node = this.node(first, scope);
      if (!node) return undefined;
      if (name === 'get_property') return this.property(node, second, rest, scope);
      if (name === 'get_attribute') return this.attribute(node, second, rest, scope);
      if (rest[1]) return this.output(node, rest[1].text() ?? '', item, scope);
    }
    item.diagnostics.error(
      'unsupported-function',
      item.at,
      READ.includes(name) ? `${name} cannot take these arguments.` : `Tokenway does not have ${name}.`,
      name === 'get_secret'
        ? 'Put the secret in the "env" of the location, where no history has it.'
        : READ.includes(name)
          ? 'docs/tosca.md shows the forms of each function.'
          : `It has ${quoted(READ)}.`,
    );
    return undefined;
  }

  private input(item: Item): Term | undefined {
    const name = item.text() ?? '';
    if (!this.inputs.has(name))
      return unknown(item, `The topology has no input "${name}".`, this.inputs.keys());
    this.usedInputs.add(name);
    return { kind: 'code', mvel: `kcontext.getVariable(${JSON.stringify(name)})`, item };
  }

  private node(item: Item, { self }: Scope): Template | undefined {
    const name = item.text() ?? '';
    const { templates } = this.dependencies;
    const found =
      name === 'SELF' ? self : name === 'HOST' ? self && this.required(self, 'host') : templates.get(name);
    return found ?? unknown(item, `There is no node "${name}" here.`, templates.keys());
  }

  private required(node: Template, requirement: string): Template | undefined {
    return this.dependencies.of(node).find(({ names }) => names.includes(requirement))?.target;
  }

  private property(node: Template, item: Item, path: Item[], scope: Scope): Term | undefined {
    const name = item.text() ?? '';
    const inner = { ...scope, self: node };
    const value = node.property(name);
    if (value) return within(this.term(value, inner), path);
    const [next, ...rest] = path;
    const ofCapability = node.item.get('capabilities')?.get(name)?.get('properties');
    if (ofCapability) return within(this.term(ofCapability, inner), path);
    const target = this.required(node, name);
    if (target && next) return this.property(target, next, rest, scope);
    const definitions = node.definitions('properties', name);
    if (definitions.length === 0 && !node.propertyNames().includes(name))
      return unknown(item, `The node "${node.name}" has no property "${name}".`, node.propertyNames());
    if (definitions.length === 0 || definitions.some((each) => each.get('required')?.value === false))
      return termOf(null, item);
    node.item.diagnostics.error(
      'missing-attribute',
      node.item.keyAt,
      `The node "${node.name}" has no value for its property "${name}".`,
      'Give it one, or give the property a default or "required: false".',
    );
    return undefined;
  }

  private attribute(node: Template, item: Item, path: Item[], scope: Scope): Term | undefined {
    const name = item.text() ?? '';
    const definitions = [...node.definitions('attributes', name), node.item.get('attributes')?.get(name)];
    const value = definitions.map((each) => each && valueOf(each)).findLast(Boolean);
    if (value) return within(this.term(value, { ...scope, self: node }), path);
    if (name === 'tosca_name') return termOf(node.name, item);
    if (name === 'job_id' && node.backend) return this.output(node, 'TOSCA_JOB_ID', item, scope);
    const [target, [next, ...rest]] = [this.required(node, name), path];
    if (target && next) return this.attribute(target, next, rest, scope);
    if (node.propertyNames().includes(name)) return this.property(node, item, path, scope);
    return this.unavailable(item, `Nothing gives the attribute "${name}" of "${node.name}" a value.`, scope);
  }

  private output(node: Template, name: string, item: Item, scope: Scope): Term | undefined {
    const isId = name === 'TOSCA_JOB_ID';
    if (isId ? !node.backend : node.backend !== 'script')
      return this.unavailable(item, `"${node.name}" runs no script here that could set ${name}.`, scope);
    const { user } = scope;
    if (!isId || user === node) this.usedOutputs.set(node, new Set(this.usedOutputs.get(node)).add(name));
    if (user === node) return { kind: 'own-output', name, item };
    if (user && !this.dependencies.before(user).has(node))
      user.item.diagnostics.error(
        'missing-dependency',
        item.origin === user.item.origin ? item.at : user.item.keyAt,
        `"${user.name}" needs ${name} of "${node.name}", but does not wait for that job.`,
        `Add "- dependency: ${node.name}" to its requirements.`,
      );
    const field = isId ? '["JobId"]' : `["Outputs"][${JSON.stringify(name)}]`;
    return { kind: 'code', mvel: `${JOBS}[${JSON.stringify(node.name)}]${field}`, item };
  }

  /** An output of the topology can do without it. A job cannot. */
  private unavailable({ diagnostics, at }: Item, message: string, { user }: Scope): undefined {
    const hint = 'Only jobs are run. Make it an input of the topology, or a property.';
    if (user) diagnostics.error('unsupported-function', at, message, hint);
    else diagnostics.warning('unsupported-function', at, message, hint);
  }
}

/** Of an input or an attribute, which may be given as a value or as a definition. */
export function valueOf(item: Item): Item | undefined {
  const keys = item.isMap ? item.entries().map(([key]) => key) : [];
  const isDefinition =
    keys.length > 0 &&
    keys.every((key) =>
      /^(type|description|required|default|value|status|constraints|\w+_schema|metadata)$/.test(key),
    );
  return isDefinition ? (item.get('value') ?? item.get('default')) : item;
}

function unknown(item: Item, message: string, known: Iterable<string>): undefined {
  item.diagnostics.error('unknown-name', item.at, message, hintFor(item.text() ?? '', new Set(known)));
}

function within(whole: Term | undefined, path: readonly Item[]): Term | undefined {
  return path.reduce(
    (term, key) =>
      term &&
      (inside(term, typeof key.value === 'number' ? key.value : (key.text() ?? '')) ?? termOf(null, key)),
    whole,
  );
}

function join([list, delimiter]: Term[], item: Item): Term | undefined {
  if (list?.kind !== 'list') return undefined;
  return concatenation(
    list.items.flatMap((each, index) => (index > 0 && delimiter ? [delimiter, each] : each)),
    item,
  );
}

function token([whole, separators, index]: Term[], item: Item): Term | undefined {
  if (!whole || !separators || !index || ![whole, separators, index].every(isKnown)) return undefined;
  const tokens = textOf(whole).split(new RegExp(`[${textOf(separators).replace(/[\\\]^-]/g, '\\$&')}]`));
  return termOf(tokens[Number(textOf(index))] ?? null, item);
}
