import { useMemo, type ReactNode } from 'react';
import type { Standing } from '../../access/authorization';
import type { SignInMethod } from '../../gateway/authentication';
import { hasStatus, useApi } from '../api';
import { SESSION } from '../api/queries';
import { ErrorState, Loading } from '../ui';
import { SessionContext, sessionOf } from './session';
import { SignIn } from './SignIn';

/** Shows its children to a caller whom the gateway knows, and the sign-in to any other. */
export function SignedIn({ children }: { children: ReactNode }): ReactNode {
  const standing = useApi<Standing>(SESSION);
  const ways = useApi<{ methods: SignInMethod[] }>('/session/methods', {}, { staleTime: Infinity });
  const methods = ways.data?.methods;
  const session = useMemo(
    () => standing.data && methods && sessionOf(standing.data, methods),
    [standing.data, methods],
  );
  // While it asks again there is no error, and a half-typed password must stay.
  const isStranger = hasStatus(standing.error, 401) || (standing.isPending && standing.errorUpdateCount > 0);
  const failed = [ways, standing].find(({ error }) => error && !hasStatus(error, 401));

  // After a session has ended, the page stays behind the sign-in, with whatever was typed into it.
  if (session)
    return (
      <SessionContext value={session}>
        <div hidden={isStranger} key={session.actor}>
          {children}
        </div>
        {isStranger && <SignIn methods={session.methods} returning={session.actor} />}
      </SessionContext>
    );
  if (isStranger && methods) return <SignIn methods={methods} />;
  return failed ? <ErrorState error={failed.error} retry={() => location.reload()} /> : <Loading />;
}
