package dev.eventweaver.tests.endpoints;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The agent's samples in one answer to Prometheus, by their name and labels. */
record Scrape(Map<String, Double> samples) {
  private static final String PREFIX = "eventweaver_";

  static Scrape of(String text) {
    Map<String, Double> samples = new TreeMap<>();
    text.lines()
        .filter(line -> line.startsWith(PREFIX))
        .forEach(
            line -> {
              int space = line.lastIndexOf(' ');
              samples.put(line.substring(0, space), Double.valueOf(line.substring(space + 1)));
            });
    return new Scrape(samples);
  }

  /** Of the series whose labels have all these texts; -1 if there is none. */
  double value(String name, String... labels) {
    return samples.keySet().stream()
        .filter(
            series ->
                series.startsWith(PREFIX + name + "{")
                    && Stream.of(labels).allMatch(series::contains))
        .map(samples::get)
        .reduce(Double::sum)
        .orElse(-1.0);
  }
}
