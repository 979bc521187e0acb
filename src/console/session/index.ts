export { become, useSession, type Session } from './session';
