/** Forgives the last digits of a rate or a sum that was meant to be exactly whole, or exactly at its limit. */
export const ROUNDING = 1e-9;
