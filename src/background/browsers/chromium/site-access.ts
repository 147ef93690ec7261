/** The user can withdraw it on Chrome's page of extensions. */
export function hasSiteAccess(): Promise<boolean> {
  return chrome.permissions.contains({ origins: ['<all_urls>'] });
}
