package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.output.report.read.Entry.Fault;
import dev.eventweaver.agent.output.report.read.Entry.Hazard;
import dev.eventweaver.agent.output.report.read.Entry.Line;
import dev.eventweaver.agent.output.report.read.Entry.Saving;
import dev.eventweaver.agent.output.report.read.Entry.Verdict;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields that only a {@code check} record has. */
final class CheckFields {
  private final ValueReader value;
  private String verdict = "";
  private long deliveries, ran = -1, savedEach;
  private @Nullable Long median;
  private @Nullable Boolean storable;
  private @Nullable String moved, unadvised, unstorable;
  private List<String> unknown = List.of(), caveats = List.of();
  private List<String> rules = List.of(), alternative = List.of();
  private List<Hazard> hazards = List.of();
  private List<Saving> endpoints = List.of();
  private @Nullable List<Fault> faults;

  CheckFields(ValueReader value) {
    this.value = value;
  }

  /** Reads the value at which the reader stands, or passes over that of an unknown field. */
  void read(String field) throws IOException {
    switch (field) {
      case "verdict" -> verdict = value.text();
      case "deliveries" -> deliveries = value.amount();
      case "ran" -> ran = value.amount();
      // A fault that was left out would pass the gate.
      case "faults" -> faults = value.list(this::fault, Integer.MAX_VALUE);
      case "hazards" -> hazards = value.list(this::hazard);
      case "unknown" -> unknown = value.list(value::remark);
      case "caveats" -> caveats = value.list(value::remark);
      case "moved" -> moved = value.remark();
      case "rules" -> rules = value.list(value::name);
      case "alternative" -> alternative = value.list(value::name);
      case "unadvised" -> unadvised = value.remark();
      case "median" -> median = value.amount();
      case "savedEach" -> savedEach = value.amount();
      case "endpoints" -> endpoints = value.list(this::saving);
      case "storable" -> storable = value.flag();
      case "unstorable" -> unstorable = value.remark();
      default -> value.skip();
    }
  }

  private Hazard hazard() throws IOException {
    String kind = "", place = null, seen = null, remedy = null, carry = null;
    long count = 0;
    boolean object = value.isObject();
    for (String field; object && (field = value.nextField()) != null; ) {
      switch (field) {
        case "kind" -> kind = value.remark();
        case "count" -> count = value.amount();
        case "place" -> place = value.remark();
        case "detail" -> seen = value.remark();
        case "remedy" -> remedy = value.remark();
        case "carry" -> carry = value.name();
        default -> value.skip();
      }
    }
    return new Hazard(kind, count, place, seen, remedy, carry);
  }

  private Fault fault() throws IOException {
    String kind = "fault", detail = null, subject = null, consequence = null, change = null;
    String site = null, siteSource = null, place = null, source = null;
    long count = 0, of = 0, publication = 0;
    Long ended = null;
    Boolean committed = null;
    List<String> mending = List.of();
    boolean object = value.isObject();
    for (String field; object && (field = value.nextField()) != null; ) {
      switch (field) {
        case "kind" -> kind = value.remark();
        case "count" -> count = value.amount();
        case "of" -> of = value.amount();
        case "detail" -> detail = value.remark();
        case "subject" -> subject = value.remark();
        case "consequence" -> consequence = value.remark();
        case "site" -> site = value.name();
        case "siteSource" -> siteSource = value.name();
        case "place" -> place = value.name();
        case "source" -> source = value.name();
        case "rules" -> mending = value.list(value::name);
        case "change" -> change = value.remark();
        case "publication" -> publication = value.number(0, Long.MAX_VALUE);
        case "ended" -> ended = value.number(-ValueReader.MAX_TIME, ValueReader.MAX_TIME);
        case "committed" -> committed = value.flag();
        default -> value.skip();
      }
    }
    return new Fault(
        kind,
        count,
        of,
        detail == null ? "seen in " + count + " of " + of + " deliveries" : detail,
        subject,
        consequence,
        site == null ? null : new Line(site, siteSource),
        place == null ? null : new Line(place, source),
        mending,
        change,
        publication,
        ended,
        committed);
  }

  private Saving saving() throws IOException {
    String endpoint = "";
    long nanos = 0;
    boolean object = value.isObject();
    for (String field; object && (field = value.nextField()) != null; ) {
      switch (field) {
        case "endpoint" -> endpoint = value.remark();
        case "savedEach" -> nanos = value.amount();
        default -> value.skip();
      }
    }
    return new Saving(endpoint, nanos);
  }

  Entry.Check toEntry(String listener, String signature, @Nullable String pinned) {
    Verdict known =
        switch (verdict) {
          case "safe" -> Verdict.SAFE;
          case "unsafe" -> Verdict.UNSAFE;
          default -> Verdict.UNSEEN;
        };
    Entry.Remedy remedy =
        new Entry.Remedy(
            rules, alternative, unadvised, median, savedEach, endpoints, storable, unstorable);
    return new Entry.Check(
        listener,
        signature,
        known,
        deliveries,
        ran < 0 ? deliveries : ran,
        faults,
        remedy,
        hazards,
        unknown,
        caveats,
        moved,
        pinned);
  }
}
