import { webcrypto } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished } from 'vitest';
import { SiteList } from '../../../src/core/sites/site-list.js';
import { dnrModel } from '../dnr-model.js';
import { builtWith, TEST_RULES } from '../files.js';
import { apiFor, indexedDbOn, listenersFor } from './api.js';
import { Clock } from './clock.js';
import { withGlobals } from './globals.js';

export const FAKES = ['chromium', 'firefox'];
const scripts = new Map();
const RealDate = Date;

/** The built background as a function of its globals. Firefox's modules are joined first. */
async function scriptIn(folder, name, globals) {
  const entry = join(folder, 'background.js');
  const joined = async () => {
    const options = { write: false, minify: false, lib: { entry, formats: ['iife'], name: 'upshift' } };
    return (await build({ configFile: false, logLevel: 'error', publicDir: false, build: options }))[0].output[0].code;
  };
  if (!scripts.has(folder))
    scripts.set(folder, new Function(...globals, name === 'firefox' ? await joined() : readFileSync(entry, 'utf8')));
  return scripts.get(folder);
}

/** The background's own start, from its source. The build fills in two constants, which its files give here. */
async function startIn(folder, name) {
  if (!globalThis.__RULES_INFO__) {
    const chrome = join(folder, '../chrome');
    const { rule_resources } = JSON.parse(readFileSync(join(chrome, 'manifest.json'), 'utf8')).declarative_net_request;
    const all = rule_resources.map(({ id }) => ({ id, mask: parseInt(/-(\w\w)-/.exec(id)?.[1] ?? 'ff', 16) }));
    globalThis.__STATIC_RULESETS__ = all;
    const sites = new SiteList(new Uint8Array(readFileSync(join(chrome, 'rules/sites.bin')))).stats();
    globalThis.__RULES_INFO__ = { id: 'test', origin: 'custom', sites };
  }
  return name === 'chromium'
    ? (await import('../../../src/background/browsers/chromium/start.js')).startInChromium
    : (await import('../../../src/background/browsers/firefox/start.js')).startInFirefox;
}

/** A browser in memory, in which the real background runs. Tests set its tabs, send its events and move its clock. */
export class World {
  clock = new Clock();
  storage = { local: {}, session: {}, managed: {} };
  /** By name, such as `local.set`: what that call of storage does instead. */
  faults = {};
  localStorage = new Map();
  rules = { dynamic: [], session: [] };
  /** Every session rule that has been in force, for however short a time. */
  everInstalled = [];
  tabs = new Map();
  /** What the background has asked of tabs, fetched, and logged as an error. */
  orders = [];
  fetched = [];
  errors = [];
  toolbar = {};
  /** Is called, and waited for, before a part of the toolbar's button changes. */
  beforeToolbarGets = undefined;
  alarms = new Map();
  /** Files that stand in for those of the build, and functions that answer a fetch. */
  files = {};
  servers = [];
  /** Gives what a tab's page answers to a function that is run in it. */
  answerOfPage = () => undefined;
  contentScripts = [];
  /** The tabs in which a script's file has been run. */
  injected = [];
  /** The extension's open pages. */
  contexts = [];
  hasAccess = true;
  isAlwaysPrivate = false;
  /** Whether the built file runs in place of the source. */
  runsBundle = false;
  /** The proxy of the background's own requests in Firefox: `null` for none. By default it is that of the latest page. */
  ownProxy = undefined;
  /** What the extension's pages answer to a message of the background's. */
  answerOfPages = undefined;
  lastId = 0;

  static async start(name, settings = {}) {
    const world = new World(name, join(await builtWith(TEST_RULES), name === 'chromium' ? 'chrome' : name));
    Object.assign(world, settings, { storage: { ...world.storage, ...settings.storage } });
    world.script = world.runsBundle
      ? await scriptIn(world.folder, name, Object.keys(world.globalsFor({ worker: {} })))
      : await startIn(world.folder, name);
    onTestFinished(() => expect(world.errors).toEqual([]));
    await world.restart();
    return world;
  }

