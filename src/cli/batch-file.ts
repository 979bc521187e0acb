/** A batch job from a file, with the scripts beside that which it names. */
import { checkSpec } from '../batch/schema';
import { OPERATIONS, type BatchJobSpec } from '../batch/spec';
import { TokenwayError } from '../client/errors';
import { Diagnostics, formatDiagnostic, hasErrors } from '../model/diagnostics';
import { isJsonObject, type JsonObject } from '../model/json';
import { treeOnDisk } from '../readers/file-tree';
import { readSourceFile } from '../readers/files';
import { isTosca } from '../readers/tosca/dialect';
import { locate, Luggage } from '../readers/tosca/files';
import { parseYaml, type Item } from '../readers/tosca/yaml';

/** Here, `files` may be a list of paths. A script that is neither in those nor beside the file is at the location. */
function withFiles(root: Item, given: JsonObject): JsonObject {
  const luggage = new Luggage(false);
  const listed = root.get('files');
  for (const file of Array.isArray(listed?.value) ? listed.value : []) luggage.add(file);
  const spec = { ...given };
  for (const field of [...OPERATIONS, 'script']) {
    const item = root.get(field)?.get('file') ?? root.get(field);
    if (typeof item?.value !== 'string' || !locate(item, item.value)) continue;
    const [file, written] = [luggage.add(item), given[field]];
    spec[field] = isJsonObject(written) ? { ...written, file } : file;
  }
  if (Object.keys(luggage.files).length === 0) return spec;
  return { ...spec, files: { ...luggage.files, ...(isJsonObject(given.files) && given.files) } };
}

function variablesOf(assignments: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
      if (name === undefined)
        throw new TokenwayError('invalid', `Write --env as name=value, not "${assignment}".`);
      return [name, value];
    }),
  );
}

export function readJobFile(
  file: string,
  location: string | undefined,
  assignments: readonly string[],
): BatchJobSpec {
  const source = readSourceFile(file);
  if (isTosca(source))
    throw new TokenwayError('invalid', `${file} is a TOSCA topology. Deploy it, and start its process.`);
  const diagnostics = new Diagnostics(file);
  const root = parseYaml(source.content, { diagnostics, tree: treeOnDisk(file) });
  const given = root?.json();
  const { spec, objections } = checkSpec(root && isJsonObject(given) ? withFiles(root, given) : given);
  if (root && !hasErrors(diagnostics.list()))
    for (const { path, message } of objections) {
      const { at } = path.reduce<Item>(
        (outer, key) =>
          (Array.isArray(outer.value) ? outer.value[Number(key)] : outer.get(String(key))) ?? outer,
        root,
      );
      const what = path.length > 0 ? `"${path.map(String).join('.')}"` : 'The job';
      diagnostics.error(
        'invalid-value',
        at,
        `${what} is not valid.`,
        `${message.replace(/^expected/, 'It needs')}.`,
      );
    }
  const found = diagnostics.list();
  if (!spec || hasErrors(found))
    throw new TokenwayError('invalid', found.map(formatDiagnostic).join('\n'), found);
  return { ...spec, location: location ?? spec.location, env: { ...spec.env, ...variablesOf(assignments) } };
}
