import type { Node } from '../../model/definition';
import type { Diagnostics } from '../../model/diagnostics';
import type { FlowReading } from '../flow/reading';
import type { XmlElement } from '../xml/element';
import { descendantsOf, given, textIn } from '../xml/queries';
import type { BpmnDocument } from './document';

/** The reading of one process. */
export class Reading implements FlowReading {
  readonly nodes: Node[] = [];
  readsSettings = false;
  readonly knownNames: ReadonlySet<string>;

  private readonly variables = new Map<string, string>();
  private readonly lanes = new Map<string, string>();
  /** The first reference to each data object, by its id. */
  private readonly references: ReadonlyMap<string | undefined, XmlElement>;
  /** Each with the number that its next namesake gets. */
  private readonly ids = new Map<string, number>();

  constructor(
    readonly document: BpmnDocument,
    process: XmlElement,
  ) {
    const globals: string[] = [];
    const references = [...descendantsOf(process)].filter(({ name }) => name === 'dataObjectReference');
    this.references = new Map(references.reverse().map((each) => [each.attribute('dataObjectRef'), each]));
    for (const element of descendantsOf(process)) {
      const id = element.attribute('id') ?? '';
      if (/^(property|dataObject|dataObjectReference|(in|out)putDataItem)$/.test(element.name))
        this.variables.set(id, this.nameOf(element));
      if (element.name === 'global') globals.push(element.attribute('identifier') ?? '');
      for (const member of element.name === 'lane' ? element.children('flowNodeRef') : [])
        this.lanes.set(textIn(member) ?? '', given(element, 'name') ?? id);
    }
    this.knownNames = new Set([
      ...this.variables.values(),
      ...globals,
      ...document.types.map(({ name }) => name),
    ]);
  }

  get diagnostics(): Diagnostics {
    return this.document.diagnostics;
  }

  /** The name by which scripts know a variable. jBPM goes by the id of a data object and of a loop's item. */
  nameOf(element: XmlElement): string {
    const object = this.document.find(element.attribute('dataObjectRef'), 'dataObject') ?? element;
    const name = object.name === 'property' || !this.document.isJbpms ? given(object, 'name') : undefined;
    // bpmn.io puts the name on the reference.
    const reference = this.document.isJbpms ? undefined : this.references.get(object.attribute('id'));
    return name ?? given(reference, 'name') ?? object.attribute('id') ?? '';
  }

  /** The variable that an association refers to, by its id or its name. */
  variableAt(reference: string): string {
    return this.variables.get(reference) ?? reference;
  }

  laneOf(id: string): string | undefined {
    return this.lanes.get(id);
  }

  /** jBPM lets an id be used again in another sub-process. The graph does not. */
  uniqueId(id: string): string {
    let unique = id;
    let number = this.ids.get(id) ?? 2;
    while (this.ids.has(unique)) unique = `${id}#${number++}`;
    this.ids.set(unique, 2).set(id, number);
    return unique;
  }
}
