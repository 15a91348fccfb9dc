/* Finds activation and repolarisation while the voltage is stepped. */
#include "kernels.h"

#include "beat.h"

int32_t rb_beats_follow(int32_t count, const double *voltage, const double *rate, double time,
                        double step, double threshold, uint8_t *phase, double *peak,
                        double *baseline, double *trough, int32_t *events, double *event_times,
                        int32_t threads) {
  int32_t found = 0;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t i = 0; i < count; i++) {
    double level;
    const int event = rb_beat_follow(voltage[i], threshold, phase + i, peak + i, baseline + i,
                                     trough + i, &level);
    if (event < 0) continue;
    int32_t slot;
#pragma omp atomic capture
    slot = found++;
    events[slot] = 2 * i + event;
    event_times[slot] = rb_beat_crossing(voltage[i] - level, rate[i], time, step);
  }
  return found;
}
