/** From an XML file to its processes. A dialect is told by the root element, never by the suffix. */
import type { RecordType } from '../model/data';
import type { Definition } from '../model/definition';
import type { Diagnostics, Position } from '../model/diagnostics';
import { readBpmn } from './bpmn';
import { readJpdl } from './jpdl';
import { applyModules, type ModuleReading } from './modules';
import { claimsIn } from './modules/claims';
import { readRuleflow } from './ruleflow';
import { isObjectDump, isRuleflow } from './ruleflow/dialect';
import { headOf } from './sniffing';
import { baseName, type SourceFile } from './source-file';
import type { XmlElement } from './xml/element';
import { parseXml } from './xml/parse';

export function readProcesses(
  source: SourceFile,
  diagnostics: Diagnostics,
  types: RecordType[],
  /** Without its `files`, no module reads the processes, and they are only fit to be drawn. */
  { modules, files }: Partial<ModuleReading> = {},
): { definition: Definition; nameAt: Position }[] {
  if (/^\s*[^\s<][^<]*$/.test(headOf(source.content))) {
    diagnostics.error(
      'malformed-xml',
      { line: 1, column: 1 },
      'This is not XML, and neither its name nor its text shows what else it is.',
      'Give it the suffix of its kind: .drl, .dslr, .dsl, .wid, .yaml or .form.json.',
    );
    return [];
  }
  const root = parseXml(source.content, diagnostics);
  if (!root) return [];
  const claims = claimsIn(root, modules, diagnostics);
  const definitions = diagnostics.reading(() => compile(root, source, diagnostics, types));
  if (!definitions) return [];
  if (modules && files) applyModules(definitions, claims, { modules, files }, source, diagnostics);
  return definitions.map((definition) => ({ definition, nameAt: root.attributeAt('name') }));
}

function compile(
  root: XmlElement,
  source: SourceFile,
  diagnostics: Diagnostics,
  types: RecordType[],
): Definition[] {
  const named = source.name.replace(/!\/processdefinition\.xml$/i, '');
  const file = {
    name: baseName(source.name),
    stem: baseName(named).replace(/(\.jpdl|\.bpmn20)?\.\w+$/i, '') || 'process',
  };
  if (root.name === 'process-definition') return [readJpdl(root, file, diagnostics)];
  if (root.name === 'definitions') return readBpmn(root, file, diagnostics, types);
  if (isRuleflow(root)) return [readRuleflow(root, file, diagnostics, types)];
  diagnostics.error('unsupported-dialect', root.at, ...otherDialect(root));
  return [];
}

function otherDialect(root: XmlElement): [message: string, hint: string] {
  if (root.name === 'pageflow-definition') {
    return [
      'This is a Seam pageflow. It steers the pages of a web application, and is not a business process.',
      'Leave it out of the deployment, and keep its navigation in the application.',
    ];
  }
  if (isObjectDump(root.name)) {
    return [
      `This is a Drools 4 rule flow in the XStream form, a dump of the Java object ${root.name}, and Tokenway does not read that form.`,
      "Convert it to the XML form, whose root is <process>: open and save it in Drools 5's Eclipse editor, or run Drools 5's RuleFlowMigrator on it.",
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
    'A jPDL 3 file has the root element <process-definition>, a BPMN file <definitions>, and a Drools Flow file <process>.',
  ];
}
