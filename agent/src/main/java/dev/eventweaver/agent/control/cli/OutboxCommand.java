package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.table.Dialect;
import dev.eventweaver.agent.outbox.table.Schema;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "List, retry or discard the deliveries that are in the outbox table.",
      "The table may be shared, so this shows and changes the rows of every instance."
    },
    footer = {
      "  eventweaver outbox shop.jar",
      "  eventweaver outbox shop.jar list --summary",
      "  eventweaver outbox shop.jar show 17",
      "  eventweaver outbox shop.jar retry --all",
      "  eventweaver outbox shop.jar retry --listener 'shop.Mailer*'",
      "  eventweaver outbox shop.jar discard 17 18",
      "  eventweaver outbox shop.jar discard --older-than 7d",
      "  eventweaver outbox --ddl postgresql"
    })
final class OutboxCommand extends JvmCommand {
  private static final int MAX_LIMIT = 10_000;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "list|show|retry|discard",
      description = "What to do; list by default.")
  String typedAction = "list";

  @Parameters(index = "2..*", paramLabel = "ID", description = "The rows, as list numbers them.")
  List<Long> ids = List.of();

  @Option(names = "--dead", description = "List only dead letters.")
  boolean dead;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "List the oldest N rows; 100 by default.")
  int limit = 100;

  @Option(names = "--all", description = "Retry every dead letter.")
  boolean all;

  @Option(
      names = "--listener",
      paramLabel = "PATTERN",
      description =
          "Only the rows of listeners with such a name or class, with * for any run of characters.")
  @Nullable String listener;

  @Option(
      names = "--older-than",
      paramLabel = "TIME",
      converter = Time.class,
      description = "Only the rows that were stored this long ago: 30m, 12h, 7d.")
  @Nullable Duration olderThan;

  @Option(names = "--summary", description = "List groups of rows, by listener and cause.")
  boolean summary;

  @Option(
      names = "--waiting",
      description = "With filters: retry or discard waiting rows too, and not only dead letters.")
  boolean waiting;

  @Option(
      names = {"-y", "--yes"},
      description = "Discard by filters without asking.")
  boolean yes;

  @Option(
      names = "--source",
      paramLabel = "NAME",
      description = "In a JVM with several outboxes: the data source's bean, or embedded.")
  @Nullable String source;

  @SuppressWarnings(
      "deprecation") // Only help= lets an option waive the process id, and prints nothing.
  @Option(
      names = "--ddl",
      help = true,
      paramLabel = "postgresql|mariadb|mysql|h2",
      description = "Print the SQL that creates the tables. Needs no JVM.")
  @Nullable String ddl;

  @Option(names = "--table", paramLabel = "NAME", description = "With --ddl: the outbox-table.")
  String table = Schema.DEFAULT_TABLE;

  @Override
  public Integer call() throws IOException {
    boolean hasJvm = spec.commandLine().getParseResult().hasMatchedPositional(0);
    if (hasJvm == (ddl != null)) {
      throw wrongUsage("Give either a process id or --ddl.");
    }
    if (ddl != null) {
      printStatements(ddl);
      return ExitCode.OK;
    }
    String action = typedAction.toLowerCase(Locale.ROOT);
    vet(action);
    Message request =
        request()
            .with("action", summary ? "summarise" : isFiltered() ? action + " matching" : action)
            .with("ids", ids.stream().map(String::valueOf).toList())
            .with("all", all)
            .with("dead", dead)
            .with("limit", limit)
            .with("source", source)
            .with("listener", listener)
            .with("olderThanMillis", olderThan == null ? null : (Object) olderThan.toMillis())
            .with("waiting", waiting);
    Message reply =
        ids.isEmpty() && !action.equals("list")
            ? changeStepwise(request, action.equals("retry"))
            : ask(request);
    switch (action) {
      case "list" -> printList(reply);
      case "show" -> printRow(reply);
      case "retry" -> print(rows(reply.number("retried")) + " will be tried again.");
      default -> print(rows(reply.number("discarded")) + " discarded.");
    }
    return ExitCode.OK;
  }

  private boolean isFiltered() {
    return listener != null || olderThan != null;
  }

  private Message changeStepwise(Message request, boolean retry) throws IOException {
    try (Client client = connect()) {
      Message reply = StepwiseChange.run(client, request, retry, retry || yes);
      if (json) {
        Terminal.print(reply.toString());
      }
      return reply;
    }
  }

  private void vet(String action) {
    String mistake =
        switch (action) {
          case "list" ->
              ids.isEmpty() && !all ? null : "list takes no id and no --all; see --limit.";
          case "show" -> ids.size() == 1 && !all && !isFiltered() ? null : "show takes one id.";
          case "retry" ->
              ids.isEmpty() == (all || isFiltered())
                  ? null
                  : "retry takes either ids or --all, or else the filters --listener and --older-than.";
          case "discard" ->
              ids.isEmpty() == isFiltered() && !all
                  ? null
                  : "discard takes either ids or the filters --listener and --older-than, and no --all.";
          default -> "There is no action " + typedAction + ". Give list, show, retry or discard.";
        };
    if (mistake != null) {
      throw wrongUsage(mistake);
    }
    if (summary && !action.equals("list")) {
      throw wrongUsage("--summary goes with list.");
    }
    if (waiting && (dead || !isFiltered() || action.equals("list"))) {
      throw wrongUsage(
          "--waiting goes with a retry or discard by --listener or --older-than, and not with --dead.");
    }
    if (listener != null && listener.isBlank()) {
      throw wrongUsage("--listener takes a pattern, such as 'shop.Mailer*'.");
    }
    if (limit < 1 || limit > MAX_LIMIT) {
      throw wrongUsage("--limit takes a number from 1 to " + MAX_LIMIT + ".");
    }
    if (spec.commandLine().getParseResult().hasMatchedOption("--table")) {
      throw wrongUsage("--table goes with --ddl. A JVM's table is its option outbox-table.");
    }
  }

  private void printStatements(String database) {
    Dialect dialect = Dialect.named(database);
    if (dialect == null) {
      throw wrongUsage("--ddl takes one of " + String.join(", ", Dialect.NAMES) + ".");
    }
    List<String> statements;
    try {
      statements = new Schema(table).statements(dialect);
    } catch (Refusal e) {
      throw wrongUsage(e.getMessage() + ".");
    }
    if (json) {
      Terminal.print(new Message().with("statements", statements).toString());
    }
    statements.forEach(statement -> (statement + ";").lines().forEach(this::print));
  }

  private void printList(Message reply) {
    List<Message> rows = reply.messages("rows");
    if (!rows.isEmpty()) {
      Table lines = new Table(">ID", "STATE", ">AGE", ">FAILED", "LISTENER", "EVENT", "NOTE");
      for (Message row : rows) {
        String hold = hold(row);
        lines.add(
            row.number("id"),
            row.text("state"),
            time(row.number("ageMillis")),
            row.number("attempts"),
            row.text("listener"),
            row.text("event"),
            hold.isEmpty() ? Text.clip(row.text("failure", ""), 100) : hold);
      }
      print(lines);
    }
    printGroups(reply.messages("groups"));
    long alive = reply.number("waiting");
    long buried = reply.number("dead");
    List<String> tables = reply.texts("tables");
    boolean cut = rows.size() == limit && (dead ? buried : alive + buried) > limit;
    print(
        tables.isEmpty()
            ? "Nothing has been stored yet."
            : "%s waiting and %s dead %sin %s.%s"
                .formatted(
                    alive,
                    buried,
                    isFiltered() ? "match " : "",
                    String.join(" and ", tables),
                    cut
                        ? " These are the oldest " + limit + "; see --summary, --limit and --dead."
                        : ""));
  }

  private void printGroups(List<Message> groups) {
    if (!groups.isEmpty()) {
      Table lines = new Table("LISTENER", ">DEAD", ">WAITING", ">OLDEST", ">EXAMPLE", "CAUSE");
      for (Message group : groups) {
        lines.add(
            group.text("listener"),
            group.number("dead"),
            group.number("waiting"),
            time(group.number("oldestMillis")),
            group.number("example"),
            Text.clip(group.text("cause", "-"), 160));
      }
      print(lines);
    }
  }

  private void printRow(Message row) {
    String hold = hold(row);
    field("id", Long.toString(row.number("id")));
    field("state", row.text("state") + (hold.isEmpty() ? "" : ", " + hold));
    field("listener", row.text("listener"));
    field("bean", row.text("bean", ""));
    field("event", row.text("event"));
    field("created", row.text("created") + ", " + time(row.number("ageMillis")) + " ago");
    long dueIn = row.has("dueInMillis") ? row.number("dueInMillis") : 0;
    field("due", dueIn > 0 ? "in " + time(dueIn) : "");
    field("failed", Text.count(row.number("attempts"), "time", "times"));
    field("failure", row.text("failure", ""));
    field("payload", row.text("payload"));
  }

  private void field(String name, String value) {
    if (!value.isEmpty()) {
      print("%-9s %s".formatted(name, value));
    }
  }

  /** What keeps a row from its turn. */
  private static String hold(Message row) {
    if (row.has("lacking") && !row.text("state").equals("dead")) {
      return "this JVM has no such " + row.text("lacking");
    }
    return row.flag("running")
        ? "being delivered"
        : row.has("behind") ? "behind row " + row.number("behind") : "";
  }

  private static String time(long millis) {
    long seconds = millis / 1_000;
    if (seconds < 120) {
      return seconds + " s";
    }
    return seconds < 7_200 ? seconds / 60 + " min" : seconds / 3_600 + " h";
  }

  private static String rows(long count) {
    return Text.count(count, "row", "rows");
  }
}
