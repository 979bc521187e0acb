import path from 'node:path';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { bpmn, constant, each, flows, input, output, work } from '../support/bpmn';
import { folderWith } from '../support/files';

const WID = `import org.jbpm.process.core.datatype.impl.type.StringDataType;
import org.jbpm.process.core.datatype.impl.type.IntegerDataType

[
  // Sends a parcel.
  [
    "name" : "Ship",
    "parameters" : [ "Carrier" : new StringDataType(), "Weight" : new IntegerDataType(), ],
    "parameterValues" : [ "Carrier" : "post, courier" ]
    "results" : [ "Number" : new StringDataType() ],
  ],
]`;

function findings(task: string, content = WID) {
  const process = { name: 'p.bpmn', content: bpmn(task + flows('start a end')) };
  return readSources([process, { name: 'work.wid', content }]).diagnostics.filter(({ code }) =>
    code.startsWith('work-'),
  );
}

test.each([
  [
    constant('Carrier', 'courier') +
      constant('Weight', '#{weight}') +
      constant('TaskName', 'Ship') +
      output('Number', 'n'),
    [],
  ],
  [input('parcels', 'all') + each('parcels'), []],
  [input('Wieght', 'weight'), ['"Ship" has no parameter "Wieght". work.wid gives it "Carrier", "Weight".']],
  [
    constant('Weight', 'heavy'),
    ['The parameter "Weight" of "Ship" is "heavy". By work.wid, it must be a whole number.'],
  ],
  [
    constant('Carrier', 'pigeon'),
    ['The parameter "Carrier" of "Ship" is "pigeon". By work.wid, it must be one of "post", "courier".'],
  ],
  [output('Result', 'n'), ['"Ship" has no result "Result". work.wid gives it "Number".']],
])('%s', (inside, messages) => {
  expect(findings(work('a', 'Ship', inside)).map(({ message, hint }) => `${message} ${hint}`)).toEqual(
    messages,
  );
});

test('a work item that has no definition is left alone', () => {
  expect(findings(work('a', 'Pack', input('Any', 'thing')))).toEqual([]);
});

test('a broken file is a warning with its place', () => {
  expect(findings(work('a', 'Ship'), WID.replace('"results" :', '"results"'))).toMatchObject([
    { code: 'work-definition', severity: 'warning', file: 'work.wid', line: 10 },
  ]);
});

test('a folder gives those of its .conf files that have work definitions', () => {
  const folder = folderWith({
    'drools.rulebase.conf': 'drools.workDefinitions = Mine.conf',
    'Mine.conf': WID,
    'more.wid': '[]',
  });
  expect(readDefinitionFiles([folder]).map(({ name }) => path.basename(name))).toEqual([
    'Mine.conf',
    'more.wid',
  ]);
});
