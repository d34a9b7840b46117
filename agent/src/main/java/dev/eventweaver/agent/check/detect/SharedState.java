package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.heap.Bytecode;
import dev.eventweaver.agent.check.heap.Snapshot.Change;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.Places;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Judges what a listener on another thread still shares with its publisher: an event that changes,
 * and the HTTP request.
 */
final class SharedState {
  private static final int MAX_JUDGED = 1_024;

  /** All wrappers lead to one of these. */
  private static final List<String> REQUESTS =
      List.of(
          "org.apache.catalina.connector.RequestFacade",
          "io.undertow.servlet.spec.HttpServletRequestImpl",
          "org.eclipse.jetty.ee10.servlet.ServletApiRequest",
          "org.eclipse.jetty.ee11.servlet.ServletApiRequest",
          "org.springframework.mock.web.MockHttpServletRequest");

  private static final String[] GETTERS = {
    "getAttribute",
    "getContextPath",
    "getCookies",
    "getHeader",
    "getHeaderNames",
    "getHeaders",
    "getInputStream",
    "getLocale",
    "getMethod",
    "getParameter",
    "getParameterMap",
    "getParameterValues",
    "getQueryString",
    "getReader",
    "getRemoteAddr",
    "getRemoteHost",
    "getRemoteUser",
    "getRequestURI",
    "getRequestURL",
    "getScheme",
    "getServerName",
    "getServerPort",
    "getServletPath",
    "getSession",
    "getUserPrincipal"
  };

  private final ThreadObservations threads;
  private final Map<String, Boolean> byPublisher = new ConcurrentHashMap<>();

  /** Marks a delivery whose event holds a part of the request. */
  private static final class GivenRequest {
    boolean used;
  }

  SharedState(ThreadObservations threads) {
    this.threads = threads;
  }

  List<Probe> probes() {
    Advice using =
        threads.advice(
            (innermost, request, first) -> {
              Observation moved = innermost.chain().get(0);
              GivenRequest given = moved.part(GivenRequest.class);
              if (given != null && !given.used) {
                given.used = true;
                usesRequest(moved);
              }
              return null;
            });
    return REQUESTS.stream().map(type -> Probe.in(type, BEFORE, using, GETTERS)).toList();
  }

  static void givenRequest(Observation delivery) {
    delivery.part(GivenRequest.class, GivenRequest::new);
  }

  static void usesRequest(Observation delivery) {
    delivery
        .faults()
        .report(
            Fault.Kind.SHARED_STATE.of(
                "the HTTP request", "used its publisher's HTTP request", null),
            delivery.place("the HTTP request"));
  }

  /** Takes what changed between the publication and the listener's start. */
  static void changedBefore(Observation delivery, List<Change> changes, String name) {
    for (Change change : changes) {
      String what = LateMutations.describe(change, name);
      delivery
          .faults()
          .report(
              Fault.Kind.SHARED_STATE.of(
                  what, "got an event whose publisher went on to change " + what, Route.OUTBOX),
              null);
      delivery.saw(
          Hazard.ofSharing("races with its publisher, which goes on to change " + what),
          delivery.evidence().listener().name());
    }
  }

  /**
   * A comparison cannot tell which of two threads made a change while both ran. It is the
   * publisher's if that has code for it after the publishing line, and the listener has none.
   *
   * @return the changes that may be the listener's own
   */
  List<Change> changedMeanwhile(Observation delivery, List<Change> changes, String name) {
    List<Change> own = new ArrayList<>();
    for (Change change : changes) {
      if (isPublishers(delivery, change)) {
        changedBefore(delivery, List.of(change), name);
      } else {
        own.add(change);
        delivery
            .evidence()
            .caveat(
                LateMutations.describe(change, name)
                    + " changed while it ran, by its own doing or by its publisher's (shared-state)");
      }
    }
    return own;
  }

  private boolean isPublishers(Observation delivery, Change change) {
    String site = delivery.call().publication().site();
    ListenerInfo listener = delivery.evidence().listener();
    // A library's object may be changed by any of its methods.
    if (site == null
        || !site.contains(":")
        || !UserCode.isApplication(change.field())
        || byPublisher.size() > MAX_JUDGED) {
      return false;
    }
    String key = listener.name() + site + change.field();
    Boolean known = byPublisher.get(key);
    if (known == null) {
      Bytecode own = new Bytecode(listener.className(), delivery.loader());
      String method = Places.methodOf(listener.name());
      known =
          own.has(method)
              && !own.mayMake(change, method, 0)
              && new Bytecode(Places.classOf(site), delivery.loader())
                  .mayMake(
                      change,
                      Places.methodOf(site),
                      Integer.parseInt(site.substring(site.lastIndexOf(':') + 1)));
      byPublisher.put(key, known);
    }
    return known;
  }

  static void end(Observation delivery) {
    GivenRequest given = delivery.part(GivenRequest.class);
    if (given != null && !given.used) {
      delivery
          .evidence()
          .caveat(
              "it gets a part of the HTTP request on another thread, and was not seen to use it (shared-state)");
    }
  }
}
