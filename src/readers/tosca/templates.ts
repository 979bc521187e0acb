/** A node template, with all that it inherits from its types. */
import { OPERATIONS, type BackendName, type OperationName } from '../../batch/spec';
import { quoted } from '../../model/diagnostics';
import { own } from '../../model/json';
import type { Imports } from './imports';
import { hintFor } from '../../model/spelling';
import type { Item } from './yaml';

const RUNNABLE = /^((tosca\.interfaces\.node\.lifecycle\.|tosca:))?Runnable$/i;

/** The standard's, and Alien4Cloud's `tags`. */
const NODE_KEYS =
  'type description metadata directives properties attributes requirements capabilities interfaces artifacts node_filter copy tags'.split(
    ' ',
  );

export const SINGULARITY_JOB = 'yorc.nodes.slurm.SingularityJob';
const JOB_TYPES: Readonly<Record<string, BackendName>> = {
  'org.alien4cloud.nodes.Job': 'script',
  'yorc.nodes.slurm.Job': 'slurm',
  [SINGULARITY_JOB]: 'slurm',
  'yorc.nodes.kubernetes.api.types.JobResource': 'kubernetes',
  'org.alien4cloud.kubernetes.api.types.JobResource': 'kubernetes',
};
/** The standard's types and Yorc's others. They are known to be no jobs, and nothing more is needed of them. */
const OTHER_TYPES =
  /^(tosca[.:]|(org\.alien4cloud\.(nodes|kubernetes\.api\.types)|alien\.nodes|yorc\.nodes)\.(?!.*job)(?!slurm\.(?!Compute$))|(Root|Compute|SoftwareComponent|WebServer|WebApplication|DBMS|Database|ObjectStorage|BlockStorage|LoadBalancer)$)/i;

export interface Artifact {
  file: Item;
  /** Its type, and those that that derives from. */
  types: string[];
  repository?: Item;
}

export interface Operation {
  artifact?: Artifact;
  dependencies: Item[];
  inputs: Map<string, Item>;
}

export class Template {
  /** The definitions of its types from the most general, and then its own. */
  readonly layers: Item[];
  /** The built-in type that it comes from in the end. */
  readonly base: string | undefined;
  readonly operations: Partial<Record<OperationName, Operation>> = {};
  readonly artifacts = new Map<string, Artifact>();

  constructor(
    readonly name: string,
    readonly item: Item,
    private readonly imports: Imports,
  ) {
    this.layers = [item];
    this.checkKeys();
    this.base = this.inherit();
    for (const layer of this.layers)
      for (const [key, given, holder] of layer.get('artifacts')?.named() ?? []) {
        // Alien4Cloud writes the keys of an artifact beside its name, and not under it.
        const artifact = this.artifactOf(
          given.isMap || !holder ? given : holder,
          given.isMap ? undefined : given,
        );
        if (artifact) this.artifacts.set(key, artifact);
      }
    for (const face of this.interfaces(true)) this.takeOperations(face);
  }

  /** `undefined` for a node that is no job. */
  get backend(): BackendName | undefined {
    const ofType = own(JOB_TYPES, this.base ?? '');
    if (this.operations.submit?.artifact?.types.some((type) => type.includes('.SlurmJob'))) return 'slurm';
    return ofType ?? (this.interfaces(true).length > 0 ? 'script' : undefined);
  }

  /** Its own value, or the default of the nearest type that has one. */
  property(name: string): Item | undefined {
    const given = this.item.get('properties')?.get(name);
    if (given) return given;
    const defaults = this.definitions('properties', name).map((definition) =>
      (definition.get('type') ?? definition.get('default')) ? definition.get('default') : definition,
    );
    return defaults.findLast(Boolean);
  }

  /** What its types say of a property or an attribute. */
  definitions(section: 'properties' | 'attributes', name: string): Item[] {
    return this.layers.slice(0, -1).flatMap((layer) => layer.get(section)?.get(name) ?? []);
  }

  propertyNames(layers = this.layers): string[] {
    return layers.flatMap((layer) => layer.get('properties')?.entries() ?? []).map(([name]) => name);
  }

