import { makeGrpcRetryInterceptor } from '@temporalio/client';
import { RETRY_WAITS } from './retry-waits';

type Interceptor = ReturnType<typeof makeGrpcRetryInterceptor>;
type Call = ReturnType<Parameters<Interceptor>[1]>;

// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- gRPC's own names are not ours to import
const CANCELLED: Parameters<Call['cancelWithStatus']>[0] = 1;
const ignore = (): void => undefined;

/** An attempt that is over before it is sent. */
const GIVEN_UP: Call = {
  start: (metadata, listener) =>
    listener?.onReceiveStatus?.({ code: CANCELLED, details: 'Given up', metadata }),
  sendMessage: ignore,
  sendMessageWithContext: ignore,
  startRead: ignore,
  halfClose: ignore,
  cancelWithStatus: ignore,
  getPeer: () => '',
  getAuthContext: () => null,
};

/**
 * Temporal's own retries, with two faults mended: they go on after a call is cancelled, and one that comes due after
 * the connection is closed throws from a timer, which ends the process.
 */
export const retrying: Interceptor = (options, nextCall) => {
  let latest: Call | undefined;
  let isCancelled = false;
  const attempt: typeof nextCall = (each) => {
    try {
      return (latest = isCancelled ? GIVEN_UP : nextCall(each));
    } catch (error) {
      if (!latest) throw error;
      return GIVEN_UP;
    }
  };
  const call = makeGrpcRetryInterceptor(RETRY_WAITS)(options, attempt);
  call.cancelWithStatus = (status, details): void => {
    isCancelled = true;
    latest?.cancelWithStatus(status, details);
  };
  return call;
};
