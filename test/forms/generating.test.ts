/** From a definition to a form, and from what is typed into that to the instance's variables. */
import { TestEngine } from 'tokenway/testing';
import type { Form, FormView } from '../../src/forms/form';
import { collect, keyOf } from '../../src/forms/results';
import { generatedForms, startForm, taskForm } from '../../src/forms/views';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { bpmn, each, flows, input, output, property, script } from '../support/bpmn';
import { folderWith } from '../support/files';
import { formFile, LEAVE, LOAN } from '../support/forms';
import { jpdl } from '../support/jpdl';

const PERSON = `declare enum Level LOW, HIGH; end
declare Party name: String end
declare Person extends Party age: int level: Level boss: Person end`;

function deployed(xml: string, forms: Partial<Form>[] = [], drl?: string) {
  const sources = [{ name: 'p.xml', content: xml }, ...(drl ? [{ name: 'p.drl', content: drl }] : [])];
  const [{ definition }] = readSources(sources).definitions;
  const whole = forms.map((form) => ({
    file: 'a.form.json',
    form: { format: 1, process: definition.name, fields: [], ...form },
  }));
  return { definition, version: 1, forms: whole };
}

async function opened(xml: string, variables = {}, { forms = [] as Partial<Form>[], showsAll = false } = {}) {
  const from = deployed(xml, forms);
  const instance = await new TestEngine().deployXml(xml).start(from.definition.name, { variables });
  const { tasks, variables: all } = instance.view;
  return { instance, form: taskForm(from, tasks[0], all, showsAll) };
}

const outline = ({ fields }: Pick<FormView, 'fields'>) =>
  fields.map(({ name, type, label, readOnly, required }) =>
    [name, readOnly ? 'shown' : type, label, required && 'required'].filter(Boolean).join('|'),
  );

const typed = (form: FormView, entries: Record<string, string>, button = 0) =>
  collect(
    form,
    new Map(Object.entries(entries).map(([path, text]) => [keyOf(path.split('.')), text])),
    form.buttons[button],
  );

describe('in jPDL', () => {
  test('a controller gives the fields with their access, values their types, and transitions the buttons', async () => {
    const { form } = await opened(LEAVE, { who: 'ann', reason: 'rest', days: 3 });
    expect(outline(form)).toEqual([
      'reason|shown|Reason',
      'days|number|Days',
      'managerNote|text|Manager note|required',
    ]);
    expect(form.values).toEqual({ reason: 'rest', days: 3, managerNote: null });
    expect(form.buttons).toEqual([
      { label: 'Grant', transition: 'grant' },
      { label: 'Refuse', transition: 'refuse' },
    ]);
    expect([...typed(form, {}).errors]).toEqual([['["managerNote"]', 'Fill this in.']]);
  });

  test('only what has changed is sent, so a Double that a view shows as whole stays a Double', async () => {
    const { form } = await opened(LEAVE, { days: { $double: 3 } });
    expect(typed(form, { managerNote: 'ok' }).results).toEqual({ managerNote: 'ok' });
  });

  test('an emptied text is sent as an empty one, since a null would leave the variable as it was', async () => {
    const { form } = await opened(LEAVE, { days: 'three' });
    expect(typed(form, { days: '', managerNote: 'ok' }).results).toEqual({ days: '', managerNote: 'ok' });
  });

  test("a start task's fields have the process's names", () => {
    expect(outline(startForm(deployed(LEAVE)))).toEqual([
      'who|text|Your name|required',
      'reason|text|Reason',
    ]);
  });

  test("a task with no controller shows the process's variables only to those who may read them, or by a deployed form", async () => {
    const xml = jpdl(
      '<task-node name="a"><task/><transition to="end"/><transition name="give up" to="end"/></task-node>',
    );
    const variables = { salary: 5, city: 'Oslo' };
    const { form } = await opened(xml, variables);
    expect(form).toMatchObject({
      fields: [],
      isOpen: true,
      buttons: [{ label: 'Complete' }, { label: 'Give up' }],
    });
    expect(form.values).toEqual({});
    expect((await opened(xml, variables, { showsAll: true })).form.values).toEqual(variables);
    expect(
      (await opened(xml, variables, { forms: [{ task: 'a', fields: [{ name: 'city' }] }] })).form.values,
    ).toEqual({ city: 'Oslo' });
  });

  test('a deployed form takes what it does not say from the controller, and can neither write nor show more than that allows', async () => {
    const fields = [
      { name: 'managerNote', type: 'multiline' as const },
      { name: 'reason', readOnly: false },
      { name: 'who' },
    ];
    const { form } = await opened(
      LEAVE,
      { who: 'ann', reason: 'rest' },
      { forms: [{ task: 'Review leave', fields }] },
    );
    expect(outline(form)).toEqual([
      'managerNote|multiline|Manager note|required',
      'reason|shown|Reason',
      'who|text|Who',
    ]);
    expect(form.values).toEqual({ managerNote: null, reason: 'rest' });
  });
});