  interfaces(isRunnable: boolean): Item[] {
    const all = this.layers.flatMap((layer) => layer.get('interfaces')?.entries() ?? []);
    const names = all.flatMap(([name, face]) =>
      [name, face.get('type')?.text()].some((each) => RUNNABLE.test(each ?? '')) ? name : [],
    );
    return all.flatMap(([name, face]) => (names.includes(name) === isRunnable ? face : []));
  }

  /** A node whose `requirements` are mistyped would run before its time. */
  private checkKeys(): void {
    for (const [key, { diagnostics, keyAt }] of this.item.entries())
      if (!NODE_KEYS.includes(key))
        diagnostics.warning(
          'unknown-name',
          keyAt,
          `A node has no "${key}", so that of "${this.name}" is not read.`,
          hintFor(key, NODE_KEYS),
        );
  }

  private inherit(): string | undefined {
    const types = this.imports.section('node_types');
    let reference = this.item.get('type');
    if (!reference) {
      const { diagnostics, keyAt } = this.item;
      diagnostics.error('missing-attribute', keyAt, `The node "${this.name}" has no type.`, 'Add "type:".');
    }
    for (; reference; reference = this.layers[0]?.get('derived_from')) {
      const name = reference.text() ?? '';
      const type = types.get(name);
      // Yorc's own files may have been imported too, whose operations only say "embedded".
      if (own(JOB_TYPES, name) ?? (!type && OTHER_TYPES.test(name))) return name;
      const { diagnostics, at } = reference;
      if (type && this.layers.includes(type)) {
        diagnostics.error(
          'dependency-cycle',
          at,
          `The type "${name}" derives from itself.`,
          'Derive it from another.',
        );
        return undefined;
      }
      if (!type) {
        const unfound = this.imports.unfound.filter((each) => !/^<|normative|^(yorc|alien)-/.test(each));
        const advice = `Define it under node_types, or deploy the file that does with this one.${unfound.length > 0 ? ` Of the imports, ${quoted(unfound)} could not be found.` : ''}`;
        const hint = hintFor(name, [...types.keys(), ...Object.keys(JOB_TYPES)], advice);
        diagnostics.error('unknown-type', at, `There is no node type "${name}".`, hint);
        return undefined;
      }
      this.layers.unshift(type);
    }
    return undefined;
  }

  private artifactOf(item: Item, short?: Item): Artifact | undefined {
    const file = item.get('file') ?? short ?? (item.isMap ? undefined : item);
    if (!file || file.value === null) return undefined;
    const known = this.imports.section('artifact_types');
    const types = new Set([item.get('type')?.text() ?? []].flat());
    // A set also visits what is added while it is being gone through.
    for (const type of types) types.add(known.get(type)?.get('derived_from')?.text() ?? type);
    return { file, types: [...types], repository: item.get('repository') };
  }

  private takeOperations(face: Item): void {
    const holder = face.get('operations') ?? face;
    for (const [name, item] of holder.entries())
      if (![...OPERATIONS, 'inputs', 'type', 'description'].includes(name))
        item.diagnostics.error(
          'unknown-name',
          item.keyAt,
          `Runnable has no operation "${name}".`,
          hintFor(name, OPERATIONS),
        );
    for (const name of OPERATIONS) {
      const operation = (this.operations[name] ??= { dependencies: [], inputs: new Map<string, Item>() });
      const given = holder.get(name);
      for (const inputs of [face.get('inputs'), given?.get('inputs')])
        for (const [input, value] of inputs?.entries() ?? []) operation.inputs.set(input, value);
      const implementation = given?.isMap ? given.get('implementation') : given;
      if (!implementation) continue;
      const primary = implementation.get('primary') ?? implementation;
      const named = (item: Item): Artifact | undefined =>
        (typeof item.value === 'string' ? this.artifacts.get(item.value) : undefined) ??
        this.artifactOf(item);
      operation.artifact = named(primary);
      operation.dependencies = (implementation.get('dependencies')?.items() ?? []).flatMap(
        (item) => named(item)?.file ?? [],
      );
    }
  }
}
