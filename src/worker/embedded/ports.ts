import net from 'node:net';
import { ServerError } from './program';

export const LOOPBACK = '127.0.0.1';

/** The port if it is free, or for 0 any free one. The server would only say so in a stack dump. */
export function claimPort(port: number, flag: string): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = net.createServer();
    probe.once('error', () =>
      reject(new ServerError(`Port ${port} is in use. Stop what has it, or choose another with ${flag}.`)),
    );
    probe.listen(port, LOOPBACK, () => {
      const { port: free } = probe.address() as net.AddressInfo;
      probe.close(() => resolve(free));
    });
  });
}

export function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = net.connect(port, LOOPBACK);
    socket.once('error', () => resolve(false));
    socket.once('connect', () => resolve(socket.destroy().destroyed));
  });
}
