import { z } from 'zod';
import { TokenwayError } from '../../client';
import { SIGN_IN_METHODS, type Authentication } from '../authentication';
import { CALLBACK_PATH, OIDC_PATH, type Oidc } from '../authentication/oidc';
import { SESSION_COOKIE } from '../authentication/sessions';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { text, texts, time } from '../shapes';

export function sessionRoutes(authentication: Authentication): Route[] {
  const { sessions } = authentication;
  const oidc = (): Oidc => {
    if (authentication.oidc) return authentication.oidc;
    throw new TokenwayError('not-found', 'The configuration has no "authentication.oidc".');
  };
  return [
    route({
      method: 'post',
      path: `${API}/session`,
      name: 'signIn',
      summary: 'Sign in by password, for a cookie and a token',
      needs: 'nothing',
      body: z.strictObject({ user: name, password: z.string().max(1_000) }),
      status: 201,
      answer: z.object({ token: text, expires: time }),
      async handle({ body: { user, password }, request, response }) {
        const { id } = await authentication.signIn(request, user, password);
        return sessions.begin({ user: id }, response);
      },
    }),
    route({
      method: 'get',
      path: `${API}/session`,
      name: 'getSession',
      summary: 'Who the caller is, and what they may do',
      needs: 'sign-in',
      answer: z.object({ actor: text.nullable(), groups: texts, roles: texts, permissions: texts }),
      handle: ({ caller }) => caller.standing(),
    }),
    route({
      method: 'get',
      path: `${API}/session/methods`,
      name: 'getSignInMethods',
      summary: 'The ways in which a person can say who they are',
      needs: 'nothing',
      answer: z.object({ methods: z.array(z.enum(SIGN_IN_METHODS)) }),
      handle: () => ({ methods: authentication.methods }),
    }),
    route({
      method: 'delete',
      path: `${API}/session`,
      name: 'signOut',
      summary: 'Have the browser forget its session',
      needs: 'nothing',
      status: 204,
      handle: ({ response }) => sessions.clearCookie(response, SESSION_COOKIE),
    }),
    route({
      method: 'get',
      path: OIDC_PATH,
      name: 'beginOidc',
      summary: 'Send a browser to the OpenID Connect provider',
      needs: 'nothing',
      query: z.strictObject({
        next: z
          .string()
          .max(1_000)
          .regex(/^\/(?![/\\])/, 'expected a path of the gateway')
          .default('/')
          .describe('Where to go afterwards.'),
      }),
      status: 302,
      handle: async ({ query, response }) => response.redirect(await oidc().begin(response, query.next)),
    }),
    route({
      method: 'get',
      path: CALLBACK_PATH,
      name: 'finishOidc',
      summary: 'Where the provider sends the browser back to',
      needs: 'nothing',
      query: z.looseObject({ code: text.optional(), state: text.optional(), error: text.optional() }),
      status: 302,
      handle: async ({ request, response }) => response.redirect(await oidc().finish(request, response)),
    }),
  ];
}
