/** Finds what there is to draw in files. A process with errors is drawn as far as it could be read, for an editor's preview. */
import type { Diagnostic } from '../model/diagnostics';
import type { AnyModule } from '../modules/module';
import { isRuleSource } from '../readers/drl/files';
import { isPolicyFile } from '../readers/policies/dialect';
import { readProcesses } from '../readers/processes';
import type { SourceFile } from '../readers/source-file';
import { readTosca } from '../readers/tosca';
import { isYamlSource } from '../readers/tosca/dialect';
import { unpack } from '../readers/unpacking';
import { isWorkDefinitionSource } from '../readers/work-definitions';
import type { Drawable } from '.';
import { gpdFor } from './drawings/gpd-names';

export interface Found extends Drawable {
  file: string;
}

/** A module's nodes are known by their namespace. One with a namespace of its own, or none, must be among the `modules`. */
export function drawablesIn(
  sources: readonly SourceFile[],
  modules: readonly AnyModule[] = [],
): { found: Found[]; errors: Diagnostic[] } {
  const { opened, resources, reports } = unpack(sources);
  const yaml = opened.map(({ source }) => source).filter(isYamlSource);
  const names = resources.map(({ name }) => name);
  const found = opened.flatMap(({ source, diagnostics }) => {
    if (isRuleSource(source) || isWorkDefinitionSource(source) || isPolicyFile(source)) return [];
    const read = yaml.includes(source)
      ? readTosca(source, diagnostics, yaml)
      : readProcesses(source, diagnostics, [], modules.length > 0 ? { modules } : {});
    const gpd = resources[names.indexOf(gpdFor(source.name, names) ?? '')]?.content;
    return read.map(({ definition }) => ({ definition, file: source.name, source: source.content, gpd }));
  });
  const errors = reports.flatMap((each) => each.list()).filter(({ severity }) => severity === 'error');
  return { found, errors };
}
