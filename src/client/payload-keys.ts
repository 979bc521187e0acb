/** Encrypts what Temporal stores. */
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import type { Payload, PayloadCodec } from '@temporalio/common';
import { temporal } from '@temporalio/proto';
import { TokenwayError } from './errors';

export const PAYLOAD_KEYS = 'TOKENWAY_PAYLOAD_KEYS';
const ENCRYPTED = 'binary/encrypted';

const KEY_ID = 'encryption-key-id';
const CIPHER = 'aes-256-gcm';
const NONCE_SIZE = 12;
const TAG_SIZE = 16;

const { Payload: PayloadMessage } = temporal.api.common.v1;

function idOf(key: Buffer): string {
  return createHash('sha256').update(key).digest('hex').slice(0, 12);
}

function metadataOf({ metadata }: Payload, name: string): string {
  return Buffer.from(metadata?.[name] ?? []).toString();
}

function encrypt(payload: Payload, key: Buffer, id: string): Payload {
  const nonce = randomBytes(NONCE_SIZE);
  const cipher = createCipheriv(CIPHER, key, nonce);
  const plain = PayloadMessage.encode(payload).finish();
  return {
    metadata: { encoding: Buffer.from(ENCRYPTED), [KEY_ID]: Buffer.from(id) },
    data: Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]),
  };
}

function decrypt(payload: Payload, keys: ReadonlyMap<string, Buffer>): Payload {
  if (metadataOf(payload, 'encoding') !== ENCRYPTED) return payload;
  const key = keys.get(metadataOf(payload, KEY_ID));
  // Reading it then fails. An error here would fail the workflow task, so that one client's wrong key held an instance up for all.
  if (!key) return payload;
  const data = payload.data ?? new Uint8Array();
  const decipher = createDecipheriv(CIPHER, key, data.subarray(0, NONCE_SIZE), { authTagLength: TAG_SIZE });
  decipher.setAuthTag(data.subarray(-TAG_SIZE));
  return PayloadMessage.decode(
    Buffer.concat([decipher.update(data.subarray(NONCE_SIZE, -TAG_SIZE)), decipher.final()]),
  );
}

/** Whether it comes of a payload that could not be decrypted, here or in the worker. */
export function lacksKey(error: unknown): boolean {
  return error instanceof Error && (error.message.endsWith(ENCRYPTED) || lacksKey(error.cause));
}

/** From keys in base64, with commas between. The first encrypts, and the others only read what was stored earlier. */
export function codecsFor(written = ''): PayloadCodec[] {
  if (written.trim() === '') return [];
  const all = written.split(',').map((text, index): [string, Buffer] => {
    const key = Buffer.from(text.trim(), 'base64');
    if (key.length === 32) return [idOf(key), key];
    throw new TokenwayError(
      'invalid',
      `Key ${index + 1} of ${PAYLOAD_KEYS} is not 32 bytes in base64. Make one with "openssl rand -base64 32".`,
    );
  });
  const [id, key] = all[0] as [string, Buffer];
  const keys = new Map(all);
  return [
    {
      encode: (payloads) => Promise.resolve(payloads.map((payload) => encrypt(payload, key, id))),
      decode: (payloads) =>
        Promise.resolve(payloads).then((each) => each.map((payload) => decrypt(payload, keys))),
    },
  ];
}
