import { z } from 'zod';
import { TokenwayError } from '../../client';
import type { Identity } from '../../identity/identity';
import { check } from '../../workspace/checking';
import { sourceOf, withLayout } from '../../workspace/companions';
import { paletteOf } from '../../workspace/palette';
import type { Signature, Workspace } from '../../workspace/workspace';
import type { Caller } from '../caller';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { pageOf, text } from '../shapes';
import { deployed } from './deployment-shapes';
import { change, checked, commit, entry, file, paletteItem } from './workspace-shapes';

const SVG = 'image/svg+xml';
const FILES = `${API}/workspace/files`;
const FILE = `${FILES}/:path` as const;

const message = z.string().max(10_000).optional().describe('For the commit.');
const revision = name.describe('As it was read. If the file has been changed since, the answer is 409.');
const unsaved = z.strictObject({ text: text.optional().describe('In place of what is saved.') });
const target = z.strictObject({ to: name, message });

export function workspaceRoutes(configured: Workspace | undefined, identity: Identity | undefined): Route[] {
  const workspace = (): Workspace => {
    if (configured) return configured;
    throw new TokenwayError(
      'not-found',
      'The gateway has no workspace. Name a folder as "workspace.folder" in its configuration.',
    );
  };
  const signed = async ({ person }: Caller, said: string | undefined): Promise<Signature> => {
    const user = person && (await identity?.findUser(person.actor));
    return { message: said, author: person && { name: user?.name ?? person.actor, email: user?.email } };
  };

  return [
    route({
      method: 'get',
      path: FILES,
      name: 'listWorkspaceFiles',
      summary: "All of the workspace's files and folders",
      needs: 'deploy',
      answer: pageOf(entry).extend({ commits: z.boolean().describe('Whether each change is a commit.') }),
      handle: async () => ({
        items: workspace().folder.list().entries,
        next: null,
        commits: await workspace().makesCommits(),
      }),
    }),
    route({
      method: 'post',
      path: FILES,
      name: 'createWorkspaceFile',
      summary: 'Create a file',
      needs: 'deploy',
      body: z.strictObject({ path: name, text, message }),
      status: 201,
      answer: change,
      handle: async ({ caller, body }) =>
        workspace().create(body.path, body.text, await signed(caller, body.message)),
    }),
    route({
      method: 'post',
      path: `${API}/workspace/folders`,
      name: 'createWorkspaceFolder',
      summary: 'Create a folder',
      needs: 'deploy',
      body: z.strictObject({ path: name }),
      status: 201,
      answer: change,
      handle: ({ body }) => workspace().createFolder(body.path),
    }),
    route({
      method: 'get',
      path: FILE,
      name: 'getWorkspaceFile',
      summary: 'A file, as text',
      needs: 'deploy',
      query: z.strictObject({ commit: name.optional().describe('One of its history.') }),
      answer: file,
      handle: ({ params, query }) => workspace().read(params.path, query.commit),
    }),
    route({
      method: 'put',
      path: FILE,
      name: 'saveWorkspaceFile',
      summary: 'Save a file',
      needs: 'deploy',
      body: z.strictObject({ text, revision, message }),
      answer: change,
      handle: async ({ caller, params, body }) =>
        workspace().save(params.path, body.text, body.revision, await signed(caller, body.message)),
    }),
    route({
      method: 'delete',
      path: FILE,
      name: 'deleteWorkspaceFile',
      summary: 'Delete a file or a folder',
      needs: 'deploy',
      query: z.strictObject({ revision: revision.optional(), message }),
      answer: change,
      handle: async ({ caller, params, query }) =>
        workspace().delete(params.path, query.revision, await signed(caller, query.message)),
    }),
    route({
      method: 'post',
      path: `${FILE}/copy`,
      name: 'copyWorkspaceFile',
      summary: 'Copy a file or a folder',
      needs: 'deploy',
      body: target,
      status: 201,
      answer: change,
      handle: async ({ caller, params, body }) =>
        workspace().copy(params.path, body.to, await signed(caller, body.message)),
    }),
    route({
      method: 'post',
      path: `${FILE}/move`,
      name: 'moveWorkspaceFile',
      summary: 'Move or rename a file or a folder',
      needs: 'deploy',
      body: target,
      answer: change,
      handle: async ({ caller, params, body }) =>
        workspace().move(params.path, body.to, await signed(caller, body.message)),
    }),
    route({
      method: 'get',
      path: `${FILE}/history`,
      name: 'listWorkspaceCommits',
      summary: 'The latest commits that changed a file',
      needs: 'deploy',
      answer: pageOf(commit),
      handle: async ({ params }) => ({ items: await workspace().history(params.path), next: null }),
    }),
    route({
      method: 'post',
      path: `${FILE}/check`,
      name: 'checkWorkspaceFile',
      summary: "A file's diagnostics",
      needs: 'deploy',
      body: unsaved,
      answer: checked,
      handle: ({ client, params, body }) => {
        const { diagnostics, outline } = check(workspace().folder, params.path, body.text, client.modules);
        return {
          diagnostics: diagnostics.filter(({ code }) => code !== 'needs-directory' || !identity),
          outline,
        };
      },
    }),
    route({
      method: 'post',
      path: `${FILE}/diagram`,
      name: 'drawWorkspaceFile',
      summary: "The diagram of a file's first process, in the layout that is beside it",
      needs: 'deploy',
      body: unsaved,
      gives: SVG,
      async handle({ client, params, body, response }) {
        const { folder } = workspace();
        const sources = withLayout(folder, sourceOf(folder, params.path, body.text));
        response.type(SVG).send(await client.diagrams.ofFiles(sources));
      },
    }),
    route({
      method: 'post',
      path: `${FILE}/deploy`,
      name: 'deployWorkspaceFile',
      summary: 'Deploy a file or a folder as it is saved, with the files that it needs',
      needs: 'deploy',
      body: z.strictObject({ revision: revision.optional() }),
      status: 201,
      answer: deployed,
      handle: ({ client, params, body }) =>
        client.deploy(...workspace().sourcesOf(params.path, body.revision)),
    }),
    route({
      method: 'get',
      path: `${API}/workspace/palette`,
      name: 'listWorkspacePalette',
      summary: 'The work items of the .wid files',
      needs: 'deploy',
      answer: pageOf(paletteItem),
      handle: () => ({ items: paletteOf(workspace().folder), next: null }),
    }),
  ];
}
