import { secureAddressesIn } from './addresses.js';
import { afterLoad, nextLoadOf } from './loading.js';
import type { OldPage } from './page.js';

/** Browsers upgrade a picture's `src` by themselves, but block a `srcset`, and all that stands in a `<picture>`. */

const CANDIDATE = /((?:^|,)\s*)(http:\S+?)(?=,?(?:\s|$))/gi;

export interface Change {
  element: Element;
  attribute: string;
  text: string;
  url: URL;
}

export function blockedSourcesOf(image: HTMLImageElement): Change[] {
  const picture = image.parentElement?.localName === 'picture' ? image.parentElement : undefined;
  if (!picture && !image.srcset) return [];
  return [...(picture?.children ?? [image])].flatMap((element) =>
    ['srcset', 'src'].flatMap((attribute) => {
      const secured = secureAddressesIn(element.getAttribute(attribute) ?? '', CANDIDATE);
      return secured ? [{ element, attribute, ...secured }] : [];
    }),
  );
}

/** Gives the attributes their secure addresses, and reports on the load of `element` that follows. */
export function repairAttributes(page: OldPage, element: Element, changes: Change[]): void {
  const { url } = changes[0]!;
  void page.ifAllowed(url, async () => {
    if (!page.isAnswering(url)) await afterLoad();
    const report = page.track(url);
    void nextLoadOf(element).then((hasLoaded) => report(hasLoaded ? 'repaired' : 'failed'));
    for (const change of changes) change.element.setAttribute(change.attribute, change.text);
  });
}
