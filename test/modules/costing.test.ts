import { TestEngine } from 'tokenway/testing';
import { costing } from '../../modules/costing';
import { drawablesIn } from '../../src/diagram/files';
import { readSourceFile } from '../../src/readers/files';
import { bpmn, flows, user } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { folderWith, ROOT } from '../support/files';
import { jpdl } from '../support/jpdl';

const NS = 'xmlns:cost="urn:tokenway:module:costing"';
const cwd = `${ROOT}/modules/costing/example`;

test("the package's example is checked, and its scenario passes, by its own configuration", async () => {
  const [checked, tested, without] = await Promise.all([
    tokenway(['check', '.'], { cwd }),
    tokenway(['test', '.'], { cwd }),
    tokenway(['check', cwd], { cwd: folderWith() }),
  ]);
  expect(checked.stdout).toContain('0 errors, 0 warnings');
  expect(tested.stdout).toContain('1 passed, 0 failed');
  expect(without).toMatchObject({ status: 1, stdout: expect.stringContaining('[unknown-module]') });
});

test('its node is drawn, though drawing knows no configuration', () => {
  const { found, errors } = drawablesIn([readSourceFile(`${cwd}/claim.jpdl.xml`)]);
  expect(errors).toEqual([]);
  expect(found[0].definition.nodes.map(({ id }) => id)).toContain('worth another look?');
});

test('in BPMN, each of several tokens in a node is charged for its own time', async () => {
  const extension = (element: string) => `<extensionElements><cost:${element} ${NS}/></extensionElements>`;
  const folder = folderWith({
    'rates.json': '{ "clerk": 10.1 }',
    'p.bpmn': bpmn(`${extension('budget amount="30"')}<parallelGateway id="fork"/>
      <userTask id="a">${extension('charge rate="clerk"')}</userTask><task id="check">${extension('check')}</task>${user('within', 'over')}
      ${flows('start fork a check within', 'check over')}<sequenceFlow id="again" sourceRef="fork" targetRef="a"/>`),
  });
  const engine = new TestEngine({ modules: [costing] }).deploy(folder);
  const instance = await engine.start();
  for (let hour = 0; hour < 2; hour++) await engine.advance('PT1H').then(() => instance.complete('a'));
  expect(instance.waiting).toEqual(['within', 'over']);
  expect(instance.view.modules).toEqual({ costing: { total: 30.3, accounts: { clerk: 30.3 }, running: {} } });
});

test.each([
  [`<state name="a"><cost:charge ${NS} amount="a lot"/></state>`, /3:19: error: "a lot" is no amount/],
  [`<state name="a"><cost:charge ${NS} rate="judge"/></state>`, /There is no rate "judge"/],
  [`<cost:charge ${NS} amount="1"/><state name="a"/>`, /<charge> cannot stand here/],
  [`<cost:check ${NS} name="a"/>`, /There is no budget to check/],
])('%s is refused', (body, message) => {
  expect(() => new TestEngine({ modules: [costing] }).deployXml(jpdl(body))).toThrow(message);
});
