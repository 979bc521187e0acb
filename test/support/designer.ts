import { Bpmn } from '../../src/console/design/document/bpmn';
import type { Drawing, Figure } from '../../src/console/design/document/figure';
import { drawingOf, rootsOf } from '../../src/console/design/document/reading';
import { writeDrawing } from '../../src/console/design/document/writing';

/** It has one of each thing that bpmn-js's own reading and writing would drop or rewrite. */
export const ODD = `<?xml version="1.0" encoding="UTF-8"?>
<!-- Above the root -->
<?editor keep?>
<b:definitions xmlns:b="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:j='http://www.jboss.org/drools'
               xmlns:x="urn:example" xmlns:bd="http://www.omg.org/spec/BPMN/20100524/DI"
               xmlns:c="http://www.omg.org/spec/DD/20100524/DC" xmlns:d="http://www.omg.org/spec/DD/20100524/DI">
\t<b:process id="odd" x:owner = 'Ann &amp; Bob' >
\t\t<b:property id="größe" itemSubjectRef="xsd:string"/>
\t\t<b:startEvent id="1 start"/>
\t\t<!-- Between nodes -->
\t\t<b:task id="2" name="Work" j:taskName="Log" isForCompensation="false">
\t\t\t<b:extensionElements>
\t\t\t\t<j:onEntry-script scriptFormat="http://www.java.com/java"><j:script><![CDATA[if (1 < 2)
  System.out.println("in");]]></j:script></j:onEntry-script>
\t\t\t\t<x:note>mixed <x:b>content</x:b> here</x:note>
\t\t\t</b:extensionElements>
\t\t\t<b:ioSpecification><b:dataInput id="2_in" name="Message"/></b:ioSpecification>
\t\t\t<b:dataInputAssociation><b:sourceRef>undeclared</b:sourceRef><b:targetRef>2_in</b:targetRef></b:dataInputAssociation>
\t\t</b:task>
\t\t<x:unknown id="u"/>
\t\t<b:endEvent id="end"><b:signalEventDefinition signalRef="not declared"/></b:endEvent>
\t\t<b:sequenceFlow id="1-2" sourceRef="1 start" targetRef="2"/>
\t\t<b:sequenceFlow id="2-end" sourceRef="2" targetRef="end"></b:sequenceFlow>
\t\t<b:association id="loose" sourceRef="end" targetRef="gone"/>
\t</b:process>
\t<bd:BPMNDiagram><bd:BPMNPlane bpmnElement="wrong">
\t\t<bd:BPMNShape bpmnElement="1 start"><c:Bounds x="100.0" y="122.0" width="36.0" height="36.0"/></bd:BPMNShape>
\t\t<bd:BPMNShape bpmnElement="2" x:colour="red"><c:Bounds x="200.0" y="100.0" width="100.0" height="80.0"/></bd:BPMNShape>
\t\t<bd:BPMNShape bpmnElement="end"><c:Bounds x="400.0" y="122.0" width="36.0" height="36.0"/></bd:BPMNShape>
\t\t<bd:BPMNEdge bpmnElement="1-2"><d:waypoint x="136" y="140"/><d:waypoint x="200" y="140"/></bd:BPMNEdge>
\t\t<bd:BPMNEdge bpmnElement="2-end"><d:waypoint x="300" y="140"/><d:waypoint x="400" y="140"/></bd:BPMNEdge>
\t</bd:BPMNPlane></bd:BPMNDiagram>
\t<b:relationship type="BPSimData"><b:extensionElements><x:ElementParameters elementRef="2"/></b:extensionElements></b:relationship>
</b:definitions>
`;

export function drawn(text: string) {
  const file = new Bpmn(text);
  return drawingOf(file, rootsOf(file)[0]);
}

/** The file, after a change to its drawing as the canvas would report it. */
export function redrawn(
  text: string,
  change: (drawing: Drawing, at: (id: string) => Figure) => unknown = () => {},
) {
  const [before, after, file] = [drawn(text).drawing, drawn(text).drawing, new Bpmn(text)];
  change(after, (id) => after.get(id) as Figure);
  writeDrawing(file, before, after);
  return String(file);
}
