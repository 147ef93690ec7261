/** Preferences that save Firefox time in the tests. None has a bearing on a request. */
export const LESS_WORK = {
  // It draws in software here.
  'layout.frame_rate': 12,
  'ui.prefersReducedMotion': 1,
  'browser.pagethumbnails.capturing_disabled': true,

  // Features that look at each page or tab.
  'accessibility.force_disabled': 1,
  'browser.contentblocking.database.enabled': false,
  'browser.ipProtection.enabled': false,
  'browser.ml.chat.enabled': false,
  'browser.ml.enable': false,
  'browser.ml.linkPreview.enabled': false,
  'browser.newtab.preload': false,
  'browser.newtabpage.enabled': false,
  'browser.places.interactions.enabled': false,
  'browser.search.serpEventTelemetryCategorization.enabled': false,
  'browser.sessionstore.max_tabs_undo': 0,
  'browser.tabs.groups.smart.enabled': false,
  'browser.tabs.hoverPreview.enabled': false,
  'browser.translations.enable': false,
  'browser.urlbar.trustPanel.featureGate': false,
  'extensions.formautofill.addresses.supported': 'off',
  'extensions.formautofill.creditCards.supported': 'off',
  'places.history.enabled': false,
  'reader.parse-on-load.enabled': false,
  'sidebar.revamp': false,
  'toolkit.telemetry.unified': false,

  // A test's browser lives for minutes, so it can collect its garbage seldom.
  'javascript.options.asyncstack': false,
  'javascript.options.gc_delay': 60_000,
  'javascript.options.gc_delay.first': 60_000,
  'javascript.options.mem.gc_allocation_threshold_mb': 200,
  'javascript.options.mem.gc_compacting': false,
};

/** Lets Firefox ESR keep an add-on that lies unsigned in its profile. */
export const UNSIGNED_ADD_ONS = { 'xpinstall.signatures.required': false, 'extensions.autoDisableScopes': 0 };
