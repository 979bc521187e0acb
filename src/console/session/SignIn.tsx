import './session.css';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Standing } from '../../access/authorization';
import type { SignInMethod } from '../../gateway/authentication';
import { api, BASE, IS_FRAMED, queryClient } from '../api';
import { credentials } from '../api/credentials';
import { SESSION } from '../api/queries';
import { Brand } from '../shell/Brand';
import { Alert, Button, Form, TextField, useTitle } from '../ui';
import { become } from './session';

interface Props {
  methods: SignInMethod[];
  /** Whose session has just ended. */
  returning?: string | null;
}

export function SignIn({ methods, returning }: Props): ReactNode {
  const [hasPassword, hasOidc] = [methods.includes('password'), methods.includes('oidc')];
  const takesToken = methods.includes('token') && !hasPassword && !hasOidc;
  const [user, setUser] = useState(returning ?? '');
  const [secret, setSecret] = useState('');
  useTitle('Sign in');

  const signIn = useMutation({
    async mutationFn() {
      const { token } = takesToken
        ? { token: secret.trim() }
        : await api.post<{ token: string }>(SESSION, { user: user.trim(), password: secret });
      // A browser keeps no cookie for a frame in another site.
      credentials.set(takesToken || IS_FRAMED ? { token } : undefined);
      const { actor } = await api.get<Standing>(SESSION);
      await (actor === returning ? queryClient.invalidateQueries() : become(credentials.get()));
    },
  });
  const goToProvider = (): void => {
    const next = (location.pathname.slice(BASE.length) || '/') + location.search;
    credentials.set(undefined);
    location.assign(`${BASE}/auth/oidc?${new URLSearchParams({ next })}`);
  };

  return (
    <main className="sign-in">
      <Brand />
      <div className="card stack">
        <h1>Sign in</h1>
        {returning && <Alert tone="info">Your session has ended. Sign in to go on where you were.</Alert>}
        {signIn.error && <Alert>{signIn.error.message}</Alert>}
        {(hasPassword || takesToken) && (
          <Form onSubmit={() => signIn.mutate()}>
            {hasPassword && (
              <TextField
                label="User"
                value={user}
                onChange={setUser}
                autoComplete="username"
                autoCapitalize="none"
                autoFocus
                required
              />
            )}
            <TextField
              label={takesToken ? 'Token' : 'Password'}
              type="password"
              value={secret}
              onChange={setSecret}
              autoComplete={takesToken ? 'off' : 'current-password'}
              required
            />
            <Button type="submit" tone="primary" isBusy={signIn.isPending}>
              Sign in
            </Button>
          </Form>
        )}
        {hasPassword && hasOidc && <p className="sign-in-or">or</p>}
        {hasOidc && (
          <Button tone={hasPassword ? 'plain' : 'primary'} onClick={goToProvider}>
            Continue with single sign-on
          </Button>
        )}
        {methods.length === 0 && (
          <p className="muted">
            Sign in to the application that this console belongs to, and load this page again.
          </p>
        )}
      </div>
    </main>
  );
}
