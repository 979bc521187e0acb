/** From the bytes of files to definitions and diagnostics. A dialect is told by the root element, never by the suffix. */
import type { Definition } from '../model/definition';
import { Diagnostics, hasErrors, type Diagnostic } from '../model/diagnostics';
import { definitionsIn, isArchive } from './archive';
import { readJpdl } from './jpdl';
import { MAX_FILE_SIZE, type SourceFile } from './source-file';
import type { XmlElement } from './xml/element';
import { parseXml } from './xml/parse';

export interface ReadDefinition {
  definition: Definition;
  source: SourceFile;
}

export interface Read {
  /** Those of the files that have no errors. */
  definitions: ReadDefinition[];
  diagnostics: Diagnostic[];
}

/** A compiled definition is a workflow's input, and shares Temporal's 2 MiB for that with the instance's state. */
const MAX_DEFINITION_SIZE = 1_000_000;
const MAX_NAME_LENGTH = 200;
const START = { line: 1, column: 1 };

export function readSources(sources: readonly SourceFile[]): Read {
  const all = sources.map(readSource);
  return {
    definitions: all.flatMap(({ definitions }) => definitions),
    diagnostics: all.flatMap(({ diagnostics }) => diagnostics),
  };
}

function readSource(source: SourceFile): Read {
  const diagnostics = new Diagnostics(source.name);
  if (source.content.length > MAX_FILE_SIZE) {
    diagnostics.error(
      'too-large',
      START,
      `The file is larger than ${MAX_FILE_SIZE / 1e6} MB.`,
      'Check that this is the right file.',
    );
  } else if (isArchive(source) && !source.name.includes('!/')) {
    const inner = readSources(definitionsIn(source, diagnostics));
    return { definitions: inner.definitions, diagnostics: [...diagnostics.list(), ...inner.diagnostics] };
  } else {
    const root = parseXml(source.content, diagnostics);
    const definition = root && compile(root, source, diagnostics);
    if (definition && !hasErrors(diagnostics.list()))
      return { definitions: [{ definition, source }], diagnostics: diagnostics.list() };
  }
  return { definitions: [], diagnostics: diagnostics.list() };
}

function compile(root: XmlElement, source: SourceFile, diagnostics: Diagnostics): Definition | undefined {
  if (root.name !== 'process-definition') {
    diagnostics.error('unsupported-dialect', root.at, ...otherDialect(root));
    return undefined;
  }
  const baseName = (path: string): string => path.split(/[\\/]/).at(-1) ?? '';
  const named = source.name.replace(/!\/processdefinition\.xml$/i, '');
  const file = {
    name: baseName(source.name),
    stem: baseName(named).replace(/(\.jpdl)?\.\w+$/i, '') || 'process',
  };
  const json = JSON.stringify(readJpdl(root, file, diagnostics));
  const definition = JSON.parse(json) as Definition;
  if (Buffer.byteLength(json) > MAX_DEFINITION_SIZE) {
    diagnostics.error(
      'too-large',
      root.at,
      `The compiled process is larger than ${MAX_DEFINITION_SIZE / 1e6} MB.`,
      'Move parts of it into sub-processes.',
    );
  }
  if (definition.name.length > MAX_NAME_LENGTH) {
    diagnostics.error(
      'too-large',
      root.attributeAt('name'),
      `The name of the process is longer than ${MAX_NAME_LENGTH} characters.`,
      'Shorten it.',
    );
  }
  return definition;
}

function otherDialect(root: XmlElement): [message: string, hint: string] {
  const namespaces = [...root.attributes]
    .flatMap(([name, { value }]) => (name.startsWith('xmlns') ? value : []))
    .join(' ');
  if (root.name === 'pageflow-definition') {
    return [
      'This is a Seam pageflow. It steers the pages of a web application, and is not a business process.',
      'Leave it out of the deployment, and keep its navigation in the application.',
    ];
  }
  if (root.name === 'definitions')
    return [
      'This is BPMN 2.0, which this release of Tokenway does not read.',
      'It reads jPDL 3, whose root element is <process-definition>.',
    ];
  if (root.name === 'process' && namespaces.includes('drools')) {
    return [
      'This is Drools Flow, which this release of Tokenway does not read.',
      'It reads jPDL 3, whose root element is <process-definition>.',
    ];
  }
  if (root.name === 'process') {
    return [
      'This is jPDL 4, a different language from jPDL 3, and Tokenway does not read it.',
      'Rewrite it in jPDL 3: <process> becomes <process-definition>, <start> <start-state>, and <task> a <task-node> with a <task>.',
    ];
  }
  return [
    `<${root.name}> is not the root of a process definition.`,
    'A jPDL 3 file has the root element <process-definition>.',
  ];
}
