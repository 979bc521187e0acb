import express from 'express';
import iconv from 'iconv-lite';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { z } from 'zod';
import { inputReader } from '../../../src/gateway/requests';
import type { Route } from '../../../src/gateway/route';
import { folderWith } from '../../support/files';
import { READERS, type Reader } from './readers';
import { declaring, WAYS, WORD } from './ways';

let server: Server;
beforeAll(async () => {
  const inputsOf = inputReader();
  const route = { path: '/', body: z.json() } as unknown as Route;
  server = express()
    .post('/', (request, response) =>
      inputsOf(route, request, response).then(
        ({ body }) => response.json(body),
        (error) => response.status(error.status).send(error.message),
      ),
    )
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
});
afterAll(() => void server.close().closeAllConnections());

async function post(body: Buffer, type = 'application/json') {
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const response = await fetch(url, { method: 'POST', body, headers: { 'content-type': type } });
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
  return response.json();
}

const BODY: Reader = {
  name: "a request's body",
  file: 'body.json',
  syntax: 'json',
  sample: (word) => `{\n  "word": "${word}"\n}\n`,
  read: (file) => post(readFileSync(file)),
};

/** But for places, which move with the text. */
async function resultOf({ beside, read, file }: Reader, word: string, bytes: Buffer, name = file) {
  const folder = folderWith({ ...beside?.(word), [name]: bytes });
  const result = await read(path.join(folder, name), folder);
  return JSON.stringify(result, (key, value) => (/^(at|line|column|file)$/.test(key) ? undefined : value));
}

describe.each([...READERS, BODY])('$name', (reader) => {
  const { file, syntax, sample, names, isLatin } = reader;
  const references = new Map<string, string>();
  async function reference(word: string) {
    references.set(word, references.get(word) ?? (await resultOf(reader, word, Buffer.from(sample(word)))));
    expect(references.get(word)).toContain(word);
    return references.get(word);
  }

  test.each(WAYS.filter(({ suits }) => suits?.(syntax) ?? true))('$name', async ({ word = WORD, bytes }) => {
    expect(await resultOf(reader, word, bytes(sample(word), syntax))).toBe(await reference(word));
  });

  if (names)
    test.each([file.toUpperCase(), ...(names === 'any' ? ['saved.txt'] : [])])('as %s', async (name) => {
      expect(await resultOf(reader, WORD, Buffer.from(sample(WORD)), name)).toBe(await reference(WORD));
    });

  if (isLatin)
    test('undeclared Latin-1', async () => {
      expect(await resultOf(reader, 'é', iconv.encode(sample('é'), 'latin1'))).toBe(await reference('é'));
    });
  else {
    test('an undeclared legacy encoding is named as the cause, with its line', async () => {
      const line = sample(WORD).split(WORD)[0].split('\n').length;
      await expect(resultOf(reader, WORD, iconv.encode(sample(WORD), 'gbk'))).rejects.toThrow(
        new RegExp(`(:|line )${line}[:,].*not UTF-8`),
      );
    });

    test('so is a mark that the bytes belie', async () => {
      const bytes = Buffer.concat([Buffer.from('\uFEFF'), iconv.encode(sample(WORD), 'gbk')]);
      await expect(resultOf(reader, WORD, bytes)).rejects.toThrow('not UTF-8');
    });

    if (syntax !== 'json')
      test('and an encoding that is not known', async () => {
        await expect(
          resultOf(reader, 'a', Buffer.from(declaring('Klingon', sample('a'), syntax))),
        ).rejects.toThrow('"Klingon" is not known');
      });
  }
});

test("a request's charset counts, unless a mark contradicts it", async () => {
  const [text, type] = [BODY.sample(WORD), 'application/json; charset=GBK'];
  expect(await post(iconv.encode(text, 'gbk'), type)).toEqual({ word: WORD });
  expect(await post(Buffer.from(`\uFEFF${text}`), type)).toEqual({ word: WORD });
  await expect(post(Buffer.from(text), 'text/plain; charset=klingon')).rejects.toThrow(/^415 .*"klingon"/);
});
