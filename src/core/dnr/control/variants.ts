import type { PolicySettings } from '../../policy/policy.js';

/** The settings that change which compiled rules are wanted. */
export interface Variant {
  crossSite: boolean;
  mixedContent: boolean;
  httpsOnly: boolean;
}

/** Every combination. The first is the default. */
export const VARIANTS: readonly Variant[] = Array.from({ length: 8 }, (_, i) => ({
  crossSite: (i & 1) !== 0,
  mixedContent: (i & 2) !== 0,
  httpsOnly: (i & 4) !== 0,
}));

/** A set of variants: one bit for each, in the order of VARIANTS. */
export type Mask = number;

function maskWhere(holds: (variant: Variant) => boolean): Mask {
  return VARIANTS.reduce((mask, variant, i) => (holds(variant) ? mask | (1 << i) : mask), 0);
}

export function maskOf({ crossSite, mixedContent, httpsOnly }: Variant): Mask {
  return maskWhere(
    (other) => other.crossSite === crossSite && other.mixedContent === mixedContent && other.httpsOnly === httpsOnly,
  );
}

export function maskFor({ level, ...flags }: Pick<PolicySettings, 'level' | 'crossSite' | 'mixedContent'>): Mask {
  return maskOf({ ...flags, httpsOnly: level === 'strict' });
}

export const DEFAULT_VARIANT: Mask = 1;
export const ALL_VARIANTS = maskWhere(() => true);
export const CROSS_SITE = maskWhere((variant) => variant.crossSite);
export const MIXED_CONTENT = maskWhere((variant) => variant.mixedContent);
export const HTTPS_ONLY = maskWhere((variant) => variant.httpsOnly);