  constructor(name, folder) {
    Object.assign(this, { name, folder, origin: `${name === 'chromium' ? 'chrome' : 'moz'}-extension://upshift/` });
    this.manifest = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
    this.enabledRulesets = this.manifest.declarative_net_request?.rule_resources
      .filter(({ enabled }) => enabled)
      .map(({ id }) => id);
    this.workers = [false, true].map((isPrivate) => ({
      isPrivate,
      databases: {},
      waking: [],
      run: undefined,
      starts: 0,
    }));
  }

  workerFor(isPrivate) {
    return this.workers[Number(this.name === 'chromium' && Boolean(isPrivate))];
  }

  globalsFor(run) {
    const { clock } = this;
    const api = apiFor(this, run);
    const slowly = (object) =>
      new Proxy(object, {
        get:
          (_, key) =>
          (...args) =>
            clock.during(object[key](...args)),
      });
    return {
      globalThis: { chrome: api, browser: api },
      chrome: api,
      self: { addEventListener: (event, listener) => run.listeners.push({ event, listener }) },
      console: { warn: () => undefined, error: (error) => this.errors.push(error) },
      Date: class extends RealDate {
        constructor(...args) {
          super(...(args.length > 0 ? args : [clock.now]));
        }
        static now = () => clock.now;
      },
      setTimeout: (work, delay) => run.isStopped || clock.set(run, () => withGlobals(run.globals, work), delay),
      setInterval: (work, delay) => run.isStopped || clock.set(run, () => withGlobals(run.globals, work), delay, true),
      clearTimeout: (id) => clock.timers.delete(id),
      clearInterval: (id) => clock.timers.delete(id),
      crypto: {
        randomUUID: () => webcrypto.randomUUID(),
        getRandomValues: (array) => webcrypto.getRandomValues(array),
        subtle: slowly(webcrypto.subtle),
      },
      Blob: class {
        constructor([bytes]) {
          this.bytes = bytes.slice();
        }
        arrayBuffer = async () => this.bytes.slice().buffer;
      },
      indexedDB: indexedDbOn(run.worker.databases),
      localStorage: {
        getItem: (key) => this.localStorage.get(key) ?? null,
        setItem: (key, value) => this.localStorage.set(key, value),
      },
      fetch: (url, init) => this.fetch(url, init),
      AbortSignal: {
        timeout(delay) {
          const controller = new AbortController();
          clock.set(run, () => controller.abort(), delay);
          return controller.signal;
        },
      },
    };
  }

