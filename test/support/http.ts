export interface Sent {
  body?: unknown;
  headers?: Record<string, string>;
}

/** An object is sent as JSON, and JSON that comes back is parsed. */
export async function send(method: string, url: string, { body, headers }: Sent = {}) {
  const response = await fetch(url, {
    method,
    headers,
    redirect: 'manual',
    body: typeof body === 'object' ? JSON.stringify(body) : (body as string),
  });
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.match(/\bjson\b/);
  return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
}

export const basic = (user: string, password: string) => ({
  Authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
});
export const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });
