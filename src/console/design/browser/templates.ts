/** What a new file begins as. */
import { FORM_FORMAT } from '../../../forms/form';
import type { FileKind } from '../../../workspace/shapes';
import { NAMESPACES } from '../document/vocabulary';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const PREFIXES = Object.entries(NAMESPACES).map(([prefix, uri]) => `\n    xmlns:${prefix}="${uri}"`);

export type NewKind = Exclude<FileKind, 'layout'>;

/** `id` is the file's name, cut down to what needs no escape in any of them. */
export const TEMPLATES: Record<NewKind, { suffix: string; text(id: string): string }> = {
  bpmn: {
    suffix: '.bpmn',
    text: (id) => `${DECLARATION}
<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"${PREFIXES.join('')}
    targetNamespace="http://www.jboss.org/drools">
  <process id="${id}" isExecutable="true">
    <startEvent id="StartEvent_1"/>
  </process>
  <bpmndi:BPMNDiagram id="BPMNDiagram_1">
    <bpmndi:BPMNPlane id="BPMNPlane_1" bpmnElement="${id}">
      <bpmndi:BPMNShape id="StartEvent_1_di" bpmnElement="StartEvent_1">
        <dc:Bounds x="162" y="162" width="36" height="36"/>
      </bpmndi:BPMNShape>
    </bpmndi:BPMNPlane>
  </bpmndi:BPMNDiagram>
</definitions>
`,
  },
  rules: {
    suffix: '.drl',
    text: (id) => `package ${id.replaceAll('-', '_')};

declare Item
  price : int
end

rule "Dear item"
when
  $item : Item(price > 100)
then
  System.out.println("It costs " + $item.getPrice());
end
`,
  },
  form: {
    suffix: '.form.json',
    text: () => `${JSON.stringify({ format: FORM_FORMAT, process: '', fields: [] }, null, 2)}\n`,
  },
  'work-definitions': {
    suffix: '.wid',
    text: (id) => `[
  [
    "name" : "${id}",
    "displayName" : "${id}",
    "category" : "Work items",
    "parameters" : [ "Message" : new StringDataType() ],
    "results" : [ "Result" : new StringDataType() ]
  ]
]
`,
  },
  jpdl: {
    suffix: '.jpdl.xml',
    text: (id) => `${DECLARATION}
<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="${id}">
  <start-state name="start">
    <transition to="end"/>
  </start-state>

  <end-state name="end"/>
</process-definition>
`,
  },
  ruleflow: {
    suffix: '.rf',
    text: (id) => `${DECLARATION}
<process xmlns="http://drools.org/drools-5.0/process" type="RuleFlow" id="${id}">
  <nodes>
    <start id="1" name="Start"/>
    <end id="2" name="End"/>
  </nodes>
  <connections>
    <connection from="1" to="2"/>
  </connections>
</process>
`,
  },
  dsl: { suffix: '.dsl', text: () => '[then]Say "{text}"=System.out.println("{text}");\n' },
};

export function idFor(name: string): string {
  return name.replace(/[^\p{L}\p{N}_.-]+/gu, '-').replace(/^(?![\p{L}_])/u, '_');
}
