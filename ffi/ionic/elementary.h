/* Exponentials and logarithms without branches. */
#pragma once
#include "lanes.h"

/* Adding this leaves a number's nearest integer in the low bits of the sum. */
static const double ROUNDER = 0x1.8p52;

/* eˣ = 2ᵏ eʳ with |r| ≤ ln 2 / 2, and eʳ by its series. */
static inline Lanes rb_exp(Lanes x) {
  x = rb_blend((LaneBits)(x < -708), rb_all(-708), x);
  x = rb_blend((LaneBits)(x > 709), rb_all(709), x);
  const Lanes shifted = x * M_LOG2E + (ROUNDER + 1023);
  const Lanes r = x - (shifted - (ROUNDER + 1023)) * M_LN2, r2 = r * r, r4 = r2 * r2;
  const Lanes low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Lanes high = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  return (1 + (r + r2 * (low + r4 * high))) * (Lanes)((LaneBits)shifted << 52);
}

/* x = 2ᵏ m with m between √½ and √2, and ln m = 2 artanh s with s = (m − 1)/(m + 1). */
static inline Lanes rb_log(Lanes x) {
  const LaneBits least = (LaneBits)rb_all(M_SQRT1_2);
  const LaneBits shifted = (LaneBits)x + ((LaneBits)rb_all(1) - least);
  const Lanes k = (Lanes)((shifted >> 52) | (LaneBits)rb_all(ROUNDER)) - (ROUNDER + 1023);
  const Lanes m = (Lanes)((shifted & 0xfffffffffffff) + least);
  const Lanes s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2;
  const Lanes tail = (2.0 / 7 + s2 * (2.0 / 9)) + s4 * (2.0 / 11 + s2 * (2.0 / 13));
  const Lanes series = 2 + s2 * ((2.0 / 3 + s2 * (2.0 / 5)) + s4 * tail);
  /* Zero counts as 2⁻¹⁰²³. A mask of ones is a NaN. */
  return (Lanes)((LaneBits)(k * M_LN2 + s * series) | ~(LaneBits)(x >= 0));
}
