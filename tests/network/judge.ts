/** What is wrong with the outcome of one case, in words. */
export function faultsIn({ error, bare, own, afterSignIn, kind, way }, browser) {
  if (error) return [error];
  const isSpared = kind === 'known-http' || (way === 'start' && browser === 'chromium');
  const faults = {
    'the control reaches the page, and Upshift does not': bare.isShown && !own.isShown,
    'it asks twice about one host': new Set(own.questions).size < own.questions.length,
    'plaintext leaves before a yes': !isSpared && own.plaintextBeforeYes.length > 0,
    'the site does not get its HTTPS back after the sign-in':
      afterSignIn &&
      (!afterSignIn.isSecure || afterSignIn.plaintextBeforeYes.length > 0 || afterSignIn.questions.length > 0),
  };
  return Object.keys(faults).filter((fault) => faults[fault]);
}
