package dev.eventweaver.agent.output.sink.micrometer;

import dev.eventweaver.agent.output.sink.metric.Measurements;

/** The agent's meters in one registry. An implementation's constructor takes that registry. */
public interface Meters extends Measurements.Recorder {
  /** Takes them all out. Whatever is recorded afterwards is ignored. */
  void remove();
}
