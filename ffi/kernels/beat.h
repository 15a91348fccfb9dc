/* One point's progress through its beats. This is both C and OpenCL C. */
#ifndef RB_GLOBAL
#define RB_GLOBAL
#endif

/* Shares of a beat's amplitude that remain. A point can activate again once it has recovered, so
 * that the notch of a spike-and-dome action potential does not count as a beat. */
#define RB_RECOVERED_AT 0.3
#define RB_REPOLARISED_AT 0.1

/* Takes in the voltage `v`. Returns the RbEvent and stores the `level` crossed, or returns -1. */
static inline int rb_beat_follow(double v, double threshold, RB_GLOBAL unsigned char *phase,
                                 RB_GLOBAL double *peak, RB_GLOBAL double *baseline,
                                 RB_GLOBAL double *trough, double *level) {
  if (*phase == RB_EXCITED) {
    if (v > *peak) *peak = v;
    if (!(v < threshold && v < *baseline + RB_RECOVERED_AT * (*peak - *baseline))) return -1;
    *phase = RB_RECOVERING;
    *trough = v;
  }
  if (v >= threshold && *trough < threshold) {
    *phase = RB_EXCITED;
    *baseline = *trough;
    *peak = v;
    *level = threshold;
    return RB_ACTIVATED;
  }
  if (v < *trough) *trough = v;
  if (*phase == RB_RESTING) return -1;
  *level = *baseline + RB_REPOLARISED_AT * (*peak - *baseline);
  if (!(v < *level)) return -1;
  *phase = RB_RESTING;
  return RB_REPOLARISED;
}

/* When, in the step that ends at `time`, a voltage that is now `excess` past a level crossed it. */
static inline double rb_beat_crossing(double excess, double rate, double time, double step) {
  const double since = excess / rate;
  return time - (since >= 0 && since < step ? since : step);
}
