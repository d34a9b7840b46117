package dev.eventweaver.agent.output.sink.metric;

import java.util.List;
import java.util.Locale;

/** Every metric. The names and tags are public, and the alert rules are written against them. */
public enum Metric {
  PUBLICATION_DURATION(
      Kind.HISTOGRAM, Metric.SECONDS, Tags.OF_PUBLICATION, "How long publishers waited"),
  DELIVERY_DURATION(Kind.HISTOGRAM, Metric.SECONDS, Tags.OF_DELIVERY, "How long listeners ran"),
  DELIVERY_FAILURES(
      Kind.COUNTER, "{delivery}", Tags.OF_DELIVERY, "Deliveries whose listener threw"),
  DELIVERY_HELD(
      Kind.HISTOGRAM, Metric.SECONDS, Tags.OF_DELIVERY, "How long deliveries waited for a commit"),
  DELIVERY_QUEUED(
      Kind.HISTOGRAM, Metric.SECONDS, Tags.OF_DELIVERY, "How long deliveries waited for a worker"),
  QUEUE_DEPTH(
      Kind.GAUGE,
      "{delivery}",
      Tags.OF_LISTENER,
      "Deliveries that a rule moved, waiting for a worker or running"),
  QUEUE_CAPACITY(
      Kind.GAUGE, "{delivery}", Tags.OF_LISTENER, "The depth at which publishers are held up"),
  QUEUE_HELD(
      Kind.GAUGE,
      "{delivery}",
      Tags.OF_LISTENER,
      "Deliveries that a rule moved, waiting for a commit"),
  OUTBOX_BACKLOG(
      Kind.GAUGE,
      "{delivery}",
      Tags.OF_LISTENER,
      "Rows of the outbox that are yet to be delivered"),
  OUTBOX_DEAD(Kind.GAUGE, "{delivery}", Tags.OF_LISTENER, "Dead letters in the outbox"),
  OUTBOX_AGE(
      Kind.GAUGE,
      Metric.SECONDS,
      Tags.OF_LISTENER,
      "The age of the oldest row that is yet to be delivered"),
  OUTBOX_RETRIES(
      Kind.COUNTER,
      "{delivery}",
      Tags.OF_LISTENER,
      "Attempts at a row of the outbox after its first"),
  OUTBOX_REFUSALS(
      Kind.TOTAL,
      "{publication}",
      Tags.OF_REFUSAL,
      "Publications that a rule should have stored, and that ran as written");

  public static final String SECONDS = "s";

  /** In seconds. The libraries' own buckets start too high, as most listeners take microseconds. */
  public static final List<Double> BUCKETS =
      List.of(
          1e-5, 1e-4, 5e-4, 0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0);

  /** What a value of the metric is. */
  public enum Kind {
    /** One duration. */
    HISTOGRAM,
    /** An amount to add. */
    COUNTER,
    /** The present level. */
    GAUGE,
    /** The present reading of a counter that is kept elsewhere. */
    TOTAL
  }

  private final Kind kind;
  private final String unit;
  private final Tags tags;
  private final String description;

  Metric(Kind kind, String unit, Tags tags, String description) {
    this.kind = kind;
    this.unit = unit;
    this.tags = tags;
    this.description = description;
  }

  /** As {@code eventweaver.delivery.duration}. */
  public String fullName() {
    return "eventweaver." + name().toLowerCase(Locale.ROOT).replace('_', '.');
  }

  public Kind kind() {
    return kind;
  }

  /** In OpenTelemetry's notation. */
  public String unit() {
    return unit;
  }

  public Tags tags() {
    return tags;
  }

  public String description() {
    return description;
  }
}
