/** Shows the one part of the options that the address names, or else the first. */
function showPart(): void {
  const parts = [...document.querySelectorAll<HTMLElement>('[data-page]')];
  const shown = parts.find(({ dataset }) => `#${dataset.page}` === location.hash) ?? parts[0]!;
  for (const part of parts) part.hidden = part !== shown;
  for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a'))
    link.ariaCurrent = link.hash === `#${shown.dataset.page}` ? 'page' : null;
}

export function followAddress(): void {
  addEventListener('hashchange', showPart);
  showPart();
}
