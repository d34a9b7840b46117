package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.List;

/** Lays out {@code top --by endpoint}: each endpoint, with its listeners beneath it. */
final class EndpointTable {
  private EndpointTable() {}

  /** Prints at most about so many lines of the table. */
  static void print(List<Message> endpoints, int maxLines) {
    Table table =
        new Table("ENDPOINT", ">REQUESTS", ">TOTAL", ">EACH", ">LISTENERS", ">CONNECTION");
    int lines = 0;
    int shown = 0;
    for (Message endpoint : endpoints) {
      if (lines++ >= maxLines) {
        break;
      }
      shown++;
      table.add(
          endpoint.text("endpoint") + (endpoint.flag("asynchronous") ? " *" : ""),
          endpoint.number("requests"),
          Text.duration(endpoint.number("total")),
          each(endpoint, "total", endpoint),
          share(endpoint, endpoint),
          each(endpoint, "connection", endpoint));
      for (Message listener : endpoint.messages("listeners")) {
        if (lines++ < maxLines) {
          table.add(
              "  " + listener.text("listener"),
              "",
              Text.duration(listener.number("waited")),
              each(listener, "waited", endpoint),
              share(listener, endpoint),
              each(listener, "connection", endpoint));
        }
      }
    }
    table.print();
    if (lines > maxLines) {
      Terminal.print("... and more, which a pipe shows.");
    }
    notes(endpoints.subList(0, shown)).forEach(Terminal::print);
  }

  private static List<String> notes(List<Message> endpoints) {
    List<String> notes = new ArrayList<>();
    endpoints.stream()
        .filter(endpoint -> endpoint.number("waited") > 0 && endpoint.number("requests") > 0)
        .findFirst()
        .ifPresent(slowest -> notes.addAll(List.of("", summary(slowest))));
    if (endpoints.stream().anyMatch(endpoint -> endpoint.flag("asynchronous"))) {
      notes.add(
          "* Asynchronous: the time for which a request had left the server's thread is missing.");
    }
    if (endpoints.stream().anyMatch(endpoint -> !endpoint.has("connection"))) {
      notes.add(
          "- Not known: connections are seen only if HikariCP lends them, and not at a call site.");
    }
    return notes;
  }

  private static String summary(Message endpoint) {
    Message listener = endpoint.messages("listeners").get(0);
    boolean connected = listener.has("connection") && listener.number("connection") > 0;
    return "%s: %s, of which %s in %s%s."
        .formatted(
            endpoint.text("endpoint"),
            each(endpoint, "total", endpoint),
            each(listener, "waited", endpoint),
            listener.text("listener"),
            connected
                ? ", and "
                    + each(listener, "connection", endpoint)
                    + " of that with a database connection held"
                : "");
  }

  /** The mean for one request. */
  private static String each(Message figures, String field, Message endpoint) {
    long requests = endpoint.number("requests");
    return requests == 0 || !figures.has(field)
        ? "-"
        : Text.duration(figures.number(field) / requests);
  }

  private static String share(Message figures, Message endpoint) {
    long total = endpoint.number("total");
    return total == 0
        ? "-"
        : Math.min(100, Math.round(100.0 * (double) figures.number("waited") / (double) total))
            + "%";
  }
}
