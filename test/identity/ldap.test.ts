import fc from 'fast-check';
import { TestEngine } from 'tokenway/testing';
import { openIdentity } from '../../src/identity';
import { addressesOf } from '../../src/identity/identity';
import { folderWith } from '../support/files';
import { jpdl } from '../support/jpdl';
import { describeWith } from '../support/programs';
import { startSlapd } from '../support/slapd';

const PROPERTIES = String.raw`
ldap.user.ctx=ou\=People,dc\=example,dc\=org
ldap.role.ctx=ou\=Roles,dc\=example,dc\=org
ldap.user.filter=(uid\={0})
ldap.role.filter=(cn\={0})
ldap.user.roles.filter=(member\={0})
ldap.bind.user=cn\=admin,dc\=example,dc\=org
ldap.member.role.boss=owner`;
const folder = folderWith({ 'ldap.properties': PROPERTIES });
const ldapAt = (url: string, more = {}) => ({
  ldap: [
    `${folder}/ldap.properties`,
    { 'java.naming.provider.url': url, 'ldap.bind.pwd': 'admin-secret', ...more },
  ],
});

describeWith('slapd', 'an identity in OpenLDAP', () => {
  let slapd: Awaited<ReturnType<typeof startSlapd>>;
  const open = (more = {}, url = slapd.url) => openIdentity(ldapAt(url, more), folder).identity;

  beforeAll(async () => {
    const person = (uid: string, cn: string, mail: string) => ({
      objectClass: 'inetOrgPerson',
      uid,
      cn,
      sn: cn,
      displayName: cn,
      mail,
      userPassword: `${uid} pw`,
    });
    const dn = (rdn: string) => `${rdn},ou=People,dc=example,dc=org`;
    slapd = await startSlapd({
      'ou=People': { objectClass: 'organizationalUnit', ou: 'People' },
      'ou=Roles': { objectClass: 'organizationalUnit', ou: 'Roles' },
      'uid=ann,ou=People': person('ann', 'Ann', 'ann@example.org'),
      'cn=Lee\\, (B*),ou=People': person('李(b*)', 'Lee, (B*)', 'lee@example.org'),
      'cn=销售,ou=Roles': {
        objectClass: 'groupOfNames',
        cn: '销售',
        businessCategory: 'hierarchy',
        member: ['uid=ann', 'cn=Lee\\, (B*)', 'uid=gone'].map(dn),
        owner: dn('cn=Lee\\, (B*)'),
      },
    });
  });
  afterAll(() => void slapd.server.kill('SIGKILL'));

  test('signs in with the right password only, under the name that the directory has', async () => {
    const identity = open();
    expect(await identity.signIn('ANN', 'ann pw')).toEqual({
      id: 'ann',
      name: 'Ann',
      email: 'ann@example.org',
    });
    expect((await identity.signIn('李(b*)', '李(b*) pw'))?.name).toBe('Lee, (B*)');
    for (const [user, password] of [
      ['ann', 'wrong'],
      ['ann', ''],
      ['nobody', 'ann pw'],
      ['', 'ann pw'],
      ['a*', 'ann pw'],
      ['ann)(uid=*', 'ann pw'],
    ])
      expect(await identity.signIn(user, password)).toBeNull();
  });

  test('no name is taken for a filter', async () => {
    const identity = open();
    const name = fc.string({ unit: fc.constantFrom(...'*()\\&|=!a\0$é'), minLength: 1 });
    await fc.assert(
      fc.asyncProperty(name, async (id) => expect(await identity.findUser(id)).toBeNull()),
      { numRuns: 60 },
    );
  });

  test('knows groups, their members and their addresses', async () => {
    const identity = open();
    expect(await identity.groupsOf('李(b*)')).toEqual([{ id: '销售', type: 'hierarchy' }]);
    expect(await identity.membersOf('销售')).toEqual([
      { user: 'ann' },
      { user: '李(b*)' },
      { user: '李(b*)', role: 'boss' },
    ]);
    expect(await addressesOf(identity, '销售')).toEqual(['ann@example.org', 'lee@example.org']);
    expect([
      await identity.groupsOf('nobody'),
      await identity.membersOf('none'),
      await identity.findGroup('none'),
    ]).toEqual([[], [], null]);
  });

  test("assigns a task to somebody's boss", async () => {
    const engine = new TestEngine({ identity: ldapAt(slapd.url) }).deployXml(
      jpdl(
        '<task-node name="a"><task name="t"><assignment expression="user(ann) --> group(hierarchy) --> member(boss)"/></task><transition to="end"/></task-node>',
      ),
    );
    expect((await engine.start()).tasks).toMatchObject([{ actor: '李(b*)' }]);
  });

  test('speaks TLS, from the start or by StartTLS, and only to a server that it trusts', async () => {
    for (const [url, more] of [
      [slapd.secureUrl, {}],
      [slapd.url, { 'ldap.starttls': 'true' }],
    ] as const) {
      expect(
        (await open({ ...more, 'ldap.tls.ca': slapd.certificate }, url).signIn('ann', 'ann pw'))?.id,
      ).toBe('ann');
      await expect(open(more, url).findUser('ann')).rejects.toThrow(/self.signed certificate/);
    }
  });

  test('a wrong setting, a silent server and a dead one are failures, and never a no', async () => {
    await expect(open({ 'ldap.bind.pwd': 'wrong' }).signIn('ann', 'ann pw')).rejects.toThrow(
      /refuses ldap.bind.user/,
    );
    await expect(open({ 'ldap.user.ctx': 'ou=Staff,dc=example,dc=org' }).findUser('ann')).rejects.toThrow(
      /no such ldap.user.ctx/,
    );
    for (const signal of ['SIGSTOP', 'SIGKILL'] as const) {
      slapd.server.kill(signal);
      await expect(open().groupsOf('ann')).rejects.toMatchObject({ code: 'unavailable' });
    }
  });
});

test.each([
  [{ 'ldap.bind.pwd': '' }, /ldap.bind.pwd is missing/],
  [{ 'ldap.user.filter': '(uid=ann)' }, /ldap.user.filter needs a \{0\}/],
  [{ 'ldap.role.filter': '(&(cn={0})' }, /ldap.role.filter is no filter/],
  [{ 'ldap.search.scope': 'deep' }, /must be one of OBJECT_SCOPE/],
])('the LDAP properties %j are refused', (more, message) => {
  expect(() => openIdentity(ldapAt('ldap://127.0.0.1', more), folder)).toThrow(message);
});
