import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { Workspace } from '../../src/workspace/workspace';
import { folderWith } from '../support/files';

const ANN = { author: { name: 'Ann Lee', email: 'ann@example.org' } };

function repository(files: Record<string, string>, commits?: boolean) {
  const top = folderWith(files);
  const env = { PATH: process.env.PATH };
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=Dev', '-c', 'user.email=dev@example.org', ...args], {
      cwd: top,
      env,
    })
      .toString()
      .trim();
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message=Begin');
  const workspace = new Workspace({ folder: 'flows', commits }, top);
  const save = async (path: string, text: string, signature = {}) =>
    workspace.save(path, text, (await workspace.read(path)).revision, signature);
  const last = () => git('show', '--name-status', '--no-renames', '--format=%an <%ae> %s').split(/\n+/);
  return { top, git, workspace, save, last };
}

test("a change is a commit in the caller's name, of the touched files alone, and runs no hook", async () => {
  const { top, git, save, last } = repository({ 'flows/a.drl': '1', 'flows/b.drl': '1', 'app.ts': '1' });
  writeFileSync(`${top}/.git/hooks/post-commit`, '#!/bin/sh\ntouch hooked', { mode: 0o755 });
  writeFileSync(`${top}/app.ts`, '2');
  git('add', 'app.ts');
  writeFileSync(`${top}/flows/b.drl`, '2');

  const { commit } = await save('a.drl', '2', ANN);
  expect(commit).toBe(git('rev-parse', 'HEAD'));
  expect(last()).toEqual(['Ann Lee <ann@example.org> Change a.drl', 'M\tflows/a.drl']);
  expect(git('status', '--short').split('\n')).toEqual(['M  app.ts', ' M flows/b.drl']);
  expect(existsSync(`${top}/hooked`)).toBe(false);
  expect(await save('a.drl', '2', ANN)).toMatchObject({ commit: null });
});

test('names and messages are never options or patterns', async () => {
  const { top, workspace, last } = repository({ 'flows/a.drl': '1' });
  writeFileSync(`${top}/flows/a.drl`, 'not mine');
  await workspace.create('--all.drl', '', { author: { name: '--amend' }, message: '--amend' });
  expect(last()).toEqual(['--amend <> --amend', 'A\tflows/--all.drl']);
  await workspace.create('[a].drl', '', { ...ANN, message: '# 1' });
  expect(last()).toEqual(['Ann Lee <ann@example.org> # 1', 'A\tflows/[a].drl']);
  await expect(workspace.read('a.drl', '--output=x')).rejects.toMatchObject({ code: 'not-found' });
});

test('the history follows a move, and gives each version', async () => {
  const { workspace, save, last } = repository({ 'flows/a.drl': 'first' });
  await save('a.drl', 'second', { ...ANN, message: 'Reword' });
  await workspace.move('a.drl', 'größe/b.drl', ANN);
  const history = await workspace.history('größe/b.drl');
  expect(history.map(({ author, message }) => `${author}: ${message}`)).toEqual([
    'Ann Lee: Move a.drl to größe/b.drl',
    'Ann Lee: Reword',
    'Dev: Begin',
  ]);
  expect(await workspace.read('größe/b.drl', history[2].commit)).toMatchObject({ text: 'first' });
  await workspace.move('größe', 'c', ANN);
  await workspace.delete('c', undefined, ANN);
  expect(last()).toEqual(['Ann Lee <ann@example.org> Delete c', 'D\tflows/c/b.drl']);
});

test('the history ends where the file was not the workspace’s', async () => {
  const { git, workspace } = repository({ 'flows/keys.txt': 'secret', 'outside.drl': 'other' });
  git('mv', 'flows/keys.txt', 'flows/a.drl');
  git('mv', 'outside.drl', 'flows/b.drl');
  git('commit', '--quiet', '--message=Move');
  for (const path of ['a.drl', 'b.drl']) {
    expect(await workspace.history(path)).toMatchObject([{ message: 'Move' }]);
    await expect(workspace.read(path, git('rev-parse', 'HEAD~'))).rejects.toThrow('has no commit');
  }
});

test('a change that git refuses is kept, and the answer says so', async () => {
  const { top, workspace, save } = repository({ 'flows/a.drl': '1' });
  writeFileSync(`${top}/.git/index.lock`, '');
  expect(await save('a.drl', '2')).toMatchObject({ commit: null, warning: expect.stringContaining('lock') });
  expect(await workspace.read('a.drl')).toMatchObject({ text: '2' });
});

test('nothing is committed where that is turned off, or git ignores the files', async () => {
  const ignoring = repository({ 'flows/a.drl': '1', '.gitignore': 'flows' });
  expect(await ignoring.workspace.makesCommits()).toBe(false);
  for (const { save } of [ignoring, repository({ 'flows/a.drl': '1' }, false)])
    expect(await save('a.drl', '2')).toEqual({ path: 'a.drl', revision: expect.any(String), commit: null });
});