  /** What no server answers stays silent. */
  async fetch(url, init) {
    if (!url.startsWith('http')) {
      const path = url.replace(this.origin, '').replace(/^\//, '');
      const bytes = new Uint8Array(this.files[path] ?? readFileSync(join(this.folder, path)));
      return { arrayBuffer: async () => bytes.buffer, json: async () => JSON.parse(Buffer.from(bytes)) };
    }
    if (this.name === 'firefox') {
      const request = {
        requestId: `own${++this.lastId}`,
        url,
        type: 'xmlhttprequest',
        tabId: -1,
        originUrl: this.origin,
      };
      const answers =
        url.startsWith('https:') &&
        this.deliver(this.workers[0], 'webRequest.onBeforeRequest', {
          ...request,
          proxyInfo: this.ownProxy === undefined ? this.latestProxy : this.ownProxy,
        });
      if (answers && answers.some((answer) => answer?.cancel)) throw new Error('cancelled');
    }
    this.fetched.push({ url, ...init });
    for (const server of this.servers) {
      const response = server(url, init);
      if (response) return response;
    }
    return new Promise((_, reject) => init.signal.addEventListener('abort', () => reject(init.signal.reason)));
  }

  read(area, keys) {
    if (this.faults[`${area}.get`]) return this.faults[`${area}.get`]();
    if (area === 'managed' && this.name === 'firefox' && Object.keys(this.storage.managed).length === 0)
      throw new Error('Managed storage manifest not found');
    return Object.fromEntries(
      Object.entries(this.storage[area]).filter(([key]) => !keys || [keys].flat().includes(key)),
    );
  }

  write(area, items) {
    if (this.faults[`${area}.set`]) return this.faults[`${area}.set`](items);
    const changed = Object.entries(items).filter(
      ([key, value]) => JSON.stringify(value) !== JSON.stringify(this.storage[area][key]),
    );
    for (const [key, value] of changed) {
      if (value === undefined) delete this.storage[area][key];
      else this.storage[area][key] = value;
    }
    const changes = Object.fromEntries(changed.map(([key, newValue]) => [key, { newValue }]));
    for (const worker of changed.length > 0 ? this.workers : []) {
      this.deliver(worker, `storage.${area}.onChanged`, changes);
      this.deliver(worker, 'storage.onChanged', changes, area);
    }
  }

  alarmCalls = {
    get: (name) => this.alarms.has(name) && { name },
    clear: (name) => void (this.clock.timers.delete(this.alarms.get(name)), this.alarms.delete(name)),
    create: (name, { when, delayInMinutes, periodInMinutes }) => {
      this.alarmCalls.clear(name);
      const delay = when ? when - this.clock.now : 60_000 * (delayInMinutes ?? periodInMinutes);
      const ring = () => this.deliver(this.workers[0], 'alarms.onAlarm', { name });
      this.alarms.set(name, this.clock.set(this, ring, delay, periodInMinutes !== undefined));
    },
  };

  boot(worker) {
    if (worker.run) return;
    const run = (worker.run = { worker, listeners: [], isStopped: false });
    worker.starts++;
    run.globals = this.globalsFor(run);
    withGlobals(run.globals, () => this.script(...Object.values(run.globals)));
    // In Firefox, only the listeners that a start adds at once can wake it.
    worker.waking = [...run.listeners];
  }

  async wake(isPrivate = false) {
    this.boot(this.workerFor(isPrivate));
    await this.clock.settle();
  }

  /** Also waits for the work that a start puts off. */
  async restart() {
    this.stop();
    await this.wake();
    await this.clock.advance(250);
  }

  stop(worker = this.workers[0]) {
    if (!worker.run) return;
    // Chromium also starts a worker for a listener that it added late. Only those that the new start adds get the event.
    if (this.name === 'chromium') worker.waking = [...worker.run.listeners];
    worker.run.isStopped = true;
    this.clock.clearAllOf(worker.run);
    worker.run = undefined;
  }

  /** Gives the listeners' answers. */
  deliver(worker, event, ...args) {
    if (listenersFor(worker.waking, event, args[0]).length > 0) this.boot(worker);
    const { listeners = [], globals } = worker.run ?? {};
    return listenersFor(listeners, event, args[0]).map(({ listener }) => withGlobals(globals, () => listener(...args)));
  }

  /** Sends an event of a tab. Gives the answer of a blocking listener. */
  async fire(event, details) {
    const incognito = details.incognito ?? this.tabs.get(details.tabId)?.incognito ?? false;
    if ('proxyInfo' in details) this.latestProxy = details.proxyInfo;
    const whole = { frameId: 0, method: 'GET', timeStamp: ++this.clock.now, ...details, incognito };
    const answers = await Promise.all(this.deliver(this.workerFor(incognito), event, whole));
    await this.clock.settle();
    return answers.find(Boolean);
  }

  /** Sends a command as one of the extension's pages would. */
  async send(command, input = {}, { isPrivate = this.isAlwaysPrivate, page = 'options' } = {}) {
    const sender = { id: 'upshift', url: `${this.origin}src/${page}/index.html` };
    const [reply] = await Promise.all(
      this.deliver(this.workerFor(isPrivate), 'runtime.onMessage', { command, input, isPrivate }, sender),
    );
    await this.clock.settle();
    if (reply.error) throw new Error(reply.error);
    return reply.value;
  }

  /** Sends a message as a script in the tab's page would. */
  async sendFromPage(tabId, message) {
    const { url, incognito, top } = this.tabs.get(tabId);
    const sender = { id: 'upshift', url, tab: { id: tabId, incognito }, documentId: top?.documentId };
    const [answer] = await Promise.all(this.deliver(this.workerFor(incognito), 'runtime.onMessage', message, sender));
    await this.clock.settle();
    return answer;
  }

  /** Gives the new tab's id. */
  openTab(url = 'https://start.test/', more = {}) {
    const id = ++this.lastId;
    const tab = { id, url, windowId: 1, index: id, active: true, status: 'complete', incognito: false, ...more };
    this.tabs.set(id, { ...tab, top: { frameId: 0, url, documentId: `document-${id}` } });
    this.deliver(this.workerFor(tab.incognito), 'tabs.onCreated', tab);
    return id;
  }

  async changeTab(id, change) {
    const tab = this.tabs.get(id);
    if (!tab) return;
    const changed = ['status', 'favIconUrl'].filter((key) => key in change && change[key] !== tab[key]);
    Object.assign(tab, change);
    const info = Object.fromEntries(changed.map((key) => [key, change[key]]));
    this.deliver(this.workerFor(tab.incognito), 'tabs.onUpdated', id, info);
    await this.clock.settle();
  }

  /** With its last tab, the private window closes. Chromium then ends that worker, which hears of it only if it is awake. */
  async closeTab(id) {
    const worker = this.workerFor(this.tabs.get(id).incognito);
    const wasPrivate = this.tabs.get(id).incognito;
    this.tabs.delete(id);
    const endsWindow = wasPrivate && ![...this.tabs.values()].some(({ incognito }) => incognito);
    if (worker.run || !(endsWindow && worker.isPrivate)) this.deliver(worker, 'tabs.onRemoved', id);
    if (endsWindow && worker.isPrivate) {
      this.stop(worker);
      Object.assign(worker, { databases: {}, waking: [] });
    } else if (endsWindow) {
      this.deliver(worker, 'windows.onRemoved', 2);
    }
    await this.clock.settle();
  }

  /** Where the browser would send a request: by Firefox's listener, or by Chromium's rules and the hook. */
  async destination(url, { type = 'main_frame', tabId = 999, method = 'GET', incognito = false } = {}) {
    if (this.name === 'firefox') {
      // No tab has this frame, so nothing follows the load.
      const request = {
        requestId: `r${++this.lastId}`,
        url,
        type,
        tabId,
        frameId: 9,
        method,
        incognito,
        frameAncestors: [{ url: '' }],
      };
      const answer = await this.fire('webRequest.onBeforeRequest', request);
      return answer.redirectUrl ?? (answer.upgradeToSecure ? url.replace('http', 'https') : url);
    }
    const hook = `${this.origin}src/hook/index.html?`;
    const packaged = this.enabledRulesets.map((id) => join(this.folder, `rules/${id}.json`)).filter(existsSync);
    const installed = JSON.parse(
      JSON.stringify([...this.rules.dynamic, ...this.rules.session]).replaceAll(hook, '{hook}'),
    );
    const rules = [...packaged.flatMap((file) => JSON.parse(readFileSync(file, 'utf8'))), ...installed];
    const answer = dnrModel(rules)(url, type, { tabId, method });
    if (answer !== 'hook') return answer;
    const request = { url: hook + url, mode: 'navigate', method };
    const response = await new Promise((respondWith) =>
      this.deliver(this.workerFor(incognito), 'fetch', { request, respondWith }),
    );
    return response.headers.get('location');
  }

  /** What the warning page that was opened last tells the background of itself. */
  question(tabId) {
    const { foreign, ...query } = this.warnings().at(-1);
    return { ...query, tabId, isForeign: foreign !== undefined };
  }

  /** The queries of the warning pages that the background has opened. */
  warnings() {
    return this.orders
      .filter(({ url }) => url?.includes('/warning/') && !url.includes('?go='))
      .map(({ url }) => Object.fromEntries(new URL(url).searchParams));
  }

  /** All that the extension holds anywhere, as text. */
  everythingHeld() {
    const databases = this.workers.flatMap((worker) =>
      Object.entries(worker.databases).filter(([name]) => name !== 'packaged'),
    );
    return JSON.stringify([
      this.storage,
      this.rules,
      this.contentScripts,
      [...this.localStorage],
      databases.map(([, rows]) => [...rows]),
    ]);
  }
}
