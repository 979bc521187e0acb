/** TOSCA topologies with jobs, as Yorc and Alien4Cloud have them. Each makes two processes: `NAME.run` and `NAME.cancel`. */
import { DEFINITION_FORMAT, type Definition } from '../../model/definition';
import { Diagnostics, hasErrors, type Position } from '../../model/diagnostics';
import type { Topology } from '../policies/written';
import { baseName, type SourceFile } from '../source-file';
import { isTosca } from './dialect';
import { Imports, templateNameOf } from './imports';
import { planOf } from './topology';
import { cancelWorkflow, runWorkflow } from './workflows';
import { parseYaml } from './yaml';

type Compiled = { definition: Definition; nameAt: Position }[];

/** `others` are the YAML files that are deployed with it, which it may import by their templates' names. */
export function readTosca(
  source: SourceFile,
  diagnostics: Diagnostics,
  others: readonly SourceFile[],
  onTopology?: (topology: Topology) => void,
): Compiled {
  if (!isTosca(source)) {
    diagnostics.error(
      'unsupported-dialect',
      { line: 1, column: 1 },
      'This YAML file is no TOSCA topology, and has no policy of schedule windows.',
      'A topology begins with a line such as "tosca_definitions_version: tosca_simple_yaml_1_3".',
    );
    return [];
  }
  // A type that several nodes have would have its faults reported for each.
  const ownDiagnostics = new Diagnostics(source.name);
  const { compiled = [], imports } = compile(source, ownDiagnostics, others, onTopology);
  for (const { diagnostics: theirs, via } of imports?.reports ?? []) {
    if (hasErrors(theirs.list()))
      ownDiagnostics.error(
        'faulty-import',
        via.at,
        `${theirs.file} has errors, and this imports it.`,
        'Mend those.',
      );
    diagnostics.include(theirs);
  }
  diagnostics.include(ownDiagnostics);
  return compiled;
}

function compile(
  source: SourceFile,
  diagnostics: Diagnostics,
  others: readonly SourceFile[],
  onTopology?: (topology: Topology) => void,
): { compiled?: Compiled; imports?: Imports } {
  const root = parseYaml(source.content, { diagnostics, tree: source.tree });
  const topology = root?.get('topology_template') ?? root?.get('service_template');
  if (!root || !topology) {
    const stray = root?.get('node_templates');
    if (stray)
      diagnostics.error(
        'invalid-value',
        stray.keyAt,
        'node_templates cannot stand at the top.',
        'Put it under topology_template.',
      );
    return {};
  }
  const catalog = new Map<string | undefined, SourceFile>();
  const imports = new Imports(root, (wanted) => {
    for (const other of catalog.size === 0 ? others : []) {
      const parsed = parseYaml(other.content, { diagnostics: new Diagnostics(other.name), tree: undefined });
      catalog.set(baseName(other.name), other).set(parsed && templateNameOf(parsed), other);
    }
    return catalog.get(wanted);
  });
  const name =
    templateNameOf(root) ??
    (baseName(source.name.replace(/!\/.*/s, '')).replace(/(\.tosca)?\.\w+$/, '') || 'topology');
  const plan = planOf(name, root, topology, imports);
  onTopology?.({ name, topology, imports, hasJobs: plan !== undefined });
  if (!plan) return { imports };

  const description = (topology.get('description') ?? root.get('description'))?.text()?.trim() || undefined;
  const common = {
    format: DEFINITION_FORMAT,
    file: baseName(source.name),
    at: plan.at,
    swimlanes: [],
    tasks: [],
    actions: [],
    readsSettings: false,
  };
  const definitions: Definition[] = [
    { ...common, name: `${name}.run`, title: name, description, ...runWorkflow(plan) },
    { ...common, name: `${name}.cancel`, ...cancelWorkflow(`${name}.run`, plan.at) },
  ];
  return { imports, compiled: definitions.map((definition) => ({ definition, nameAt: plan.at })) };
}
