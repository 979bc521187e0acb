export { become, useSession, type Session } from './session';
export { Permitted } from './Permitted';
