package dev.eventweaver.agent.output.report.read;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.InputCoercionException;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a line into an entry. */
final class EntryParser {
  /** Three years in nanoseconds, so that a few times can be added without overflow. */
  private static final long MAX_TIME = 100_000_000_000_000_000L;

  private static final int MAX_NAME = 2_000;
  private static final int MAX_REMARK = 500;
  private static final int MAX_LIST = 64;

  /** The default pool would leave its buffers in the application's threads. */
  private final JsonFactory json =
      JsonFactory.builder().recyclerPool(JsonRecyclerPools.newBoundedPool(1)).build();

  /** The entry on the current line, or null if the line is damaged. */
  @Nullable Entry parse(Lines line) throws IOException {
    try (JsonParser in = json.createParser(line.buffer(), line.start(), line.length())) {
      if (in.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      Fields fields = new Fields(in, line);
      for (String field = in.nextFieldName(); field != null; field = in.nextFieldName()) {
        if (in.nextToken() != JsonToken.VALUE_NULL) {
          fields.tryToRead(field);
        }
      }
      return in.nextToken() == null ? fields.toEntry() : null;
    } catch (JsonProcessingException damaged) {
      return null;
    }
  }

  /** The fields of all types of record, because {@code type} need not come first. */
  private static final class Fields {
    private final JsonParser in;
    private final Lines line;
    private @Nullable String type, event, listener, site, name, className, phase;
    private @Nullable String detail, note, condition, pinned, format, started, application;
    private String thread = "", outcome = "", mode = "";
    private long id, parent, root, start, queued, waited, dropped, pid;
    private long duration = -1, version = 1, part = 1;
    private double sample = 1;
    private boolean async, continued, spoiled;
    private List<String> cycle = List.of(), events = List.of(), filters = List.of();

    Fields(JsonParser in, Lines line) {
      this.in = in;
      this.line = line;
    }

    /** A bad value spoils only a known record: a later release may use the name differently. */
    void tryToRead(String field) throws IOException {
      try {
        read(field);
      } catch (InputCoercionException bad) {
        spoiled = true;
        in.skipChildren();
      }
    }

    private void read(String field) throws IOException {
      switch (field) {
        case "type" -> type = text();
        case "id" -> id = number(1, Long.MAX_VALUE);
        case "parent" -> parent = number(0, Long.MAX_VALUE);
        case "root" -> root = number(0, Long.MAX_VALUE);
        case "event" -> event = name();
        case "listener" -> listener = name();
        case "site" -> site = name();
        case "thread" -> thread = remark();
        case "start" -> start = number(-MAX_TIME, MAX_TIME);
        case "duration" -> duration = number(0, MAX_TIME);
        case "queued" -> queued = Math.max(0, number(-MAX_TIME, MAX_TIME));
        case "waited" -> waited = number(0, MAX_TIME);
        case "outcome" -> outcome = text();
        case "error", "reason" -> detail = remark();
        case "mode" -> mode = text();
        case "phase" -> phase = remark();
        case "note" -> note = remark();
        case "cycle" -> cycle = names();
        case "name" -> name = name();
        case "class" -> className = name();
        case "events" -> events = names();
        case "condition" -> condition = remark();
        case "async" -> async = Boolean.parseBoolean(text());
        case "pinned" -> pinned = remark();
        case "dropped" -> dropped = number(0, MAX_TIME);
        case "continued" -> continued = Boolean.parseBoolean(text());
        case "format" -> format = remark();
        case "version" -> version = number(1, Long.MAX_VALUE);
        case "started" -> started = remark();
        case "pid" -> pid = number(0, Long.MAX_VALUE);
        case "application" -> application = remark();
        case "sample" -> sample = in.getValueAsDouble(1);
        case "filters" -> filters = names();
        case "part" -> part = number(1, Long.MAX_VALUE);
        default -> in.skipChildren();
      }
    }

    @Nullable Entry toEntry() {
      if (type == null) {
        return null;
      }
      Entry entry =
          switch (type) {
            case "publish" -> step(null, id);
            case "delivery" -> listener == null ? null : step(listener, parent == 0 ? id : parent);
            case "listener" ->
                name == null
                    ? null
                    : new Entry.Listener(name, className, events, condition, phase, async, pinned);
            case "header" ->
                new Entry.Header(format, version, started, pid, application, sample, filters, part);
            case "gap" -> new Entry.Gap(start, Math.max(0, duration), dropped);
            case "end" -> new Entry.End(continued);
            default -> new Entry.Unknown();
          };
      return spoiled && version <= Trace.VERSION && !(entry instanceof Entry.Unknown)
          ? null
          : entry;
    }

    private @Nullable Entry step(@Nullable String deliveredTo, long defaultRoot) {
      if (id == 0 || event == null) {
        return null;
      }
      return new Entry.Step(
          id,
          parent,
          root == 0 ? defaultRoot : root,
          event,
          deliveredTo,
          thread,
          duration >= 0,
          start,
          Math.max(0, duration),
          switch (outcome) {
            case "ok" -> Outcome.OK;
            case "failed" -> Outcome.FAILED;
            case "skipped" -> Outcome.SKIPPED;
            default -> Outcome.UNSTATED;
          },
          detail,
          switch (mode) {
            case "", "sync" -> Mode.SYNC;
            case "queued" -> Mode.QUEUED;
            default -> Mode.ASYNC;
          },
          queued,
          waited,
          phase,
          site,
          note,
          cycle);
    }

    private long number(long min, long max) throws IOException {
      expect(in.currentToken().isNumeric());
      long value = in.getLongValue();
      expect(value >= min && value <= max);
      return value;
    }

    private String text() throws IOException {
      expect(in.currentToken().isScalarValue());
      return in.getText();
    }

    private void expect(boolean valid) throws InputCoercionException {
      if (!valid) {
        throw new InputCoercionException(in, "bad value", in.currentToken(), Entry.class);
      }
    }

    private String remark() throws IOException {
      return Text.clip(text(), MAX_REMARK);
    }

    /** A name is never shortened, because rules are made from it. */
    private String name() throws IOException {
      String text = text();
      if (text.length() > MAX_NAME) {
        throw new TraceException(
            line.place() + " has a name of over 2,000 characters. Shorten it, or delete the line.");
      }
      return text;
    }

    private List<String> names() throws IOException {
      if (!in.isExpectedStartArrayToken()) {
        return List.of(name());
      }
      List<String> names = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        String next = name();
        if (names.size() < MAX_LIST) {
          names.add(next);
        }
      }
      return names;
    }
  }
}
