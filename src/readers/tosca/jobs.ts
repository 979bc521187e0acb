/** From a `Runnable` node to the fields of its batch job. */
import { checkSpec, VARIABLE_NAME } from '../../batch/schema';
import { OPERATIONS, type BackendName, type Language } from '../../batch/spec';
import { mapValues } from '../../model/json';
import { isAtLocation, Luggage } from './files';
import { valueOf, type Functions } from './functions';
import type { Imports } from './imports';
import { SLURM_PROPERTIES, slurmFields } from './slurm';
import { hintFor } from '../../model/spelling';
import type { Operation, Template } from './templates';
import { inside, isKnown, isNothing, jsonOf, mapOf, termOf, textOf, type Term } from './terms';
import type { Item } from './yaml';

export type Fields = Record<string, Term | undefined>;

const BUILT_IN_PROPERTIES: Record<BackendName, string[]> = {
  script: [],
  slurm: SLURM_PROPERTIES,
  kubernetes: ['resource_spec', 'resource_type', 'resource_id', 'service_dependency_lookups'],
};
const LANGUAGES: [RegExp, Language][] = [
  [/\.Bash$/, 'shell'],
  [/\.Python$/, 'python'],
  [/\.Ansible(Playbook)?$/, 'ansible'],
];

export class JobReading {
  constructor(
    readonly template: Template,
    readonly imports: Imports,
    private readonly functions: Functions,
  ) {}

  fields(backend: BackendName, topology: string): Record<string, Term> {
    const { name, item } = this.template;
    // What properties the standard's other types have is not known here.
    const isKnownType = backend !== 'script' || /(Root|Job)$/.test(this.template.base ?? 'Root');
    this.checkNames(isKnownType ? item.get('properties') : undefined, 'property', [
      ...BUILT_IN_PROPERTIES[backend],
      ...this.template.propertyNames(this.template.layers.slice(0, -1)),
      'monitoring_time_interval',
    ]);
    const location = item.get('metadata')?.get('location');
    const own =
      backend === 'slurm'
        ? slurmFields(this)
        : backend === 'script'
          ? this.scriptFields(topology)
          : this.kubernetesFields();
    const fields: Fields = {
      backend: termOf(backend, item),
      location: location && this.functions.evaluate(location, this.template),
      pollInterval: this.property('monitoring_time_interval'),
      ...own,
      name: own.name ?? termOf(name, item),
    };
    // Alien4Cloud writes "" for what has been left empty.
    const isGiven = (term: Term | undefined): boolean =>
      !isNothing(term) && (term?.kind !== 'constant' || term.value !== '');
    return Object.fromEntries(Object.entries(fields).filter(([, term]) => isGiven(term))) as Record<
      string,
      Term
    >;
  }

  property(name: string): Term | undefined {
    const item = this.template.property(name);
    return item && this.functions.evaluate(item, this.template);
  }

  /** A property that has properties of its own. */
  group(name: string, known: string[]): Term | undefined {
    const term = this.property(name);
    if (term && term.kind !== 'code') this.checkNames(term.item, 'option', known);
    return term;
  }

  inputsOf(operation: Operation | undefined): Record<string, Term> {
    return mapValues(Object.fromEntries(operation?.inputs ?? []), (input) => {
      const value = valueOf(input);
      const term = value && this.functions.evaluate(value, this.template);
      return term && !isNothing(term) ? term : termOf('', input);
    });
  }

  filesOf({ files }: Luggage): Term | undefined {
    return Object.keys(files).length > 0 ? termOf(files, this.template.item) : undefined;
  }

  missing(what: string, hint: string): void {
    const { name, item } = this.template;
    item.diagnostics.error('missing-attribute', item.keyAt, `The job "${name}" has no ${what}.`, hint);
  }

  private checkNames(given: Item | undefined, noun: string, known: string[]): void {
    for (const [name, { diagnostics, keyAt }] of given?.entries() ?? [])
      if (!known.includes(name))
        diagnostics.warning(
          'unknown-name',
          keyAt,
          `The type of "${this.template.name}" has no ${noun} "${name}".`,
          hintFor(name, known),
        );
  }

