export { api, ApiError, path, problemWith, type Query } from './client';
export { BASE, IS_FRAMED, STYLE_NONCE } from './page';
export { hasStatus, queryClient, useAction, useApi } from './queries';
