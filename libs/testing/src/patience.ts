/** Options for `vi.waitFor` and `vi.waitUntil`, whose own limit of one second is too short for a busy machine. */
export const patience = { timeout: 20_000, interval: 25 } as const;
