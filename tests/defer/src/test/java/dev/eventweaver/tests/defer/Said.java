package dev.eventweaver.tests.defer;

import dev.eventweaver.testing.Result;
import java.util.List;

/** What a program here has to say, without the logs of its libraries. */
final class Said {
  private Said() {}

  static List<String> by(Result result) {
    return result.succeeded().out().stream()
        .filter(line -> line.startsWith("> "))
        .map(line -> line.substring(2))
        .toList();
  }

  static List<String> byAgent(Result result) {
    return result.errors(" eventweaver - ");
  }

  static int number(String line) {
    return Integer.parseInt(line.substring(line.lastIndexOf(' ') + 1));
  }
}
