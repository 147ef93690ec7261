/** Runs in one of the extension's pages. From then on, `globalThis.trace` gets each event of a page load in the tab, and each change of the tab. */
export function record(api, tabId) {
  const trace = (globalThis.trace = []);
  const KEPT =
    `requestId frameId type method url timeStamp initiator originUrl incognito redirectUrl statusCode statusLine
    error requestBody documentId transitionQualifiers proxyInfo`.split(/\s+/);
  let last;
  const look = async () => {
    const [{ status, url, favIconUrl }, frames] = await Promise.all([
      api.tabs.get(tabId),
      api.webNavigation.getAllFrames({ tabId }),
    ]);
    const frame = frames?.find(({ frameId }) => frameId === 0);
    const top = frame && {
      frameId: 0,
      url: frame.url,
      errorOccurred: frame.errorOccurred,
      documentId: frame.documentId,
    };
    const shown = { tab: { status, url, favIconUrl: favIconUrl?.slice(0, 60) }, top };
    if (JSON.stringify(shown) !== last) trace.push({ at: Date.now(), ...shown });
    last = JSON.stringify(shown);
  };
  const note = (event) => (details) => {
    if (details.tabId !== tabId || details.frameId !== 0) return;
    const kept = Object.fromEntries(KEPT.map((key) => [key, details[key]]));
    const requestHeaders = details.requestHeaders?.filter(({ name }) => /sec-fetch-user/i.test(name));
    trace.push({ at: Date.now(), event, details: { ...kept, requestHeaders } });
    void look();
  };
  const filter = { urls: ['<all_urls>'], types: ['main_frame'] };
  const options = {
    onBeforeRequest: ['requestBody'],
    onSendHeaders: ['requestHeaders', ...(api.webRequest.OnSendHeadersOptions?.EXTRA_HEADERS ? ['extraHeaders'] : [])],
  };
  for (const name of 'BeforeRequest SendHeaders BeforeRedirect HeadersReceived ResponseStarted ErrorOccurred'.split(
    ' ',
  )) {
    const more = options[`on${name}`] ? [options[`on${name}`]] : [];
    api.webRequest[`on${name}`].addListener(note(`webRequest.on${name}`), filter, ...more);
  }
  for (const name of ['onBeforeNavigate', 'onCommitted', 'onErrorOccurred'])
    api.webNavigation[name].addListener(note(`webNavigation.${name}`));

  api.tabs.onUpdated.addListener((id) => id === tabId && void look());
  return look();
}
