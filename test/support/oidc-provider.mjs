// A certified OpenID provider on loopback, in a process of its own since it is an ES module. Its sign-in page takes any name.
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
const provider = new Provider(issuer, {
  clients: [
    {
      client_id: 'tokenway',
      client_secret: 'its secret',
      grant_types: ['authorization_code', 'client_credentials'],
      redirect_uris: [process.argv[2]],
    },
  ],
  claims: { openid: ['sub'], profile: ['preferred_username', 'groups'] },
  findAccount: (_, name) => ({
    accountId: name,
    claims: () => ({ sub: name, preferred_username: name.toLowerCase(), groups: ['clerks'] }),
  }),
  features: {
    clientCredentials: { enabled: true },
    resourceIndicators: {
      getResourceServerInfo: () => ({ scope: '', audience: 'tokenway', accessTokenFormat: 'jwt' }),
    },
  },
});
server.on('request', provider.callback());
process.send(issuer);
process.on('disconnect', () => process.exit());
