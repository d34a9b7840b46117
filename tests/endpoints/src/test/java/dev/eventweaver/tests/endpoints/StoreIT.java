package dev.eventweaver.tests.endpoints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One JVM for each Boot, which goes through all the steps. */
class StoreIT {
  @ParameterizedTest
  @EnumSource
  void endpointsAreNamedAndTimed(Boot boot, @TempDir Path directory) throws Exception {
    try (RunningStore store = new RunningStore(boot, directory, "")) {
      new EndpointSteps(store, directory).run();
      assertThat(store.process.finish().succeeded().stderr()).doesNotContain("fault");
    }
  }
}
