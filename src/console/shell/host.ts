/** Messages to and from an application that frames a page. Only the allowed origins can, since the policy refuses any other frame. */
import { IS_FRAMED, queryClient } from '../api';
import { credentials } from '../api/credentials';

export function tellHost(type: string, details: object = {}): void {
  if (IS_FRAMED) parent.postMessage({ type: `tokenway:${type}`, ...details }, '*');
}

/** It may only be a fresh one, so what is on the page stays. */
async function takeToken(token: string): Promise<void> {
  credentials.set({ token });
  await queryClient.cancelQueries();
  await queryClient.invalidateQueries();
}

/** A browser sends no cookie from a frame in another site, so the host can hand over a token. It can set the theme too. */
export function listenToHost(): void {
  if (!IS_FRAMED) return;
  const theme = new URLSearchParams(location.search).get('theme');
  if (theme === 'light' || theme === 'dark') document.documentElement.dataset.theme = theme;
  addEventListener(
    'message',
    ({ source, data }: MessageEvent<{ type?: unknown; token?: unknown } | null>) => {
      if (source === parent && data?.type === 'tokenway:token' && typeof data.token === 'string')
        void takeToken(data.token);
    },
  );
  tellHost('ready');
}
