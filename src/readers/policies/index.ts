/** What the files of one deployment ask of schedule windows, and where in them each objection to that belongs. */
import type { Definition } from '../../model/definition';
import { Diagnostics, type Diagnostic, type Position } from '../../model/diagnostics';
import {
  changed,
  EMPTY_CATALOG,
  type Catalog,
  type Change,
  type Objection,
} from '../../windows/board/catalog';
import type { Problem } from '../../windows/policy/policy';
import type { Opened } from '../drl/files';
import { textOfFile } from '../encoding';
import { baseName, type SourceFile } from '../source-file';
import { hintFor } from '../../model/spelling';
import type { Item } from '../tosca/yaml';
import { isPolicyFile, windowDsls } from './dialect';
import { readPolicyFile, readToscaPolicies, type Topology, type WrittenPolicy } from './written';

type Code = Objection['code'] | 'unknown-process';

const START = { line: 1, column: 1 };

const REPORTS: Record<Code, (diagnostics: Diagnostics, ...rest: [Position, string, string]) => void> = {
  'invalid-policy': (diagnostics, ...rest) => diagnostics.error('invalid-policy', ...rest),
  'unknown-sentence': (diagnostics, ...rest) => diagnostics.error('unknown-sentence', ...rest),
  'unknown-process': (diagnostics, ...rest) => diagnostics.error('unknown-process', ...rest),
  'breaks-policy': (diagnostics, ...rest) => diagnostics.error('breaks-policy', ...rest),
  'too-large': (diagnostics, ...rest) => diagnostics.error('too-large', ...rest),
  // Reading the DSL for rules has reported it.
  'dsl-syntax': () => undefined,
};

export class PolicyReading {
  readonly policies: WrittenPolicy[] = [];

  private readonly dsls: SourceFile[];
  private ttl: Item | undefined;

  constructor(opened: readonly Opened[], topologies: ReadonlyMap<SourceFile, Topology>) {
    for (const { source, diagnostics } of opened) {
      const topology = topologies.get(source);
      const { policies = [], ttl } = isPolicyFile(source) ? readPolicyFile(source, diagnostics) : {};
      if (topology) {
        policies.push(...readToscaPolicies(source, topology));
        diagnostics.include(topology.topology.diagnostics);
      }
      for (const policy of policies) {
        const first = this.policies.find(({ name }) => name === policy.name);
        if (!first) this.policies.push(policy);
        else
          diagnostics.error(
            'invalid-policy',
            policy.at,
            `${first.source.name} also has a policy "${first.name}".`,
            'Rename one.',
          );
      }
      if (ttl && ttl.text() !== (this.ttl ?? ttl).text())
        diagnostics.error(
          'invalid-policy',
          ttl.at,
          `${this.ttl?.diagnostics.file ?? ''} has another metricEventTtl.`,
          'There is one for all metrics.',
        );
      this.ttl ??= ttl;
    }
    this.dsls = windowDsls(
      opened.map(({ source }) => source),
      this.policies.map(({ source }) => source),
    );
    for (const { source, diagnostics } of opened.filter((each) => this.dsls.includes(each.source))) {
      const first = this.dslNamed(baseName(source.name));
      if (first && first !== source)
        diagnostics.error(
          'invalid-policy',
          START,
          `${first.name} has the same name, by which the DSLs of policies are kept.`,
          'Rename one.',
        );
    }
  }

  get isEmpty(): boolean {
    return this.policies.length === 0 && this.dsls.length === 0 && !this.ttl;
  }

  get change(): Change {
    return {
      put: this.policies.map(({ name, properties, source }) => ({
        name,
        properties,
        file: baseName(source.name),
      })),
      dsls: this.dsls.map(({ name, content }) => ({ name: baseName(name), text: textOfFile(content) })),
      metricEventTtl: this.ttl?.text(),
    };
  }

  /** What the files would make of the catalog, and what is wrong with that. */
  against(before = EMPTY_CATALOG): { catalog: Catalog; diagnostics: Diagnostic[] } {
    const { catalog, objections } = changed(before, this.change);
    return { catalog, diagnostics: objections.flatMap((objection) => this.place(objection)) };
  }

  /** With no server. A process that is not among the files may yet be deployed, and so is only warned of. */
  check(definitions: readonly Definition[]): Diagnostic[] {
    const { catalog, diagnostics } = this.against();
    const names = definitions.flatMap(({ name, title }) => [name, title ?? name]);
    const unknown = catalog.entries
      .filter(({ policy }) => policy.task_queue === undefined && !names.includes(policy.workflow_name))
      .flatMap(({ name, policy: { workflow_name: process } }) =>
        this.place({
          code: 'unknown-process',
          policy: name,
          path: ['workflow_name'],
          message: `The process "${process}" is not among the files.`,
          hint: `It has to be deployed first. ${names.length > 0 ? hintFor(process, new Set(names)) : ''}`.trim(),
        }),
      );
    return [...diagnostics, ...unknown.map((each): Diagnostic => ({ ...each, severity: 'warning' }))];
  }

  place({
    code,
    policy: name,
    dsl,
    path,
    message,
    hint,
  }: Problem & Pick<Objection, 'policy' | 'dsl'> & { code: Code }): Diagnostic[] {
    const policy = this.policies.find((each) => each.name === name);
    const [key, index] = path;
    const property = key === 'metricEventTtl' && !policy ? this.ttl : policy?.items.get(String(key));
    const item = typeof index === 'number' ? property?.items()[index] : property;
    const source = policy?.source ?? this.dslNamed(dsl) ?? this.policies[0]?.source ?? this.dsls[0];
    const diagnostics = new Diagnostics((policy ? undefined : item?.diagnostics.file) ?? source?.name ?? '');
    // A default from an imported type is in another file.
    const at = item?.diagnostics.file === diagnostics.file ? item.at : (policy?.at ?? START);
    REPORTS[code](diagnostics, at, typeof key === 'string' ? `${key}: ${message}` : message, hint);
    return diagnostics.list();
  }

  private dslNamed(name: string | undefined): SourceFile | undefined {
    return this.dsls.find((source) => baseName(source.name) === name);
  }
}
