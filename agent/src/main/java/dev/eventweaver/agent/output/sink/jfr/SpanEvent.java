package dev.eventweaver.agent.output.sink.jfr;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

/** The fields are named as in the trace file. The recorder adds the thread and the times. */
@Category("Eventweaver")
@StackTrace(false)
abstract class SpanEvent extends Event {
  @Label("Id")
  long id;

  @Label("Parent")
  @Description("The id of a delivery's publication, or of a publication's delivery; else 0")
  long parent;

  @Label("Root")
  @Description("The id of the publication that started the causal tree")
  long root;

  @Label("Event")
  @Nullable String event;

  @Label("Outcome")
  @Nullable String outcome;

  @Label("Error")
  @Nullable String error;

  @Label("Spring Context")
  @Nullable String context;

  @Name("eventweaver.Publication")
  @Label("Publication")
  @Description("An event was published. The duration is how long the publisher waited")
  static final class Publication extends SpanEvent {
    @Label("Call Site")
    @Nullable String site;

    @Label("Endpoint")
    @Nullable String endpoint;

    @Label("Note")
    @Nullable String note;
  }

  @Name("eventweaver.Delivery")
  @Label("Delivery")
  @Description("A listener heard an event, or was skipped")
  static final class Delivery extends SpanEvent {
    @Label("Listener")
    @Nullable String listener;

    @Label("Signature")
    @Description("The parameter types of a listener whose name is overloaded")
    @Nullable String signature;

    @Label("Mode")
    @Nullable String mode;

    @Label("Reason for Skipping")
    @Nullable String reason;

    @Label("Transaction Phase")
    @Nullable String phase;

    @Label("Wait for the Commit")
    @Timespan
    long held;

    @Label("Time in Queue")
    @Description("How long it waited for a worker")
    @Timespan
    long queued;

    @Label("Publisher's Wait")
    @Timespan
    long waited;

    @Label("Returned After")
    @Description("When the listener returned a result that was yet to come; else 0")
    @Timespan
    long returned;

    @Label("Called On")
    @Description("The thread of such a listener. The event's own is the one that gave the result")
    @Nullable String calledOn;

    @Label("Outbox Row")
    long row;

    @Label("Attempt")
    int attempt;

    @Label("Origin")
    @Description("The run and id of a durable delivery's publication")
    @Nullable String origin;
  }
}
