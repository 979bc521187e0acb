import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { TestEngine } from 'tokenway/testing';
import { openIdentity } from '../../src/identity';
import { createMailer } from '../../src/worker/configuration/mailer';
import { readResources } from '../../src/worker/configuration/resources';
import { folderWith, ROOT } from '../support/files';
import { jpdl } from '../support/jpdl';

const PEOPLE = `
users:
  - { id: ann, email: ann@example.org }
  - { id: 007, email: boss@example.org }
  - { id: temp }
groups:
  - { id: company, email: all@example.org }
  - { id: sales, type: hierarchy, parent: company }
memberships:
  - { user: ann, group: sales }
  - { user: 007, group: sales, role: boss }`;
const fileOf = (text: string) => ({ file: path.join(folderWith({ 'people.yaml': text }), 'people.yaml') });

test('a password is checked against the hash that the command line has made', async () => {
  const hash = execFileSync(process.execPath, [path.join(ROOT, 'bin/tokenway.js'), 'hash-password'], {
    input: 'café \n',
  })
    .toString()
    .trim();
  const { identity } = openIdentity(fileOf(`users: [{ id: ann, password: "${hash}" }, { id: bob }]`), '');
  expect(await identity.signIn('ann', 'cafe\u0301 ')).toEqual({ id: 'ann' });
  for (const [user, password] of [
    ['ann', 'café'],
    ['ann', hash],
    ['bob', ''],
    ['bob', 'x'],
    ['cy', 'café '],
  ])
    expect(await identity.signIn(user, password)).toBeNull();
});

test.each([
  [
    'users:\n  - id: ann\n    password: secret',
    /people.yaml:3:15: users\[0\].password: expected a hash from "tokenway hash-password"$/,
  ],
  ['users: [{ id: a }, { id: a }]', /1:26: users\[1\].id: "a" is there twice/],
  ['groups: [{ id: a, parent: b }, { id: b, parent: a }]', /"a" would be above itself/],
  ['memberships:\n  - { user: a, group: b }', /2:13: .*no user "a"\n.*2:23: .*no group "b"/],
  ['user: []', /Unrecognized key: "user"/],
  ['users: [', /people.yaml:1:\d+: /],
])('the file %j is refused, with the place', (text, message) => {
  expect(() => openIdentity(fileOf(text), '')).toThrow(message);
});

test("jBPM's files load, with plain passwords or the application server's digests", async () => {
  const digest = createHash('md5').update('ann:ApplicationRealm:pw').digest('hex');
  const folder = folderWith({
    plain: 'ann=pw\nbob=',
    realm: `#$REALM_NAME=ApplicationRealm$\nann=${digest}`,
    roles: 'ann=admin, sales,\ncy=sales',
  });
  for (const users of ['plain', 'realm']) {
    const { identity } = openIdentity({ users, roles: 'roles' }, folder);
    expect(await identity.signIn('ann', 'pw')).toEqual({ id: 'ann' });
    expect([
      await identity.signIn('ann', digest),
      await identity.signIn('bob', ''),
      await identity.signIn('cy', 'pw'),
    ]).toEqual([null, null, null]);
    expect(await identity.groupsOf('ann')).toEqual([{ id: 'admin' }, { id: 'sales' }]);
    expect(await identity.membersOf('sales')).toEqual([{ user: 'ann' }, { user: 'cy' }]);
  }
});

test("mail goes to a user's address, a group's own or its members', and otherwise by the domain", async () => {
  const mail = { addresses: { ann: 'home@example.org' }, domain: 'example.net' };
  const { resolveAddress } = createMailer(
    mail,
    readResources({ identity: fileOf(PEOPLE) }, folderWith()),
    console,
    false,
  );
  expect(await Promise.all(['ann', '007', 'company', 'sales', 'temp'].map(resolveAddress))).toEqual([
    'home@example.org',
    ['boss@example.org'],
    ['all@example.org'],
    ['ann@example.org', 'boss@example.org'],
    'temp@example.net',
  ]);
});

describe('an assignment expression', () => {
  const assigned = async (expression: string, identity: object = fileOf(PEOPLE)) => {
    const process = jpdl(
      `<task-node name="a"><task name="t"><assignment expression="${expression}"/></task><transition to="end"/></task-node>`,
    );
    const { tasks, incidents } = await new TestEngine({ identity } as object)
      .deployXml(process)
      .start('p', { actor: 'ann', variables: { who: 'ann' } });
    return incidents[0]?.message ?? tasks[0].actor ?? tasks[0].pool;
  };

  test.each([
    ['previous --> group(hierarchy) --> member(boss)', '007'],
    ['variable(who)-->group( hierarchy )', ['sales']],
    ['group(sales) --> member(boss)', '007'],
    ['user(zed)', expect.stringContaining('there is no user "zed"')],
    [
      'user(temp) --> group(hierarchy)',
      expect.stringContaining('"temp" is in no group of the type "hierarchy"'),
    ],
    [
      'group(company) --> member(boss)',
      expect.stringContaining('"company" has no member in the role "boss"'),
    ],
    ['previous --> member(boss)', expect.stringContaining('it cannot be read')],
  ])('%s', async (expression, expected) => {
    expect(await assigned(expression)).toEqual(expected);
  });

  test("asks an application's own identity again when that fails", async () => {
    const findUser = jest.fn().mockRejectedValueOnce(new Error('Down')).mockResolvedValue({ id: 'Ann' });
    const unused = () => Promise.reject(new Error('Unexpected'));
    expect(
      await assigned('previous', {
        findUser,
        signIn: unused,
        findGroup: unused,
        groupsOf: unused,
        membersOf: unused,
      }),
    ).toBe('Ann');
  });
});
