package dev.eventweaver.tests.endpoints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.support.GenericApplicationContext;

/** One JVM for each Boot, which goes through all the steps. */
class StoreIT {
  @ParameterizedTest
  @EnumSource
  void endpointsAreTimedAndMetersAreScraped(Boot boot, @TempDir Path directory) throws Exception {
    try (RunningStore store = new RunningStore(boot, directory, MetricSteps.OPTIONS)) {
      new EndpointSteps(store, directory).run();
      new MetricSteps(store, directory).run();
      assertThat(store.process.finish().succeeded().stderr())
          .doesNotContain("A fault", "Micrometer");
    }
  }

  @Test
  void withoutARegistryItSaysSoOnce() {
    assertThat(
            Boot.V3_5
                .jvm()
                .agent("metrics=on")
                .start(Bare.class.getName())
                .finish()
                .succeeded()
                .err())
        .singleElement()
        .asString()
        .contains("metrics=on finds no Micrometer registry", "Actuator");
  }

  /** Starts two contexts. */
  static final class Bare {
    public static void main(String[] arguments) {
      for (int i = 0; i < 2; i++) {
        try (GenericApplicationContext context = new GenericApplicationContext()) {
          context.refresh();
          context.publishEvent("hello");
        }
      }
    }
  }
}