describe('in BPMN', () => {
  test("inputs are shown, and outputs have their variables' types and present values", async () => {
    const { form, instance } = await opened(LOAN, { customer: 'ann', amount: 1000 });
    expect(outline(form)).toEqual([
      'in_customer|shown|Customer',
      'in_payslip|shown|Payslip',
      'out_amount|number|Amount',
      'out_months|integer|Months',
      'out_reference|integer|Reference',
      'out_approved|boolean|Approved',
    ]);
    const { results } = typed(form, { out_months: '12', out_reference: '9007199254740993' });
    await instance.complete(instance.view.tasks[0].id, { results });
    expect(instance.view.variables).toMatchObject({
      amount: 1000,
      months: 12,
      approved: false,
      reference: { $long: '9007199254740993' },
    });
  });

  test('an output that a deployed form only shows keeps its value, and a button sets and requires its own', async () => {
    const forms = [
      {
        task: 'assess',
        fields: [{ name: 'out_amount', readOnly: true }, { name: 'out_months' }],
        buttons: [
          { sets: { out_approved: true }, requires: ['out_months'] },
          { sets: { out_approved: false } },
        ],
      },
    ];
    const { form } = await opened(LOAN, { amount: 1000 }, { forms });
    expect([...typed(form, {}, 0).errors.keys()]).toEqual(['["out_months"]']);
    expect(typed(form, {}, 1)).toEqual({
      results: { out_amount: 1000, out_approved: false },
      errors: new Map(),
    });
  });

  test("a type comes from a loop's variable, or from the output itself where the variable has none", async () => {
    const task = `<userTask id="a"><ioSpecification><dataOutput id="o" name="due" drools:dtype="java.util.Date"/></ioSpecification>
      ${output('o', 'when')}${output('n', 'score')}${each('items', '<outputDataItem id="score" itemSubjectRef="Integer"/>')}</userTask>`;
    const { form } = await opened(
      bpmn(`<property id="when"/>${property('items', 'java.util.List')}${task}${flows('start a end')}`),
      { items: [1] },
    );
    expect(outline(form)).toEqual(expect.arrayContaining(['due|datetime|When', 'n|integer|Score']));
  });

  test('a declared class becomes a group of fields, with what it inherits and its enums, to a bounded depth', () => {
    const form = startForm(deployed(bpmn(property('person', 'Person') + flows('start end')), [], PERSON));
    expect(outline({ fields: form.fields[0].fields! })).toEqual([
      'name|text|Name',
      'age|integer|Age',
      'level|choice|Level',
      'boss|record|Boss',
    ]);
    expect(typed(form, {}).results).toEqual({});
    expect(typed(form, { 'person.age': '40', 'person.level': '1' }).results).toEqual({
      person: { $type: 'Person', name: null, age: 40, level: 'HIGH', boss: null },
    });
  });

  test('a class that nothing describes is JSON, until a value shows its fields', async () => {
    const xml = bpmn(
      `${property('person', 'Person')}<userTask id="a">${input('in', 'person')}${output('out', 'person')}</userTask>${flows('start a end')}`,
    );
    const { results } = typed(startForm(deployed(xml)), { person: '{"name": "Ann", "pets": [1]}' });
    const { form } = await opened(xml, results);
    expect(outline({ fields: form.fields[0].fields! })).toEqual(['name|text|Name', 'pets|json|Pets']);
    expect(typed(form, { 'out.name': 'Bo' }).results).toEqual({
      out: { $type: 'Person', name: 'Bo', pets: [1] },
    });
  });

  test('an output whose present value cannot be read whole is asked for, and not sent back in part', async () => {
    const loop = script(
      's',
      'tags = new java.util.ArrayList(); tags.add(tags); kcontext.setVariable("tags", tags);',
    );
    const task = `<userTask id="a">${input('in', 'tags')}${output('out', 'tags')}</userTask>`;
    const { form } = await opened(
      bpmn(property('tags', 'java.util.List') + loop + task + flows('start s a end')),
    );
    expect(typed(form, {})).toEqual({ results: {}, errors: new Map([['["out"]', 'Fill this in.']]) });
  });

  test("a topology's start asks for its inputs, and not for what the run keeps for itself", () => {
    const content = `tosca_definitions_version: tosca_simple_yaml_1_3
topology_template:
  inputs: { day: { type: string }, size: { type: integer, default: 2 } }
  node_templates:
    a: { type: org.alien4cloud.nodes.Job, interfaces: { Runnable: { submit: { implementation: a.sh, inputs: { DAY: { get_input: day } } } } } }`;
    const [{ definition }] = readSources(
      readDefinitionFiles([folderWith({ 't.yaml': content, 'a.sh': '' })]),
    ).definitions;
    expect(outline(startForm({ definition, version: 1, forms: [] }))).toEqual([
      'day|text|Day|required',
      'size|number|Size',
    ]);
  });
});

test.each([LEAVE, LOAN])('the files that are generated pass the checks as they are', (xml) => {
  const forms = generatedForms(deployed(xml).definition);
  expect(forms).toHaveLength(2);
  expect(
    readSources([
      { name: 'p.xml', content: xml },
      ...forms.map((form, index) => formFile(form, `${index}.form.json`)),
    ]).diagnostics,
  ).toEqual([]);
});
