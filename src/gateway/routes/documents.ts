/** Stored values are reached only through an instance or a task that has them, and that the caller may read. */
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { TokenwayError, type InstanceView, type TaskView } from '../../client';
import { variablesFromJavaScript } from '../../model/plain';
import { name } from '../requests';
import { API, route, type Call, type Route } from '../route';
import { pageOf, text, time } from '../shapes';
import { processOfInstance, shownTo } from '../visibility';
import { readerFor } from './tasks';

type InHolder = Call<{ id: string }>;

const values = z.record(z.string(), z.unknown());
const described = { id: text, version: text, name: text, contentType: text, size: z.int() };
const reference = z
  .looseObject({ $type: text, $stored: text })
  .describe('To be passed as it is, as a variable.');
const contentType = name
  .optional()
  .describe("By default the request's Content-Type, or what the name suggests.");

/** The types that clients send when they have not been told one. */
function typeSentIn({ request }: Pick<Call, 'request'>): string | undefined {
  const given = request.get('Content-Type');
  return /^application\/(octet-stream|x-www-form-urlencoded)/i.test(given ?? '') ? undefined : given;
}

const upload = route({
  method: 'post',
  path: `${API}/documents`,
  name: 'uploadDocument',
  summary: 'Store a file. Only the caller can put the reference in a variable',
  needs: 'work',
  isKeyed: true,
  query: z.strictObject({ name, folder: name.optional(), contentType }),
  reads: 'bytes',
  body: z.custom<Buffer>(),
  status: 201,
  answer: reference,
  handle: (call) =>
    call.client.storage.upload(
      { contentType: typeSentIn(call), ...call.query, content: call.body },
      { id: call.key?.command },
    ),
});

interface Holder<T> {
  kind: 'Instance' | 'Task';
  access: Pick<Route<string, { id: string }>, 'needs' | 'process'>;
  writes: Route['needs'];
  scopes: (keyof T & string)[];
  find(call: InHolder): Promise<T>;
}

function routesOf<T extends InstanceView | TaskView>(holder: Holder<T>): Route[] {
  const { kind, access, scopes } = holder;
  const base = `${API}/${kind.toLowerCase()}s/:id`;
  const params = z.object({ id: name, document: name.describe('Its id, or the variable that has it.') });
  const inDocument = { params, path: `${base}/documents/:document` };
  const documentOf = async (
    call: Call<z.infer<typeof params>>,
    version?: string,
  ): ReturnType<Call['client']['storage']['download']> =>
    call.client.storage.download(await holder.find(call), call.params.document, version);

  return [
    route<string, { id: string }>({
      method: 'get',
      path: `${base}/values`,
      name: `get${kind}Values`,
      summary: 'Its variables, with what is stored outside in place of each reference',
      ...access,
      answer: z.object(Object.fromEntries(scopes.map((scope) => [scope, values]))),
      async handle(call) {
        const found = await holder.find(call);
        const loading = scopes.map(async (scope) => [
          scope,
          variablesFromJavaScript(await call.client.storage.load(found[scope] as TaskView['variables'])),
        ]);
        return Object.fromEntries(await Promise.all(loading)) as object;
      },
    }),
    route({
      method: 'get',
      ...inDocument,
      name: `download${kind}Document`,
      summary: 'The content of a document that it has, as an attachment',
      ...access,
      query: z.strictObject({ version: name.optional().describe('An earlier one.') }),
      async handle(call) {
        const document = await documentOf(call, call.query.version);
        const content = await document.stream();
        // Whatever its uploader has called it, a browser is never to run it in the gateway's origin.
        call.response.attachment(document.name).set({
          'Content-Type': 'application/octet-stream',
          'Content-Security-Policy': "sandbox; default-src 'none'; frame-ancestors 'none'",
          'Content-Length': String(document.size),
        });
        await pipeline(content, call.response);
      },
    }),
    route({
      method: 'get',
      params,
      path: `${inDocument.path}/versions`,
      name: `list${kind}DocumentVersions`,
      summary: 'The versions of a document, up to the one that it has',
      ...access,
      answer: pageOf(z.object({ ...described, folder: text, modifiedAt: time, modifiedBy: text.nullable() })),
      async handle(call) {
        const versions = await (await documentOf(call)).versions();
        return { items: versions.map(({ $type: _, ...version }) => version), next: null };
      },
    }),
    route({
      method: 'post',
      params,
      path: `${inDocument.path}/versions`,
      name: `upload${kind}DocumentVersion`,
      summary:
        'Store a new version of a document that it has. No variable changes until the reference is put in one',
      needs: holder.writes,
      isKeyed: true,
      query: z.strictObject({
        name: name.optional(),
        contentType,
        versioning: z.enum(['major', 'minor']).optional(),
      }),
      reads: 'bytes',
      body: z.custom<Buffer>(),
      status: 201,
      answer: reference,
      async handle(call) {
        const document = await documentOf(call);
        // The new version would replace their work, and would let the caller read it as an earlier one.
        const actor = call.caller.person?.actor ?? null;
        if ((await document.laterVersions()).some(({ modifiedBy }) => modifiedBy !== actor))
          throw new TokenwayError(
            'conflict',
            `Somebody else has revised it since version ${document.version}.`,
          );
        const isRenamed = call.query.name !== undefined;
        const type = typeSentIn(call) ?? (isRenamed ? undefined : document.contentType);
        const changed = { ...document, contentType: type, ...call.query, content: call.body };
        return call.client.storage.upload(changed, { id: call.key?.command });
      },
    }),
  ];
}

export const documentRoutes: Route[] = [
  upload,
  ...routesOf<InstanceView>({
    kind: 'Instance',
    access: { needs: 'read', process: processOfInstance },
    writes: 'operate',
    scopes: ['variables'],
    find: async ({ client, caller, params }) => shownTo(caller, await client.get(params.id)),
  }),
  ...routesOf<TaskView>({
    kind: 'Task',
    access: { needs: 'sign-in' },
    writes: 'work',
    scopes: ['variables', 'inputs', 'draft'],
    find: async (call) => (await readerFor(call)).getTask(call.params.id),
  }),
];
