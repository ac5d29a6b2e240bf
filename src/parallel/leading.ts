// Gives the large searches of a worker thread's task a memory that a team can share.
import { Core } from "../wasm/core";
import { openSharing, type Sharing } from "../wasm/load";
import { lender } from "../wasm/spare";
import { type Invitation, Lead } from "./team";

/**
 * One for the life of the thread: a shared memory is freed only when every thread that has seen it has collected its
 * garbage, and helpers make next to none. `null` where there can be none.
 */
let own: { readonly sharing: Sharing; readonly core: Core } | null | undefined;

function open(): typeof own {
  try {
    const sharing = openSharing();
    return { sharing, core: new Core(sharing) };
  } catch {
    return null;
  }
}

/** Runs a task, and invites helpers once it has use for them. Whoever gets the invitation must disband the team. */
export async function leading<T>(task: () => Promise<T>, invite: (invitation: Invitation) => void): Promise<T> {
  // A page without cross-origin isolation cannot pass a shared memory on.
  if (typeof SharedArrayBuffer === "undefined") return task();
  let lead: Lead | undefined;
  lender.lend = () => {
    if (own === undefined) own = open();
    if (!own) return null;
    if (!lead) invite((lead = new Lead(own.core, own.sharing)).invitation);
    own.core.team = lead;
    return own.core;
  };
  try {
    return await task();
  } catch (error) {
    // Helpers may still be at work in that memory.
    if (lead) own = undefined;
    throw error;
  } finally {
    lender.lend = null;
  }
}
