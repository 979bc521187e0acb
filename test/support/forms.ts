import { bpmn, flows, input, mapped, output, property } from './bpmn';

/** A user task with an input, an input and an output for one variable, and outputs of several types. */
export const LOAN = bpmn(
  `${property('customer')}${property('amount', 'Double')}${property('months', 'Integer')}${property('approved', 'Boolean')}
  ${property('reference', 'Long')}${property('tags', 'java.util.List')}
  <property id="payslip" drools:dtype="org.jbpm.document.Document"/>
  <userTask id="a" name="Assess the loan">${mapped({ GroupId: 'clerks', Comment: 'Is it sound?', TaskName: 'assess' })}
    ${input('in_customer', 'customer')}${input('in_payslip', 'payslip')}${input('in_amount', 'amount')}${output('out_amount', 'amount')}
    ${output('out_months', 'months')}${output('out_reference', 'reference')}${output('out_approved', 'approved')}
  </userTask>${flows('start a end')}`,
  'loan',
);

export const LEAVE = `<process-definition name="leave">
  <start-state name="ask">
    <task><controller><variable name="who" access="write,required" mapped-name="yourName"/><variable name="reason"/></controller></task>
    <transition to="review"/>
  </start-state>
  <task-node name="review">
    <task name="Review leave" description="#{who} asks for leave" priority="high" duedate="2 days">
      <assignment pooled-actors="clerks"/>
      <controller>
        <variable name="reason" access="read"/>
        <variable name="days"/>
        <variable name="verdict" access="write,required" mapped-name="managerNote"/>
      </controller>
    </task>
    <transition name="grant" to="granted"/>
    <transition name="refuse" to="refused"/>
  </task-node>
  <state name="granted"/><state name="refused"/>
</process-definition>`;

export const formFile = (form: object, name = 'a.form.json') => ({
  name,
  content: JSON.stringify({ format: 1, fields: [], ...form }, null, 2),
});
