import { zipSync } from 'fflate';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export type Files = Record<string, string | Uint8Array>;

export const zip = (files: Files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])));

const tags = (coordinates: string) =>
  coordinates
    .split(':')
    .map((part, index) => {
      const tag = ['groupId', 'artifactId', 'version', 'scope'][index];
      return part && `<${tag}>${part}</${tag}>`;
    })
    .join('');

export const dependency = (coordinates: string, more = '') =>
  `<dependency>${tags(coordinates)}${more}</dependency>`;
export const parent = (coordinates: string) => `<parent>${tags(coordinates)}</parent>`;

/** A dependency is `group:artifact:version:scope`, or XML. */
export const pom = (coordinates: string, needs: string[] = [], more = '') =>
  `<project>${tags(coordinates)}${more}\n<dependencies>${needs.map((each) => (each.startsWith('<') ? each : dependency(each))).join('\n')}</dependencies></project>`;

export function kjar(
  coordinates: string,
  files: Files,
  { bases = '', needs = [] as string[], more = '' } = {},
) {
  const [group, artifact, version] = coordinates.split(':');
  const text = pom(coordinates, needs, more);
  const content = zip({
    'META-INF/kmodule.xml': `<kmodule>${bases}</kmodule>`,
    [`META-INF/maven/${group}/${artifact}/pom.xml`]: text,
    ...files,
  });
  return { name: `${artifact}-${version}.jar`, content, coordinates, pom: text };
}

/** An artifact's files as a repository lays them out, with their checksums. */
export function laidOut(
  artifact: { coordinates: string; pom: string; content?: Uint8Array },
  build?: string,
): Files {
  const [group, id, version] = artifact.coordinates.split(':');
  const stem = `${group.replaceAll('.', '/')}/${id}/${version}/${id}-${build ?? version}`;
  return Object.fromEntries(
    Object.entries({ pom: artifact.pom, jar: artifact.content }).flatMap(([suffix, content]) =>
      content === undefined
        ? []
        : [
            [`${stem}.${suffix}`, content],
            [`${stem}.${suffix}.sha1`, createHash('sha1').update(content).digest('hex')],
          ],
    ),
  );
}

/** Serves the files as they are at each request. */
export async function serveFiles(files: Files, authorization?: string) {
  const state = { isDown: false, requests: [] as string[] };
  const server = createServer(({ url = '', headers }, response) => {
    const content = files[url.slice(1)];
    const etag = content && createHash('md5').update(content).digest('hex');
    const found = headers['if-none-match'] === etag ? 304 : 200;
    const status = state.isDown ? 503 : headers.authorization !== authorization ? 401 : content ? found : 404;
    state.requests.push(`${status} ${url}`);
    response
      .writeHead(status, { connection: 'close', ...(etag && { etag }) })
      .end(status === 200 ? content : '');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return Object.assign(state, { url, stop: () => new Promise((resolve) => server.close(resolve)) });
}
