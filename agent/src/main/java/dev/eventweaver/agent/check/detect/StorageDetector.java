package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.weave.Probe;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether the outbox could store a listener's deliveries, by encoding it and throwing
 * that away.
 */
final class StorageDetector implements HazardDetector {
  private final Function<Call, @Nullable String> whyUnstorable;

  StorageDetector(Function<Call, @Nullable String> whyUnstorable) {
    this.whyUnstorable = whyUnstorable;
  }

  @Override
  public List<Probe> probes() {
    return List.of();
  }

  @Override
  public void handOver(Observation departure) {
    begin(departure);
  }

  @Override
  public void begin(Observation delivery) {
    if (!delivery.isElsewhere() && delivery.evidence().isDueForTrial(delivery.began())) {
      delivery.evidence().triedToStore(whyUnstorable.apply(delivery.call()));
    }
  }
}
