import { readFileSync } from 'node:fs';

const MESSAGES = JSON.parse(readFileSync('public/_locales/en/messages.json', 'utf8'));
const copy = (value) => (value === undefined ? value : JSON.parse(JSON.stringify(value)));
const matchesPattern = (pattern, url) => url.startsWith(pattern.replace(/\*.*|<all_urls>/, ''));

function passes({ urls, types, tabId, url: conditions } = {}, details) {
  const { protocol, hostname } = URL.canParse(details?.url) ? new URL(details.url) : {};
  const holds = ({ schemes, hostEquals, hostSuffix }) =>
    schemes?.includes(protocol.slice(0, -1)) ||
    hostname === hostEquals ||
    (hostSuffix && hostname.endsWith(hostSuffix));
  return (
    (urls?.some((pattern) => matchesPattern(pattern, details.url)) ?? true) &&
    (types?.includes(details.type) ?? true) &&
    (tabId === undefined || tabId === details.tabId) &&
    (conditions?.some(holds) ?? true)
  );
}

export const listenersFor = (listeners, event, details) =>
  listeners.filter((one) => one.event === event && passes(one.filter, details));

/** The extension API for one start of a background. Once that is stopped, its calls do nothing and never return. */
export function apiFor(world, run) {
  const { isPrivate } = run.worker;
  const call =
    (work) =>
    async (...args) =>
      run.isStopped ? new Promise(() => undefined) : copy(await work(...copy(args)));
  const events = (space, names) =>
    Object.fromEntries(
      names.split(' ').map((name) => {
        const event = `${space}.${name}`;
        const removeListener = (listener) =>
          (run.listeners = run.listeners.filter((one) => one.event !== event || one.listener !== listener));
        const addListener = (listener, filter, options) => {
          removeListener(listener);
          run.listeners.push({ event, listener, filter, options });
        };
        return [name, { addListener, removeListener }];
      }),
    );
  const calls = (all) => Object.fromEntries(Object.entries(all).map(([name, work]) => [name, call(work)]));
  const area = (name) => ({
    ...events(`storage.${name}`, 'onChanged'),
    ...calls({
      get: (keys) => world.read(name, keys),
      set: (items) => world.write(name, items),
      remove: (keys) => world.write(name, Object.fromEntries([keys].flat().map((key) => [key, undefined]))),
    }),
  });
  const ownTabs = () => [...world.tabs.values()].filter((tab) => world.workerFor(tab.incognito) === run.worker);
  const tabWith = (id) => ownTabs().find((tab) => tab.id === id) ?? Promise.reject(new Error(`No tab with id: ${id}`));
  const order = (kind) => async (tabId, details) => {
    await tabWith(tabId);
    world.orders.push({ kind, tabId, ...details });
  };
  const rulesOf = (kind) => (filter) => world.rules[kind].filter(({ id }) => filter?.ruleIds.includes(id) ?? true);
  const updateRules =
    (kind) =>
    ({ removeRuleIds = [], addRules = [] }) => {
      const gone = new Set(removeRuleIds);
      if (kind === 'session') world.everInstalled.push(...addRules);
      world.rules[kind] = [...world.rules[kind].filter(({ id }) => !gone.has(id)), ...addRules];
    };
  const look =
    (key) =>
    async ({ tabId = 'all', ...details }) => {
      await world.beforeToolbarGets?.(key, tabId);
      (world.toolbar[tabId] ??= {})[key] = Object.values(details)[0];
    };

  return {
    runtime: {
      id: 'upshift',
      getURL: (path) => world.origin + path.replace(/^\//, ''),
      getManifest: () => world.manifest,
      ...calls({
        getPlatformInfo: () => ({}),
        getContexts: () => world.contexts,
        sendMessage: () => world.answerOfPages,
      }),
      reload: () => void world.orders.push({ kind: 'update-extension' }),
      ...events('runtime', 'onMessage onStartup onInstalled onUpdateAvailable'),
    },
    extension: { inIncognitoContext: isPrivate || world.isAlwaysPrivate },
    i18n: {
      getMessage: (name, values = []) => MESSAGES[name].message.replace(/\$(\d)/g, (_, i) => [values].flat()[i - 1]),
    },
    storage: {
      local: area('local'),
      session: area('session'),
      managed: area('managed'),
      ...events('storage', 'onChanged'),
    },
    commands: events('commands', 'onCommand'),
    alarms: { ...events('alarms', 'onAlarm'), ...calls(world.alarmCalls) },
    permissions: { ...events('permissions', 'onAdded onRemoved'), ...calls({ contains: () => world.hasAccess }) },
    windows: { ...events('windows', 'onRemoved'), ...calls({ get: () => ({ type: 'normal' }) }) },
    scripting: calls({
      async executeScript({ target, files }) {
        if (files) return void world.injected.push(target.tabId);
        return [{ result: await world.answerOfPage(target.tabId) }];
      },
      getRegisteredContentScripts: () => world.contentScripts,
      registerContentScripts: (scripts) => void world.contentScripts.push(...scripts),
      unregisterContentScripts: () => void (world.contentScripts = []),
    }),
    tabs: {
      ...events('tabs', 'onCreated onRemoved onUpdated'),
      ...calls({
        get: tabWith,
        query: ({ active }) => (active ? ownTabs().slice(-1) : ownTabs()),
        update: order('update'),
        goBack: order('goBack'),
        reload: order('reload'),
      }),
      ...calls({ create: (details) => void world.orders.push({ kind: 'create', ...details }) }),
    },
    action: calls({
      getTitle: ({ tabId }) => world.toolbar[tabId]?.title ?? world.toolbar.all?.title ?? '',
      ...{ setTitle: look('title'), setIcon: look('icon'), setBadgeText: look('badge') },
      ...{ setBadgeBackgroundColor: look('colour'), setBadgeTextColor: look('textColour') },
    }),
    webNavigation: {
      ...events('webNavigation', 'onBeforeNavigate onCommitted onErrorOccurred'),
      ...calls({ getFrame: async ({ tabId }) => (await tabWith(tabId)).top }),
      ...calls({ getAllFrames: async ({ tabId }) => [(await tabWith(tabId)).top].filter(Boolean) }),
    },
    webRequest: events(
      'webRequest',
      'onBeforeRequest onSendHeaders onBeforeRedirect onHeadersReceived onResponseStarted onCompleted onErrorOccurred',
    ),
    declarativeNetRequest: calls({
      ...{ getDynamicRules: rulesOf('dynamic'), updateDynamicRules: updateRules('dynamic') },
      ...{ getSessionRules: rulesOf('session'), updateSessionRules: updateRules('session') },
      getEnabledRulesets: () => world.enabledRulesets,
      updateEnabledRulesets: ({ enableRulesetIds, disableRulesetIds }) =>
        void (world.enabledRulesets = [
          ...world.enabledRulesets.filter((id) => !disableRulesetIds.includes(id)),
          ...enableRulesetIds,
        ]),
    }),
  };
}

/** As much of IndexedDB as the background uses. `databases` holds a map for each name. */
export function indexedDbOn(databases) {
  const request = (result) => {
    const made = { result };
    queueMicrotask(() => made.onsuccess?.());
    return made;
  };
  const tableOn = (rows) => ({
    get transaction() {
      return request();
    },
    get: (key) => request(rows.get(key)),
    getAll: () => request([...rows.values()].map(copy)),
    getAllKeys: () => request([...rows.keys()]),
    put: (value, key) => request(rows.set(key, value?.content ? value : copy(value))),
    delete: (key) => request(rows.delete(key)),
  });
  return {
    open: (name) => request({ transaction: () => ({ objectStore: () => tableOn((databases[name] ??= new Map())) }) }),
  };
}
