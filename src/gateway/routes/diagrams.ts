import type { Response } from 'express';
import { z } from 'zod';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { processOfInstance } from '../visibility';

const SVG = 'image/svg+xml';
const version = z.coerce.number().int().min(1).optional().describe('By default, the one that would start.');

function sendSvg(response: Response, svg: string): void {
  response.type(SVG).send(svg);
}

export const diagramRoutes: Route[] = [
  route({
    method: 'get',
    path: `${API}/processes/:name/diagram`,
    name: 'getProcessDiagram',
    summary: 'The diagram of a deployed process',
    needs: 'read',
    params: z.object({ name }),
    query: z.strictObject({ version }),
    process: ({ params }) => params.name,
    gives: SVG,
    handle: async ({ client, params, query, response }) =>
      sendSvg(response, await client.diagrams.ofProcess(params.name, query)),
  }),
  route({
    method: 'get',
    path: `${API}/instances/:id/diagram`,
    name: 'getInstanceDiagram',
    summary: "An instance's diagram, with its tokens, its incidents and its path so far",
    needs: 'read',
    process: processOfInstance,
    gives: SVG,
    handle: async ({ client, params, response }) =>
      sendSvg(response, await client.diagrams.ofInstance(params.id)),
  }),
  route({
    method: 'post',
    path: `${API}/diagrams`,
    name: 'drawFile',
    summary: 'The diagram of a file or an archive, which is not deployed',
    needs: 'deploy',
    query: z.strictObject({
      filename: name.default('processdefinition.xml'),
      process: name.optional().describe("By default, the file's first."),
    }),
    reads: 'bytes',
    body: z.custom<Buffer>(),
    gives: SVG,
    handle: async ({ client, query: { filename, process }, body: content, response }) =>
      sendSvg(response, await client.diagrams.ofFiles([{ name: filename, content }], { process })),
  }),
];
