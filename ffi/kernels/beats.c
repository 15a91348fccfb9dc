/* Finds activation and repolarisation while the voltage is stepped. */
#include "kernels.h"

/* Shares of a beat's amplitude that remain. A point can activate again once it has recovered, so
 * that the notch of a spike-and-dome action potential does not count as a beat. */
static const double RECOVERED = 0.3, REPOLARISED = 0.1;

int32_t rb_beats_follow(int32_t count, const double *voltage, const double *rate, double time,
                        double step, double threshold, uint8_t *phase, double *peak,
                        double *baseline, double *trough, int32_t *events, double *event_times,
                        int32_t threads) {
  int32_t found = 0;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t i = 0; i < count; i++) {
    const double v = voltage[i];
    if (phase[i] == RB_EXCITED) {
      if (v > peak[i]) peak[i] = v;
      if (!(v < threshold && v < baseline[i] + RECOVERED * (peak[i] - baseline[i]))) continue;
      phase[i] = RB_RECOVERING;
      trough[i] = v;
    }
    RbEvent event = RB_ACTIVATED;
    double level = threshold;
    if (v >= threshold && trough[i] < threshold) {
      phase[i] = RB_EXCITED;
      baseline[i] = trough[i];
      peak[i] = v;
    } else {
      if (v < trough[i]) trough[i] = v;
      if (phase[i] == RB_RESTING) continue;
      level = baseline[i] + REPOLARISED * (peak[i] - baseline[i]);
      if (!(v < level)) continue;
      phase[i] = RB_RESTING;
      event = RB_REPOLARISED;
    }
    int32_t slot;
#pragma omp atomic capture
    slot = found++;
    const double since = (v - level) / rate[i];
    events[slot] = 2 * i + (int32_t)event;
    event_times[slot] = time - (since >= 0 && since < step ? since : step);
  }
  return found;
}