  private scriptFields(topology: string): Fields {
    const { name: node, item, operations, artifacts } = this.template;
    const luggage = new Luggage(false);
    const scripts = OPERATIONS.map((name): [string, Term | undefined] => {
      const { artifact, dependencies = [] } = operations[name] ?? {};
      if (!artifact) return [name, undefined];
      for (const file of dependencies) luggage.add(file);
      const inputs = this.inputsOf(operations[name]);
      const isPassedOn = (term: Term): term is Term & { name: string } =>
        term.kind === 'own-output' && name !== 'submit';
      const language = LANGUAGES.find(([pattern]) => artifact.types.some((type) => pattern.test(type)))?.[1];
      const fields = {
        file: termOf(luggage.add(artifact.file), artifact.file),
        language: language && termOf(language, item),
        env: mapOf(
          mapValues(inputs, (term) => (isPassedOn(term) ? undefined : term)),
          item,
        ),
        envFromOutputs: mapOf(
          mapValues(inputs, (term) => (isPassedOn(term) ? termOf(term.name, item) : undefined)),
          item,
        ),
      };
      return [name, mapOf(fields, artifact.file)];
    });
    if (!operations.submit?.artifact)
      this.missing(
        '"submit" operation',
        'Give its Runnable interface one, with a script as its implementation.',
      );
    const paths = [...artifacts]
      .map(([name, { file }]) => [name, termOf(luggage.add(file), file)] as const)
      .filter(([name]) => VARIABLE_NAME.test(name));
    const pathsOf = (isOutside: boolean): Fields =>
      Object.fromEntries(paths.filter(([, path]) => isAtLocation(textOf(path)) === isOutside));
    const given = mapValues({ DEPLOYMENT_ID: topology, NODE: node, INSTANCE: `${node}_0` }, (text) =>
      termOf(text, item),
    );
    return {
      ...Object.fromEntries(scripts),
      env: mapOf({ ...given, ...pathsOf(true) }, item),
      files: this.filesOf(luggage),
      envFromFiles: mapOf(pathsOf(false), item),
    };
  }

  private kubernetesFields(): Fields {
    const manifest = this.property('resource_spec');
    if (isNothing(manifest)) this.missing('resource_spec', 'Give it the Job, as JSON or as YAML.');
    const lookups = this.property('service_dependency_lookups');
    const services = [...(lookups ? textOf(lookups) : '').matchAll(/([^\s,:]+):([^\s,]+)/g)].map(
      ([, placeholder = '', service = '']) => [placeholder, service] as const,
    );
    const { item, operations } = this.template;
    if (manifest?.kind === 'concat')
      manifest.item.diagnostics.error(
        'unsupported-function',
        manifest.item.at,
        'A value that is put into the text of a Job could change any of it.',
        'Write the Job as YAML, with the function where the value belongs.',
      );
    return {
      manifest,
      services:
        lookups && services.length > 0 ? termOf(Object.fromEntries(services), lookups.item) : undefined,
      env: mapOf(this.inputsOf(operations.submit), item),
    };
  }
}

/** Reports now what the job would be refused for, as far as its values are known. */
export function checkFields({ name, item }: Template, fields: Record<string, Term>): void {
  const whole: Term = { kind: 'map', entries: fields, item };
  for (const { path, message } of checkSpec(jsonOf(whole, 'unknown')).objections) {
    const term = path.reduce<Term>(
      (outer, key) => (outer.kind === 'code' ? outer : (inside(outer, String(key)) ?? outer)),
      whole,
    );
    if (
      !isKnown(term) &&
      term.kind !== 'list' &&
      term.kind !== 'map' &&
      !message.includes('name of a variable')
    )
      continue;
    const shown =
      term.kind === 'constant' && textOf(term).length <= 60 ? ` (${JSON.stringify(term.value)})` : '';
    term.item.diagnostics.error(
      'invalid-value',
      term === whole ? item.keyAt : term.item.at,
      path.length > 0
        ? `The job "${name}" cannot have this as its ${path.map(String).join('.')}${shown}.`
        : `The job "${name}" cannot be submitted.`,
      `${message.replace(/^expected/, 'It needs')}.`,
    );
  }
}
