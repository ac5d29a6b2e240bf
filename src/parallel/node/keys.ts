// What callers and workers of the queue share. A job holds only its call and number; the bytes are in one hash per call:
//
//   size         the length of the serialized data and options
//   input        their first piece, written last, so that it vouches for the others
//   input:N      their piece that starts at byte N
//   part:N       task N, until the caller has its answer
//   progress:N   its latest report
//   output:N     its answer
//   renewed      rewritten by the caller, which so learns whether Redis takes writes
//
// The hash is the caller's lease: it expires unless renewed, and a worker drops a task whose part is gone. Losing it
// costs only time, because a caller that is still there writes it again.
//
// A worker's heartbeat is a key that expires. An open connection would prove nothing: a frozen worker has one, and one
// that is finishing its last tasks has closed the one that BullMQ counts.

export const DEFAULT_QUEUE = "kcorral";
/** How long a dead caller's tasks run on. A shorter lease makes a busy caller repeat its work more often. */
export const LEASE_MS = 5000;
/** How often callers renew their leases, and workers their heartbeats. */
export const RENEW_MS = 250;
/** How long a heartbeat lasts, and so how late after its timeout a call may fail. */
export const HEARTBEAT_MS = 1000;

/**
 * Renewals and heartbeats get their turn between two pieces of an input. In one piece it would also leave a worker with
 * as much memory again, in network buffers that malloc does not return.
 */
export const PIECE_BYTES = 4 * 2 ** 20;

/** Redis holds the whole input, and each worker several copies of it. */
export const MAX_INPUT_BYTES = 512 * 2 ** 20;

export const pieceField = (offset: number): string => (offset > 0 ? `input:${offset}` : "input");

export interface JobData {
  call: string;
  index: number;
}

/** The names in Redis of one queue. */
export class Keys {
  /** BullMQ's option `prefix`. */
  readonly bullmq: string;

  constructor(
    private readonly keyPrefix: string,
    private readonly queue: string,
  ) {
    this.bullmq = `${keyPrefix}bull`;
  }

  call(call: string): string {
    return `${this.keyPrefix}kcorral:${this.queue}:${call}`;
  }

  /** Of the workers that take tasks; with a call, of those that only finish tasks of that call. */
  heartbeat(call?: string): string {
    return `${this.bullmq}:${this.queue}:heartbeat${call ? `:${call}` : ""}`;
  }
}

/**
 * Sets the field ARGV[2] to ARGV[3] if the hash has the field ARGV[1], and says whether it did. A plain write would
 * bring back an expired hash, with no expiry.
 */
export const SET_IF_PRESENT = `
  if redis.call('hexists', KEYS[1], ARGV[1]) == 0 then return 0 end
  redis.call('hset', KEYS[1], ARGV[2], ARGV[3])
  return 1`;
