import path from 'node:path';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { folderWith } from './files';

/** Line 1 is the version, `types` begin in line 2, and the nodes two lines after those. */
export function topology(nodes: string, { types = '', rest = '' } = {}) {
  const indented = (text: string, by: string) => text.replace(/^\n/, '').replace(/^(?=.)/gm, by);
  return `tosca_definitions_version: tosca_simple_yaml_1_3\n${types && `${indented(types, '')}\n`}topology_template:\n  node_templates:\n${indented(nodes, '    ')}\n${indented(rest, '  ')}\n`;
}

/** A Slurm job in one line, which waits for the others. */
export function slurmNode(name: string, ...after: string[]) {
  const requirements = after.map((each) => `{ dependency: ${each} }`).join(', ');
  return `${name}: { type: yorc.nodes.slurm.Job, properties: { execution_options: { command: work } }, requirements: [${requirements}] }\n`;
}

export function readFolder(files: Record<string, string | Uint8Array>) {
  const folder = folderWith(files);
  const { definitions, diagnostics } = readSources(readDefinitionFiles([folder]));
  return {
    folder,
    processes: definitions.map(({ definition }) => definition.name),
    diagnostics,
    places: diagnostics.map(
      ({ file, line, column, code }) => `${path.relative(folder, file)}:${line}:${column} ${code}`,
    ),
  };
}
