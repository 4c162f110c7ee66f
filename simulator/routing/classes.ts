import { boolean, setting, type ValuesOf } from '../parts/settings.ts';
import { equalClasses, type VcClasses } from './routing.ts';

/** Spread into the settings of routings that halve the VCs, once or twice. */
export const splitSettings = {
  share_middle_vc: setting(
    boolean,
    false,
    'Whether both halves of an odd number of VCs get the middle one, as in BookSim. That can deadlock.',
  ),
};

/** `classes` is a power of two. Each bit of a class, highest first, picks the lower or the upper half. */
export function halvedClasses(
  classes: number,
  { share_middle_vc }: ValuesOf<typeof splitSettings>,
): VcClasses {
  if (!share_middle_vc) return equalClasses(classes);
  const givenUp = (bits: number, vcs: number): number => {
    let count = 0;
    for (let bit = classes >> 1, half = vcs >> 1; bit > 0; bit >>= 1, half >>= 1)
      if (bits & bit) count += half;
    return count;
  };
  return {
    minimum: classes,
    first: givenUp,
    last: (vcClass, vcs) => vcs - 1 - givenUp(~vcClass, vcs),
  };
}

/** One VC for each escape class, and all the rest for the adaptive class, which comes last. */
export function escapeClasses(escapes: number, exclusive: boolean): VcClasses {
  return {
    minimum: escapes + 1,
    // Routers that never wait may have fewer VCs than there are classes.
    first: (vcClass, vcs) => Math.min(vcClass, vcs - 1),
    last: (vcClass, vcs) => Math.min(vcClass < escapes ? vcClass : vcs, vcs - 1),
    exclusive: (vcClass) => exclusive && vcClass === escapes,
  };
}
