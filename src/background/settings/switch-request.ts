import browser from 'webextension-polyfill';

/*
 * Two backgrounds that both wrote the settings could lose each other's changes. So only the one for normal windows
 * writes. The other may want one thing, the main switch, and leaves a request for it in storage.
 */
export const SWITCH_REQUEST = 'switchRequest';
const PATIENCE_MS = 15_000;

/** Resolves once the request has been taken, or has waited too long. */
export async function requestSwitch(enabled: boolean): Promise<void> {
  const { local } = browser.storage;
  let finish = (): void => undefined;
  const taken = new Promise<void>((resolve) => (finish = resolve));
  const onChanged = (changes: Record<string, unknown>): void => {
    const change = changes[SWITCH_REQUEST] as browser.Storage.StorageChange | undefined;
    if (change && change.newValue === undefined) finish();
  };
  const timer = setTimeout(finish, PATIENCE_MS);
  local.onChanged.addListener(onChanged);
  try {
    await local.set({ [SWITCH_REQUEST]: { enabled, id: crypto.randomUUID() } });
    await taken;
  } finally {
    clearTimeout(timer);
    local.onChanged.removeListener(onChanged);
  }
}

export async function takeSwitchRequest(request: unknown, apply: (enabled: boolean) => Promise<void>): Promise<void> {
  if (typeof request !== 'object' || request === null || !('enabled' in request)) return;
  await apply(request.enabled === true).finally(() => browser.storage.local.remove(SWITCH_REQUEST));
}
